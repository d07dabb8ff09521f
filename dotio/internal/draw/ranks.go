package draw

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// hangFromTop makes dot draw the hosts on their levels, though a plan's edges run from
// the busiest host, and so some run upward. It returns the cables that must have no say.
//
// dot turns the edges into a rank=min subgraph, and those out of a rank=max one. Any
// other host that such an edge leaves goes beside one of its level.
func (s *stylist) hangFromTop() (idle map[int]bool) {
	idle = map[int]bool{}
	if s.layout.engine != "dot" || ordersRanks(s.graph) {
		return idle
	}
	// climbing lists the cables that run upward, from the top down.
	var climbing []int
	for i, c := range s.Cables {
		if c.State < Removed && c.Idle == "" && s.Levels[c.Ends[0].Host] > s.Levels[c.Ends[1].Host] {
			climbing = append(climbing, i)
		}
	}
	slices.Reverse(climbing)
	clustered, bottom := hasClusters(s.graph), slices.Max(s.Levels)
	for _, i := range climbing {
		host, above := s.Cables[i].Ends[0].Host, s.Cables[i].Ends[1].Host
		switch isLeaf := !slices.ContainsFunc(s.Tree, func(l network.Link) bool { return l.A == host }); {
		case s.Levels[above] == 0 && !clustered:
			s.addRank("min", above)
		case isLeaf && !clustered && s.Levels[host] >= bottom-1:
			s.addRank("max", host)
		case s.peerOf(host) >= 0:
			s.addRank("same", host, s.peerOf(host))
			idle[i] = true
		}
	}
	return idle
}

// CanHang reports whether a plan can be drawn with its busiest host so far down, and no
// edge turned. It cannot against the user's own ranks, and dot fails at a record that a
// link may lie flat at.
func CanHang(g *dot.Graph, level int) bool {
	return !ordersRanks(g) && (!hasRecords(g) || level <= 1 && !hasClusters(g))
}

func hasRecords(g *dot.Graph) bool {
	return slices.ContainsFunc(g.Nodes, func(n dot.Node) bool { return ends.IsRecord(&n) })
}

// peerOf returns the host of the same level, or else of the lowest above it, that is
// nearest in the tree and does not hang from it; or −1.
func (s *stylist) peerOf(host int) int {
	distances, _ := Levels(len(s.Hosts), s.Tree, host)
	peer := -1
	for v, level := range s.Levels {
		isAbove := distances[v] == s.Levels[host]-level
		if level <= s.Levels[host] && !isAbove && (peer < 0 || level > s.Levels[peer] || level == s.Levels[peer] && distances[v] < distances[peer]) {
			peer = v
		}
	}
	return peer
}

func (s *stylist) addRank(rank string, hosts ...int) {
	group := &dot.Subgraph{ID: dot.ID{At: dot.Last - 1}, Attrs: stored.Marked(stored.Styled, attrs("rank", rank))}
	for _, host := range hosts {
		group.Members = append(group.Members, dot.Member{Node: s.Hosts[host].Node, At: group.At})
	}
	s.graph.Root.Children = append(s.graph.Root.Children, group)
}

func hasClusters(g *dot.Graph) bool {
	return anySubgraph(g, func(s *dot.Subgraph) bool { return s != g.Root && s.IsCluster() })
}

// ordersRanks reports whether the user has said which nodes share a level.
func ordersRanks(g *dot.Graph) bool {
	return anySubgraph(g, func(s *dot.Subgraph) bool { return s.Attr("rank") != "" })
}

func anySubgraph(g *dot.Graph, test func(*dot.Subgraph) bool) bool {
	for subgraph := range g.Root.All() {
		if test(subgraph) {
			return true
		}
	}
	return false
}
