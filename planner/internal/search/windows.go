package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A window is a connected piece of a tree. Each of its hosts stands in for all
// that hangs from it outside the window. Under an affine cost that is a small
// problem of its own: rewiring it changes the load on no other link, so
// windows that share no link can be improved at the same time.
type window struct {
	hosts  []int // its top first
	limits []int
	load   float64 // the sum over its links
}

// annealWindows cuts the tree into windows of about size hosts, and anneals each from
// the given acceptance ratio.
func (s *searcher) annealWindows(p *problem.Problem, t routing.Tree, size int, acceptance float64, work int64) routing.Tree {
	const leastWorkPerPair = 20 // with less, building the window's tables would take most of it
	random := rand.New(s.seeds)
	preorder := newPreorder(t)
	windows := cutWindows(p, t, preorder, size, random)
	slices.SortStableFunc(windows, func(a, b window) int { return cmp.Compare(b.weight(), a.weight()) })
	total := 0.0
	for _, w := range windows {
		total += w.weight()
	}
	// A window that would keep one core busy alone is annealed twice instead.
	tasks := slices.Clone(windows)
	twice := windows[0].weight() > total/2 && !needsMeter(p)
	if twice {
		tasks = slices.Insert(tasks, 0, windows[0])
	}
	seed, spare := random.Uint64(), spareLinks(p, t)
	results := make([]candidate, len(tasks))
	var cables *fit.Layout
	if needsMeter(p) {
		cables = p.Lay(t)
	}
	parallel.Each(len(tasks), func(i int) {
		w := tasks[i]
		share := int64(w.weight() / max(total, math.SmallestNonzeroFloat64) * float64(work))
		first := w.hosts[1] == windows[0].hosts[1]
		if first && twice {
			share /= 2
		}
		results[i].tree = w.tree(t)
		if len(w.hosts) < 3 || share < int64(leastWorkPerPair*len(w.hosts)*len(w.hosts)) || s.ctx.Err() != nil {
			return
		}
		local := w.problem(p, preorder, cables)
		if p.Budget != problem.NoBudget {
			local.Budget = local.NewLinks(results[i].tree)
			if first {
				local.Budget += spare
			}
		}
		if local.Gates.OnPrice() { // the windows share what is left of the budget
			left := max(p.Gates.Price-cables.Price(), 0)
			local.Gates.Price = local.PriceByLinks(results[i].tree) + left/float64(len(windows))
		}
		space := newSpace(local)
		rises := space.rises(results[i].tree, seed+uint64(i))
		cooling := schedule{temperatureFor(rises, acceptance), temperatureFor(rises, finalAcceptance), share}
		tree := space.anneal(s.ctx, results[i].tree, cooling, seed+uint64(i))
		results[i] = candidate{tree: tree, cost: local.Cost(tree)}
	})
	if twice {
		if results[0].cost < results[1].cost {
			results[1] = results[0]
		}
		results = results[1:]
	}
	links := make([]network.Link, 0, p.N-1)
	for i, w := range windows {
		for _, l := range results[i].tree.Links() {
			links = append(links, network.Link{A: w.hosts[l.A], B: w.hosts[l.B]})
		}
	}
	return routing.TreeOf(p.N, links)
}

// weight decides the window's share of the work. It grows with both the window's
// cost and its number of hosts.
func (w window) weight() float64 { return math.Sqrt(w.load * float64(len(w.hosts))) }

// A preorder numbers a tree's hosts depth first, so that each subtree is a range.
type preorder struct {
	order       []int
	first, size []int // by host
}

func newPreorder(t routing.Tree) preorder {
	l := preorder{make([]int, len(t)), make([]int, len(t)), make([]int, len(t))}
	topDown := t.TopDown()
	for _, v := range slices.Backward(topDown) {
		l.size[v]++
		if v != 0 {
			l.size[t[v]] += l.size[v]
		}
	}
	taken := make([]int, len(t))
	for _, v := range topDown[1:] {
		l.first[v] = l.first[t[v]] + 1 + taken[t[v]]
		taken[t[v]] += l.size[v]
		l.order[l.first[v]] = v
	}
	return l
}

func (l preorder) children(v int) (children []int) {
	for i := l.first[v] + 1; i < l.first[v]+l.size[v]; i += l.size[l.order[i]] {
		children = append(children, l.order[i])
	}
	return children
}

// cutWindows shares the tree's links out among windows. Each grows downwards
// along the busiest links, with some noise so that borders shift between calls. By price it
// grows towards hosts that cheap links join instead, since only those can change places.
func cutWindows(p *problem.Problem, t routing.Tree, l preorder, size int, random *rand.Rand) []window {
	loads, degrees := p.Loads(t), t.Degrees()
	spare := make([]int, p.N)
	for v := range spare {
		spare[v] = p.Limit[v] - degrees[v]
	}
	var windows []window
	var cheapPeers [][]int
	if p.ByPrice && p.Usable() != nil {
		cheapPeers = network.Neighbors(p.N, lightLinks(p, p.LeastPrice))
	}
	// Each entry lists siblings whose links upwards are in no window yet.
	for pending := [][]int{l.children(0)}; len(pending) > 0; pending = pending[1:] {
		siblings, key := pending[0], func(v int) float64 { return -loads[v] * (1 + 3*random.Float64()) }
		if cheapPeers != nil {
			turns := turnsAround(siblings[random.IntN(len(siblings))], t, cheapPeers, 2*size)
			key = func(v int) float64 { return float64(cmp.Or(turns[v], p.N)) }
		} else if len(siblings) > size {
			siblings, pending = siblings[:size], append(pending, siblings[size:])
		}
		var frontier queue.Heap
		offer := func(hosts []int) {
			for _, v := range hosts {
				frontier.Push(v, key(v))
			}
		}
		offer(siblings)
		w := window{hosts: []int{t[siblings[0]]}}
		target := size/2 + random.IntN(size)
		for len(frontier) > 0 && len(w.hosts) < target {
			v := frontier.Pop().Item
			w.hosts = append(w.hosts, v)
			w.load += loads[v]
			offer(l.children(v))
		}
		slices.SortFunc(frontier, func(a, b queue.Entry) int { return cmp.Or(t[a.Item]-t[b.Item], a.Item-b.Item) })
		for i, entry := range frontier {
			if i == 0 || t[entry.Item] != t[frontier[i-1].Item] {
				pending = append(pending, nil)
			}
			pending[len(pending)-1] = append(pending[len(pending)-1], entry.Item)
		}
		// A host's free ports go to one window only.
		w.limits = w.tree(t).Degrees()
		for i, v := range w.hosts {
			if w.limits[i] == degrees[v] || i == 0 || random.IntN(2) == 0 {
				w.limits[i], spare[v] = min(w.limits[i]+spare[v], len(w.hosts)-1), 0
			}
		}
		windows = append(windows, w)
	}
	return windows
}

// turnsAround numbers some hosts from 1, breadth first from a centre and not by way of its parent.
// A host's turn comes no later than that of any host below it.
func turnsAround(centre int, t routing.Tree, peers [][]int, count int) map[int]int {
	turns, seen, order := map[int]int{}, map[int]bool{centre: true, t[centre]: true}, []int{centre}
	for i := 0; i < min(len(order), count); i++ {
		for v := order[i]; v > 0 && turns[v] == 0; v = t[v] {
			turns[v] = i + 1
		}
		for _, peer := range peers[order[i]] {
			if !seen[peer] {
				seen[peer], order = true, append(order, peer)
			}
		}
	}
	return turns
}

func (w window) indexes() map[int]int {
	index := make(map[int]int, len(w.hosts))
	for i, v := range w.hosts {
		index[v] = i
	}
	return index
}

// tree returns the window's part of t, in the window's own numbering.
func (w window) tree(t routing.Tree) routing.Tree {
	index, local := w.indexes(), routing.Tree{-1}
	for _, v := range w.hosts[1:] {
		local = append(local, index[t[v]])
	}
	return local
}
