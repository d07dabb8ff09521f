package meaning

import (
	"html"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
)

// fold drops what people do not see as a difference: case, outer spaces and
// Unicode form.
func fold(name string) string { return cases.Fold().String(norm.NFKC.String(strings.TrimSpace(name))) }

// A matcher finds the nodes that a name may mean, when none has it as its id.
type matcher struct {
	nodes []dot.Node
	// byName and byAlias are built only if a name needs them.
	byName, byAlias func() map[string][]int32
}

func newMatcher(g *dot.Graph) *matcher {
	m := &matcher{nodes: g.Nodes}
	index := func(keys func(*dot.Node) []string) func() map[string][]int32 {
		return sync.OnceValue(func() map[string][]int32 {
			nodes := map[string][]int32{}
			for i := range m.nodes {
				for _, key := range keys(&m.nodes[i]) {
					// Two are enough to know that a key is ambiguous.
					key = fold(key)
					if key != "" && len(nodes[key]) < 2 && !slices.Contains(nodes[key], int32(i)) {
						nodes[key] = append(nodes[key], int32(i))
					}
				}
			}
			return nodes
		})
	}
	m.byName = index(func(n *dot.Node) []string { return []string{stored.NameOf(n)} })
	m.byAlias = index(aliases)
	return m
}

var (
	labelBreaks = regexp.MustCompile(`\\[nlr]|\n|(?i:<br[^>]*>|</td>)`)
	htmlTags    = regexp.MustCompile(`<[^>]*>`)
)

// aliases lists a node's label, each line of it, and its addresses.
func aliases(node *dot.Node) (keys []string) {
	if label := node.FindFold("label"); label != nil && !stored.MarksOf(node.Attrs).Cover(*label) {
		lines := labelBreaks.Split(label.Text, -1)
		for i := 0; i < len(lines) && label.Form == dot.HTML; i++ {
			lines[i] = html.UnescapeString(htmlTags.ReplaceAllString(lines[i], ""))
		}
		keys = append(lines, strings.Join(lines, " "))
	}
	if ip := node.FindFold("ip"); ip != nil {
		for address := range strings.FieldsFuncSeq(ip.Text, func(r rune) bool { return r == ',' || r == ' ' }) {
			bare, _, _ := strings.Cut(address, "/")
			keys = append(keys, address, bare)
		}
	}
	return keys
}

func (m *matcher) loosely(name string) []int32 {
	key := fold(name)
	if nodes := m.byName()[key]; nodes != nil {
		return nodes
	}
	return m.byAlias()[key]
}

func (m *matcher) of(node int32) string { return stored.NameOf(&m.nodes[node]) }

// nearest returns the node's name that the fewest edits turn this one into.
func (m *matcher) nearest(name string) (best string) {
	const compared = 40 // characters
	key, least := source.Shorten(strings.ToLower(name), compared), math.MaxInt
	for i := range m.nodes {
		candidate := m.of(int32(i))
		edits := levenshtein.ComputeDistance(key, source.Shorten(strings.ToLower(candidate), compared))
		if edits < least || edits == least && candidate < best {
			best, least = candidate, edits
		}
	}
	return best
}
