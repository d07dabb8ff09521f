package meaning

import (
	"fmt"
	"html"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/agnivade/levenshtein"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/address"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/hostname"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A matcher finds the nodes that a name may mean, when none has it as its id.
type matcher struct {
	nodes []dot.Node
	// These are built only if a name needs them.
	byName, byAlias, byShortName func() map[string][]int32
	byAddress                    func() *address.Table[[]int32]
}

func newMatcher(g *dot.Graph) *matcher {
	m := &matcher{nodes: g.Nodes}
	index := func(keys func(*dot.Node) []string) func() map[string][]int32 {
		return sync.OnceValue(func() map[string][]int32 {
			nodes := map[string][]int32{}
			for i := range m.nodes {
				for _, key := range keys(&m.nodes[i]) {
					key = hostname.Fold(key)
					if key != "" {
						nodes[key] = claimedBy(nodes[key], i)
					}
				}
			}
			return nodes
		})
	}
	m.byName = index(func(n *dot.Node) []string { return []string{stored.NameOf(n)} })
	m.byAlias = index(aliases)
	m.byShortName = index(func(n *dot.Node) (keys []string) {
		for _, name := range textsOf(n) {
			keys = append(keys, hostname.Shortened(name)...)
		}
		return keys
	})
	m.byAddress = sync.OnceValue(func() *address.Table[[]int32] { return addressTable(m.nodes) })
	return m
}

// claimedBy adds a node. Two are enough to know that a key is ambiguous.
func claimedBy(nodes []int32, node int) []int32 {
	if len(nodes) < 2 && !slices.Contains(nodes, int32(node)) {
		return append(nodes, int32(node))
	}
	return nodes
}

var (
	labelBreaks = regexp.MustCompile(`\\[nlr]|\n|(?i:<br[^>]*>|</td>)`)
	htmlTags    = regexp.MustCompile(`<[^>]*>`)
)

// labelLines returns the text of a label that the user wrote.
func labelLines(node *dot.Node) []string {
	label := node.FindFold("label")
	if label == nil || stored.MarksOf(node.Attrs).Cover(*label) {
		return nil
	}
	lines := labelBreaks.Split(label.Text, -1)
	if label.Form == dot.HTML {
		for i := range lines {
			lines[i] = html.UnescapeString(htmlTags.ReplaceAllString(lines[i], ""))
		}
	}
	return lines
}

// aliases lists a node's label, each line of it, its MAC address and what it has for ip.
func aliases(node *dot.Node) (keys []string) {
	if lines := labelLines(node); lines != nil {
		keys = append(lines, strings.Join(lines, " "))
	}
	for _, name := range [...]string{"name", "mac"} {
		if a := node.FindFold(name); a != nil {
			keys = append(keys, a.Text)
		}
	}
	return append(keys, listedAddresses(node)...)
}

// loosely tries the ways in which a name may differ, from the least to the most.
func (m *matcher) loosely(name string) []int32 {
	byText := func(text string) []int32 {
		if nodes := m.byName()[hostname.Fold(text)]; nodes != nil {
			return nodes
		}
		return m.byAlias()[hostname.Fold(text)]
	}
	if prefix, isAddress := address.Parse(name); isAddress {
		// With a port, it may be the very label of a service.
		if nodes := byText(name); nodes != nil && name != address.Bare(name) {
			return nodes
		}
		_, nodes, _ := m.byAddress().Longest(prefix)
		return nodes
	}
	bare := strings.TrimSuffix(address.Bare(name), ".")
	for _, text := range []string{name, bare} {
		if nodes := byText(text); nodes != nil {
			return nodes
		}
	}
	if nodes := m.byShortName()[hostname.Fold(bare)]; nodes != nil {
		return nodes
	}
	for _, short := range hostname.Shortened(bare) {
		if nodes := byText(short); nodes != nil {
			return nodes
		}
	}
	return nil
}

func (m *matcher) explainUnknown(name string) string {
	if _, isAddress := address.Parse(name); isAddress {
		return fmt.Sprintf(`no host has the address %s; list it or its subnet in a host's ip `+
			`(ip="0.0.0.0/0" on a gateway takes the Internet), or drop such rows with --skip-unknown`, source.Quote(name))
	}
	return fmt.Sprintf("no host is named %s (the nearest is %s); correct the name, or drop such rows with --skip-unknown",
		source.Quote(name), source.Quote(m.nearest(name)))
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
