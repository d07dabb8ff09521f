package meaning

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// The words of a role that say what a host is.
var (
	managementWords = strings.Fields("oob mgmt management ipmi bmc console")
	endHostWords    = strings.Fields("server host pc workstation desktop laptop client printer phone camera vm endpoint fake")
)

func roleOf(v *values) string {
	return strings.ToLower(cmp.Or(v.text(fieldRole), v.text(fieldFunction)))
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
}

func isManagementRole(role string) bool {
	return slices.ContainsFunc(wordsOf(role), func(word string) bool { return slices.Contains(managementWords, word) })
}

// isEndRole goes by the last word: a web-server is one, a server-leaf is not.
func isEndRole(role string) bool {
	all := wordsOf(role)
	return len(all) > 0 && slices.Contains(endHostWords, strings.TrimSuffix(all[len(all)-1], "s"))
}

// legendMembers finds the nodes of clusters that are named or titled legend or key, and the lone legends.
func legendMembers(g *dot.Graph) map[int32]bool {
	members := map[int32]bool{}
	addLoneLegends(g, members)
	says := func(text string) bool {
		all := wordsOf(text)
		return len(all) == 1 && (all[0] == "legend" || all[0] == "key")
	}
	for s := range g.Root.All() {
		if s == g.Root || !s.IsCluster() || !says(clusterName(s)) && !says(htmlTags.ReplaceAllString(s.Attr("label"), "")) {
			continue
		}
		for inner := range s.All() {
			for _, m := range inner.Members {
				members[m.Node] = true
			}
		}
	}
	return members
}

// addLoneLegends adds the nodes that have no outline and no edge, and call themselves a legend.
func addLoneLegends(g *dot.Graph, members map[int32]bool) {
	lone := map[int32]bool{}
	for i := range g.Nodes {
		node := &g.Nodes[i]
		if !slices.Contains([]string{"none", "plain", "plaintext"}, node.Get("shape")) && node.Get("peripheries") != "0" {
			continue
		}
		if strings.Contains(strings.ToLower(node.Text+strings.Join(labelLines(node), " ")), "legend") {
			lone[int32(i)] = true
		}
	}
	if len(lone) == 0 {
		return
	}
	for _, e := range g.Edges.All() {
		if !IsInvisible(e.Get("style")) {
			delete(lone, e.Tail)
			delete(lone, e.Head)
		}
	}
	maps.Copy(members, lone)
}

// presumedStanding judges a node by how it is drawn and by its role. One that
// was a host of an earlier plan stays one, unless the options ask for roles.
func (r *reader) presumedStanding(node *dot.Node, v *values, inLegend bool) standing {
	presumed := isHost
	switch {
	case inLegend:
		presumed = isLegend
	case IsInvisible(v.text(fieldStyle)):
		presumed = isSpacer
	case !r.IgnoreRoles && isManagementRole(roleOf(v)):
		presumed = isManagement
	}
	if presumed != isHost && node.Find(stored.Rank) != nil && (presumed != isManagement || r.options.Roles == "") {
		return isHost
	}
	return presumed
}

// settlePresumed makes hosts again of the nodes that the others need to be
// connected, and tells of the rest.
func (r *reader) settlePresumed(standings []standing) {
	for _, kind := range []struct {
		standing standing
		why      string
	}{{isLegend, "part of a legend"}, {isSpacer, "invisible"}, {isManagement, "management by role"}} {
		var nodes []int
		for i, s := range standings {
			if s == kind.standing {
				nodes = append(nodes, i)
			}
		}
		if nodes == nil {
			continue
		}
		names := words.ListOf(nodes, func(i int) string { return stored.NameOf(&r.Graph.Nodes[i]) })
		needed := !slices.Contains(standings, isHost) ||
			kind.standing != isLegend && !r.hostsConnect(standings, isHost) && r.hostsConnect(standings, kind.standing)
		if !needed {
			r.notice("not taken for hosts, as %s: %s (set ignore=false to keep one)", kind.why, names)
			continue
		}
		r.notice("taken for hosts though %s, because the network falls apart without them: %s", kind.why, names)
		for _, i := range nodes {
			standings[i] = isHost
		}
	}
}

// hostsConnect reports whether cables join all hosts, when they may also lead
// through nodes of another standing.
func (r *reader) hostsConnect(standings []standing, through standing) bool {
	var links []network.Link
	var v values
	counts := func(node int32) bool { return standings[node] == isHost || standings[node] == through }
	for _, e := range r.Graph.Edges.All() {
		v.read(e.Attrs)
		ignored, _ := parseBool(v[fieldIgnore], false)
		if counts(e.Tail) && counts(e.Head) && v.isPlugged() && !ignored {
			links = append(links, network.Link{A: int(e.Tail), B: int(e.Head)})
		}
	}
	partOf, _ := network.Parts(len(standings), links)
	first := slices.Index(standings, isHost)
	for node, s := range standings {
		if s == isHost && partOf[node] != partOf[first] {
			return false
		}
	}
	return true
}
