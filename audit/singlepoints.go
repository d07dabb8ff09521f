package audit

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// namedCutOff caps the hosts listed for one point: all would take n² space.
const namedCutOff = 20

// A SinglePoint is a host or a lone cable whose failure cuts other hosts off.
type SinglePoint struct {
	Hosts       []int   // the host, or the cable's two ends
	LostTraffic float64 // a failed host's own included
	CutOff      int     // hosts that lose the largest part that is left
	CutOffHosts []int   // up to 20 of them
}

// singlePoints returns them worst first.
func (t *topology) singlePoints(ctx context.Context) []SinglePoint {
	if t.points != nil {
		return t.points
	}
	if t.isTree {
		t.points = t.pointsOfTree()
	} else {
		t.points = t.pointsOfMesh(ctx)
	}
	slices.SortFunc(t.points, func(a, b SinglePoint) int {
		return cmp.Or(cmp.Compare(b.LostTraffic, a.LostTraffic), b.CutOff-a.CutOff, len(a.Hosts)-len(b.Hosts), slices.Compare(a.Hosts, b.Hosts))
	})
	return t.points
}

// pointsOfTree reads everything off the loads and the sizes of the subtrees.
func (t *topology) pointsOfTree() []SinglePoint {
	_, loads, _ := t.measureTree(planner.Cost{}) // counting hops on a tree cannot fail
	order, up, size := []int32{0}, make([]int32, t.n), slices.Repeat([]int{1}, t.n)
	for i := 0; i < len(order); i++ {
		for _, p := range t.ports[order[i]] {
			if i == 0 || p.to != up[order[i]] {
				up[p.to], order = order[i], append(order, p.to)
			}
		}
	}
	for _, v := range slices.Backward(order[1:]) {
		size[up[v]] += size[v]
	}
	beyond := func(from, to int32) int {
		if to != 0 && up[to] == from {
			return size[to]
		}
		return t.n - size[from]
	}
	points := []SinglePoint{}
	for i, l := range t.links {
		if far, near := int32(l.B), int32(l.A); t.cables[i] == 1 {
			if beyond(near, far) > beyond(far, near) {
				far, near = near, far
			}
			points = append(points, SinglePoint{[]int{l.A, l.B}, loads[i], beyond(near, far), t.behind(far, near)})
		}
	}
	for v, ports := range t.ports {
		if len(ports) < 2 {
			continue
		}
		// Traffic through a host is on two of its links, its own on one.
		twice, largest := t.Totals[v], ports[0].to
		for _, p := range ports {
			if twice += loads[p.link]; beyond(int32(v), p.to) > beyond(int32(v), largest) {
				largest = p.to
			}
		}
		points = append(points, SinglePoint{[]int{v}, twice / 2, t.n - 1 - beyond(int32(v), largest),
			slices.DeleteFunc(t.behind(int32(v), largest), func(u int) bool { return u == v })})
	}
	for i := range points {
		points[i].CutOffHosts = points[i].CutOffHosts[:min(len(points[i].CutOffHosts), namedCutOff)]
	}
	return points
}

// behind lists the first hosts of a tree from start, away from a neighbour.
func (t *topology) behind(start, neighbor int32) []int {
	hosts, from := []int{int(start)}, []int32{neighbor}
	for i := 0; i < len(hosts); i++ {
		for _, p := range t.ports[hosts[i]] {
			if len(hosts) > namedCutOff {
				return hosts
			}
			if p.to != from[i] {
				hosts, from = append(hosts, int(p.to)), append(from, int32(hosts[i]))
			}
		}
	}
	return hosts
}

// pointsOfMesh fails each suspect in turn.
func (t *topology) pointsOfMesh(ctx context.Context) []SinglePoint {
	suspects := t.suspects()
	islandOf, _ := network.Parts(t.n, t.links)
	intact := newOutage(t)
	stranded := intact.lost()
	var found [shares][]SinglePoint
	inShares(func(share int) {
		o := newOutage(t)
		for i := share; i < len(suspects) && ctx.Err() == nil; i += shares {
			point := SinglePoint{Hosts: suspects[i].hosts}
			o.set(suspects[i], true)
			point.LostTraffic = max(o.lost()-stranded, 0)
			island := func(v int) bool { return islandOf[v] == islandOf[point.Hosts[0]] }
			before, after := intact.largestPart(island), o.largestPart(island)
			for v := range t.n {
				if !o.hostDown[v] && slices.Contains(intact.touches[v], before) && !slices.Contains(o.touches[v], after) {
					if point.CutOff++; point.CutOff <= namedCutOff {
						point.CutOffHosts = append(point.CutOffHosts, v)
					}
				}
			}
			if o.set(suspects[i], false); point.CutOff > 0 {
				found[share] = append(found[share], point)
			}
		}
	})
	return append([]SinglePoint{}, slices.Concat(found[:]...)...)
}

type suspect struct {
	hosts []int
	link  int32 // if there are two hosts
}

// suspects lists what could be a single point: a host that forwards between
// two links or more, and the lone cables of one spanning forest.
func (t *topology) suspects() (suspects []suspect) {
	seen := make([]bool, t.n)
	for root, h := range t.Hosts {
		if !h.NoTransit && len(t.ports[root]) > 1 {
			suspects = append(suspects, suspect{hosts: []int{root}})
		}
		if h.NoTransit || seen[root] {
			continue
		}
		seen[root] = true
		for queue := []int32{int32(root)}; len(queue) > 0; queue = queue[1:] {
			for _, p := range t.ports[queue[0]] {
				if seen[p.to] {
					continue
				}
				if seen[p.to] = true; !t.Hosts[p.to].NoTransit {
					queue = append(queue, p.to)
				}
				if l := t.links[p.link]; t.cables[p.link] == 1 {
					suspects = append(suspects, suspect{[]int{l.A, l.B}, p.link})
				}
			}
		}
	}
	return suspects
}

func (o *outage) set(s suspect, down bool) {
	if len(s.hosts) == 1 {
		o.setHost(s.hosts[0], down)
	} else {
		o.setCable(int(s.link), down)
	}
}

// largestPart returns the largest part that some of the hosts touch, or −1.
func (o *outage) largestPart(among func(host int) bool) int32 {
	largest := int32(-1)
	for v, parts := range o.touches {
		for _, part := range parts {
			if (largest < 0 || o.sizes[part] > o.sizes[largest]) && among(v) {
				largest = part
			}
		}
	}
	return largest
}
