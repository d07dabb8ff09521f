package routing

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/network"
)

// namedCutOff caps the hosts listed for one failure: all would take n² space.
const namedCutOff = 20

// A SinglePoint is a host or a lone cable whose failure cuts other hosts off.
type SinglePoint struct {
	Hosts       []int   // the host, or the cable's two ends
	LostTraffic float64 // a failed host's own included
	CutOff      int     // hosts that lose the largest part that is left
	CutOffHosts []int   // up to 20 of them
}

// SinglePoints returns them worst first, in O(n·m), or about O(n) on a tree. The
// list is shared: do not change it.
func (m *Mesh) SinglePoints(ctx context.Context) []SinglePoint {
	m.points.once.Do(func() {
		if tree := m.Tree(); tree != nil {
			m.points.list = m.pointsOfTree(tree)
		} else {
			m.points.list = m.pointsOfMesh(ctx)
		}
		slices.SortFunc(m.points.list, func(a, b SinglePoint) int {
			return cmp.Or(cmp.Compare(b.LostTraffic, a.LostTraffic), b.CutOff-a.CutOff,
				len(a.Hosts)-len(b.Hosts), slices.Compare(a.Hosts, b.Hosts))
		})
	})
	return m.points.list
}

// pointsOfTree reads everything off the loads and the sizes of the subtrees.
func (m *Mesh) pointsOfTree(tree Tree) (points []SinglePoint) {
	loads, size := tree.Loads(&m.Traffic), slices.Repeat([]int{1}, m.N)
	for _, v := range slices.Backward(tree.TopDown()[1:]) {
		size[tree[v]] += size[v]
	}
	// across describes what lies beyond the link from one host to another.
	across := func(from, to int) (hosts int, load float64) {
		if tree[to] == from {
			return size[to], loads[to]
		}
		return m.N - size[from], loads[from]
	}
	for link, l := range m.Links {
		if m.CablesUp(link) != 1 {
			continue
		}
		near, far := l.A, l.B
		cutOff, load := across(near, far)
		if 2*cutOff > m.N {
			near, far, cutOff = far, near, m.N-cutOff
		}
		points = append(points, SinglePoint{[]int{l.A, l.B}, load, cutOff, m.behind(far, near)})
	}
	for v, arcs := range m.Arcs {
		if len(arcs) < 2 {
			continue
		}
		// Traffic through a host is on two of its links, its own on one.
		twice, largest, towardLargest := m.Totals[v], 0, 0
		for _, arc := range arcs {
			hosts, load := across(v, int(arc.To))
			twice += load
			if hosts > largest {
				largest, towardLargest = hosts, int(arc.To)
			}
		}
		points = append(points, SinglePoint{[]int{v}, twice / 2, m.N - 1 - largest, m.behind(v, towardLargest)[1:]})
	}
	for i := range points {
		points[i].CutOffHosts = points[i].CutOffHosts[:min(len(points[i].CutOffHosts), namedCutOff)]
	}
	return points
}

// behind lists the first hosts of a tree from start, away from a neighbour.
func (m *Mesh) behind(start, neighbor int) []int {
	hosts, from := []int{start}, []int{neighbor}
	for i := 0; i < len(hosts); i++ {
		for _, arc := range m.Arcs[hosts[i]] {
			if len(hosts) > namedCutOff {
				return hosts
			}
			if int(arc.To) != from[i] {
				hosts, from = append(hosts, int(arc.To)), append(from, hosts[i])
			}
		}
	}
	return hosts
}

// pointsOfMesh fails each suspect in turn.
func (m *Mesh) pointsOfMesh(ctx context.Context) []SinglePoint {
	suspects := m.suspects()
	islandOf, _ := network.Parts(m.N, m.LinksUp())
	intact := NewOutage(m)
	intact.Label()
	lostAlready := intact.Lost()
	var found [parallel.Shares][]SinglePoint
	parallel.Each(len(found), func(share int) {
		o := NewOutage(m)
		for i := share; i < len(suspects); i += len(found) {
			if ctx.Err() != nil {
				break
			}
			s := suspects[i]
			point := SinglePoint{Hosts: s.hosts}
			if s.links != nil {
				point.Hosts = []int{m.Links[s.links[0]].A, m.Links[s.links[0]].B}
			}
			o.set(s.hosts, s.links, true)
			o.Label()
			point.LostTraffic = max(o.Lost()-lostAlready, 0)
			island := func(v int) bool { return islandOf[v] == islandOf[point.Hosts[0]] }
			cutOff := o.cutOff(intact, intact.LargestPart(island), o.LargestPart(island))
			o.set(s.hosts, s.links, false)
			if len(cutOff) > 0 {
				point.CutOff, point.CutOffHosts = len(cutOff), slices.Clone(cutOff[:min(len(cutOff), namedCutOff)])
				found[share] = append(found[share], point)
			}
		}
	})
	return slices.Concat(found[:]...)
}

// cutOff lists the working hosts that touched one part before, and do not touch
// another now.
func (o *Outage) cutOff(before *Outage, was, is int32) (hosts []int) {
	for v := range o.N {
		if before.Touches(v, was) && !o.Touches(v, is) && o.IsUp(v) {
			hosts = append(hosts, v)
		}
	}
	return hosts
}

// A suspect is one host, or one link with a lone cable.
type suspect struct{ hosts, links []int }

// suspects lists what could be a single point: a host that forwards between
// two links or more, and the lone cables of one spanning forest.
func (m *Mesh) suspects() (suspects []suspect) {
	seen := make([]bool, m.N)
	for root, relays := range m.relays {
		if relays && len(m.Arcs[root]) > 1 {
			suspects = append(suspects, suspect{hosts: []int{root}})
		}
		if !relays || seen[root] {
			continue
		}
		seen[root] = true
		for queue := []int32{int32(root)}; len(queue) > 0; queue = queue[1:] {
			for _, arc := range m.Arcs[queue[0]] {
				if seen[arc.To] {
					continue
				}
				seen[arc.To] = true
				if m.relays[arc.To] {
					queue = append(queue, arc.To)
				}
				if m.CablesUp(arc.Link()) == 1 {
					suspects = append(suspects, suspect{links: []int{arc.Link()}})
				}
			}
		}
	}
	return suspects
}
