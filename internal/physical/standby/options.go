package standby

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
)

// A standard is what it takes for a cable to protect a link.
type standard int

const (
	byConnection standard = iota // it joins the link's two sides
	withinRates                  // and the tree that it then forms overloads nothing
)

// An option is a cable that could stand by.
type option struct {
	fit.Cable
	covers  [2][]int // by standard, the links that it protects, each by its child
	isRated bool     // covers[withinRates] is worked out
	// price is 0 unless the plan goes by prices. reducedPrice is what leastPrice last left of it.
	price, reducedPrice float64
}

func (o *option) isNew() bool { return o.Today == fit.None }

// A task is one tree to protect. Its links go by their children.
type task struct {
	*fit.Layout
	Terms
	order, depth []int
	loads        []float64 // of a series, the mean
	// traffics are those under which a cable must fit to take over.
	traffics     []*network.Traffic
	onLink       [][]network.Cable // the tree's cables
	needs        [2][]bool         // by standard: the link needs protection
	spares, news []*option
	portsAside   bool
	uplinksToday []int // by host, its cables to bridges

	work     int64
	finished bool // the last search tried all that could be better
}

func newTask(layout *fit.Layout, terms Terms, portsAside bool) *task {
	n := len(layout.Tree)
	t := &task{Layout: layout, Terms: terms, order: layout.Tree.TopDown(), depth: make([]int, n),
		onLink: make([][]network.Cable, n), needs: [2][]bool{make([]bool, n), make([]bool, n)}, portsAside: portsAside}
	t.uplinksToday = make([]int, n)
	for _, l := range t.Model.Cables {
		for _, ends := range [2]network.Link{l, {A: l.B, B: l.A}} {
			if _, forbidden := fit.Count(t.Forbid, l); !t.IsEndHost(ends.B) && forbidden == 0 {
				t.uplinksToday[ends.A]++
			}
		}
	}
	t.loads, t.traffics = layout.Tree.Loads(&layout.Traffic), testingTraffics(layout)
	inUse := map[fit.Origin]bool{}
	for i, c := range layout.Cables {
		inUse[c.Origin] = true
		if i < len(layout.Cables)-len(layout.Legs) {
			t.onLink[c.B] = append(t.onLink[c.B], layout.AsBuilt(c))
		}
	}
	for _, v := range t.order[1:] {
		t.depth[v] = t.depth[t.Tree[v]] + 1
		lone := len(t.onLink[v]) == 1
		t.needs[byConnection][v] = lone && t.mustSurvive(v) && t.mustSurvive(t.Tree[v])
		t.needs[withinRates][v] = t.needs[byConnection][v] || !lone && !t.bondSurvives(v, nil)
	}
	for _, leg := range layout.Legs {
		for _, v := range t.children(t.path(leg.A, leg.B)) {
			t.needs[byConnection][v], t.needs[withinRates][v] = false, false
		}
	}
	for i := range t.Model.Cables {
		if c := t.TodaysCable(i); !inUse[c.Origin] {
			t.offer(c)
		}
	}
	for i, c := range t.Candidates {
		if origin := (fit.Origin{Today: fit.None, Candidate: int32(i)}); !inUse[origin] {
			t.offerNew(c.Link, origin, fit.SpeedOf(c))
		}
	}
	for _, l := range t.openLinks() {
		t.offerNew(l, fit.NewCable, 0)
	}
	return t
}

// mustSurvive reports whether a host is to outlive any one cable: a bridge, or an end host that has a second cable today.
func (t *task) mustSurvive(host int) bool { return !t.IsEndHost(host) || t.uplinksToday[host] > 1 }

func (t *task) hasRoom(host int) bool { return t.portsAside || t.Room(host) > 0 }

// offerNew offers a cable that has no rate of its own at the highest and at the
// lowest that the free ports give, since fast ports may be few.
func (t *task) offerNew(l network.Link, origin fit.Origin, rate float64) {
	// Where the cost is a length or a delay, a new cable can go only where that is known.
	if _, known := t.FigureOf(t.Facts(l, origin), t.Figure); t.Figure != "" && !known {
		return
	}
	if t.Terms.Budget <= 0 || !t.MayUse(origin) {
		return
	}
	a, b := t.Free(l.A), t.Free(l.B)
	rates := []float64{rate}
	if rate == 0 {
		rates = slices.Compact([]float64{fit.Slower(a.FastestFree(), b.FastestFree()), fit.Slower(a.Slowest(), b.Slowest())})
	}
	for _, rate := range rates {
		speeds := [2]float64{a.FreeFor(rate), b.FreeFor(rate)}
		t.offer(fit.Cable{Link: l, Origin: origin, Rate: t.Capped(l, rate, speeds), Speeds: speeds})
	}
}

func (t *task) offer(c fit.Cable) {
	if _, forbidden := fit.Count(t.Forbid, c.Link); forbidden > 0 || !t.hasRoom(c.A) || !t.hasRoom(c.B) {
		return
	}
	o, path := &option{Cable: c}, t.path(c.A, c.B)
	if len(path) == 2 && t.changesFigure(o) {
		return
	}
	if t.Priced {
		o.price, _ = t.PriceOf(c.Origin)
	}
	o.covers[byConnection] = t.replaceableLinks(path)
	t.work += int64(100 + 10*len(path))
	if !o.isNew() {
		t.spares = append(t.spares, o)
	} else if o.covers[byConnection] != nil {
		t.news = append(t.news, o)
	}
}

// changesFigure reports whether a new cable beside one of the tree's would give
// their bond another length or delay, and so the plan another cost.
func (t *task) changesFigure(o *option) bool {
	if t.Figure == "" || !o.isNew() {
		return false
	}
	lead := t.onLink[t.childOf(o.A, o.B)][0]
	own, known := t.FigureOf(t.AsBuilt(o.Cable), t.Figure)
	theirs, _ := t.FigureOf(lead, t.Figure)
	return !lead.Keep && o.Rate > lead.Rate && (own != theirs || !known)
}

// replaceableLinks lists the links for which a cable between the ends of a path could stand in.
// An end host passes nothing on, so its cable stands in only for its own link.
func (t *task) replaceableLinks(path []int) []int {
	last := len(path) - 1
	switch fromEnd, toEnd := t.IsEndHost(path[0]), t.IsEndHost(path[last]); {
	case last == 1 || !fromEnd && !toEnd:
		return t.children(path)
	case !toEnd:
		return t.children(path[:2])
	case !fromEnd:
		return t.children(path[last-1:])
	}
	return nil
}

func (t *task) childOf(a, b int) int {
	if t.Tree[a] == b {
		return a
	}
	return b
}

// children lists the links of a path, each by its child.
func (t *task) children(path []int) (children []int) {
	for i := 1; i < len(path); i++ {
		children = append(children, t.childOf(path[i-1], path[i]))
	}
	return children
}

// path lists the hosts from a to b.
func (t *task) path(a, b int) []int {
	var fromA, fromB []int
	for a != b {
		if t.depth[a] >= t.depth[b] {
			fromA, a = append(fromA, a), t.Tree[a]
		} else {
			fromB, b = append(fromB, b), t.Tree[b]
		}
	}
	slices.Reverse(fromB)
	return slices.Concat(fromA, []int{a}, fromB)
}

// allPairsUpTo is the most hosts with a free port of which all pairs are tried.
const allPairsUpTo = 130

// openLinks lists the pairs between which a cable that is not listed could stand
// by: all of them if they are few, and else those that are likely to serve.
func (t *task) openLinks() (links []network.Link) {
	members, partners := t.Classes(len(t.Tree), func(v int) bool { return t.hasRoom(v) && t.mustSurvive(v) })
	count := 0
	for _, hosts := range members {
		count += len(hosts)
	}
	place := t.preorder()
	for class, hosts := range members {
		for _, partner := range partners[class] {
			if count <= allPairsUpTo {
				links = appendPairs(links, hosts, members[partner])
			} else {
				links = t.appendAcross(links, hosts, members[partner], place)
			}
		}
	}
	for _, v := range t.order[1:] {
		if l := (network.Link{A: t.Tree[v], B: v}); t.needs[withinRates][v] && t.Joins(l.A, l.B) {
			links = append(links, l.Sorted())
		}
	}
	slices.SortFunc(links, network.Link.Compare)
	return slices.Compact(links)
}

func appendPairs(links []network.Link, hosts, others []int) []network.Link {
	for _, a := range hosts {
		for _, b := range others {
			if a < b {
				links = append(links, network.Link{A: a, B: b})
			}
		}
	}
	return links
}

// appendAcross pairs each leaf with those half way round the tree from it. With
// free ports at all leaves, that protects every link with the fewest cables
// (Eswaran and Tarjan, 1976).
func (t *task) appendAcross(links []network.Link, hosts, others, place []int) []network.Link {
	outermost := func(hosts []int) []int {
		sorted := slices.SortedFunc(slices.Values(hosts), func(a, b int) int { return place[a] - place[b] })
		var leaves []int
		for i, v := range sorted {
			if i+1 == len(sorted) || t.Tree[sorted[i+1]] != v && t.depth[sorted[i+1]] <= t.depth[v] || i == 0 {
				leaves = append(leaves, v)
			}
		}
		return leaves
	}
	from, to := outermost(hosts), outermost(others)
	for i, a := range from {
		for _, shift := range []int{len(to)/2 - 1, len(to) / 2, len(to)/2 + 1, len(to) / 4, 1} {
			if b := to[(i*len(to)/len(from)+shift+len(to))%len(to)]; a != b {
				links = append(links, network.Link{A: a, B: b}.Sorted())
			}
		}
	}
	return links
}

// preorder numbers the hosts as a walk round the tree meets them.
func (t *task) preorder() []int {
	size, place, next := make([]int, len(t.Tree)), make([]int, len(t.Tree)), make([]int, len(t.Tree))
	for _, v := range slices.Backward(t.order) {
		size[v]++
		if v != 0 {
			size[t.Tree[v]] += size[v]
		}
	}
	for _, v := range t.order[1:] {
		place[v] = place[t.Tree[v]] + 1 + next[t.Tree[v]]
		next[t.Tree[v]] += size[v]
	}
	return place
}
