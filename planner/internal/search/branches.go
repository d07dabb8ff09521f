package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A hubProblem is the capacitated minimum spanning tree: all links are alike but for their price,
// and the traffic is to and from host 0. Only the links of that hub can then be overloaded. So a
// tree is a partition of the other hosts into branches, each joined by a minimum spanning tree.
type hubProblem struct {
	n       int
	prices  []float64 // an n×n matrix
	shares  []float64 // by host, how much of a link its traffic fills
	nearest [][]int   // by host, the others with the cheapest links to it
	usual   float64   // the mean price of a link in the minimum spanning tree
}

// SuitsBranches reports whether a problem that goes by price is one for Branches.
func SuitsBranches(p *problem.Problem) bool {
	const leastHubShare = 0.9 // of the traffic; the rest is taken to pass the hub too
	if p.N > tableUpTo || len(p.Usable()) < p.N || len(p.Keep) > 0 || p.Budget != problem.NoBudget ||
		!p.Gates.OnLinks() || p.Totals[0] < leastHubShare*p.Total {
		return false
	}
	first := p.Model.Offer(p.Usable()[0]).Bundles[0].Bond
	return !slices.ContainsFunc(p.Usable(), func(l network.Link) bool {
		bundles := p.Model.Offer(l).Bundles
		return len(bundles) > 1 || bundles[0].Bond != first
	})
}

// Branches anneals that partition by moving and exchanging hosts. Each move rebuilds two branches,
// which would take the general search many steps uphill.
// The trees that it returns meet the limits and rules.
func Branches(ctx context.Context, p *problem.Problem, o Options) []routing.Tree {
	const runs = 4
	s, h := newSearcher(ctx, o), newHubProblem(p)
	trees, seed := make([]routing.Tree, runs), s.seeds.Uint64()
	parallel.Each(runs, func(run int) {
		trees[run] = h.anneal(ctx, o.Work/runs, seed+uint64(run))
		s.report(o.Work / runs)
	})
	return s.repairAll(p, trees)
}

func newHubProblem(p *problem.Problem) *hubProblem {
	const nearest = 12
	h := &hubProblem{n: p.N, prices: make([]float64, p.N*p.N), shares: make([]float64, p.N), nearest: make([][]int, p.N)}
	dearest := 0.0
	for _, l := range p.CheapestLinks() {
		dearest = max(dearest, l.Price)
	}
	for i := range h.prices {
		h.prices[i] = float64(p.N) * cmp.Or(dearest, 1) // a link that cannot be built costs more than any tree
	}
	for _, l := range p.CheapestLinks() {
		h.prices[l.A*p.N+l.B], h.prices[l.B*p.N+l.A] = l.Price, l.Price
		for _, end := range [2][2]int{{l.A, l.B}, {l.B, l.A}} {
			if end[1] != 0 && len(h.nearest[end[0]]) < nearest {
				h.nearest[end[0]] = append(h.nearest[end[0]], end[1])
			}
		}
	}
	h.usual = cmp.Or(p.Cost(CheapestFirst(p))/float64(p.N-1), dearest, 1)
	star := make(routing.Tree, p.N)
	star[0] = -1
	bond := p.Model.Offer(p.Usable()[0]).Bundles[0].Bond
	for v, load := range routing.LoadsAt(star.Peaks(&p.Traffic)) {
		h.shares[v] = p.Totals[v] / p.Gates.Load
		if share := bond.Utilization(load, &p.Traffic) / p.Gates.Utilization; share > h.shares[v] {
			h.shares[v] = share
		}
	}
	return h
}

// A branch is some hosts that share a link to the hub.
type branch struct {
	hosts         []int
	price, excess float64 // the excess is the share of a link that they have too much
}

// A partition is the state of one run.
type partition struct {
	*hubProblem
	branches []branch // one for each host; many are empty
	branchOf []int
	tried    [2]branch
	cheapest []float64 // for span
	work     int64

	price      float64
	overloaded int // branches
}

// anneal starts with each host as a branch of its own. A run may overload branches, at a penalty.
func (h *hubProblem) anneal(ctx context.Context, work int64, seed uint64) routing.Tree {
	const (
		stages    = 500
		hot, cold = 2, 0.15 // times the usual price; tuned on the benchmark
	)
	cooling, random := schedule{hot * h.usual, cold * h.usual, work}, rand.New(rand.NewPCG(seed, seed))
	r := &partition{hubProblem: h, branches: make([]branch, h.n), branchOf: make([]int, h.n), cheapest: make([]float64, h.n)}
	for v := 1; v < h.n; v++ {
		r.branches[v].hosts, r.branchOf[v] = []int{v}, v
		r.measure(&r.branches[v])
		r.price += r.branches[v].price
	}
	best, bestPrice, penalty := slices.Clone(r.branchOf), r.price, adaptivePenalty{amount: h.usual}
	for r.work < work && ctx.Err() == nil {
		temperature := cooling.temperature(float64(r.work) / float64(work))
		for end := r.work + work/stages; r.work <= end; {
			r.step(random, temperature, penalty.amount)
			penalty.count(r.overloaded == 0)
			if r.overloaded == 0 && r.price < bestPrice {
				bestPrice = r.price
				copy(best, r.branchOf)
			}
		}
		penalty.adapt(temperature)
	}
	return r.treeOf(best)
}

// step moves a host to the branch of a near one, or to any other. It may take one back in exchange.
func (r *partition) step(random *rand.Rand, temperature, penalty float64) {
	const stepWork, anywhereOneIn = 50, 10
	r.work += stepWork
	d := randomBits(random.Uint64())
	v, to := 1+d.intN(r.n-1), d.intN(r.n)
	if near := r.nearest[v]; len(near) > 0 && d.intN(anywhereOneIn) > 0 {
		to = r.branchOf[near[d.intN(len(near))]]
	}
	from := r.branchOf[v]
	if from == to {
		return
	}
	was := [2]*branch{&r.branches[from], &r.branches[to]}
	a, b := &r.tried[0], &r.tried[1]
	a.hosts, b.hosts = append(a.hosts[:0], was[0].hosts...), append(b.hosts[:0], was[1].hosts...)
	at := slices.Index(a.hosts, v)
	if len(b.hosts) > 0 && d.intN(2) == 0 {
		other := d.intN(len(b.hosts))
		a.hosts[at], b.hosts[other] = b.hosts[other], v
	} else {
		a.hosts, b.hosts = slices.Delete(a.hosts, at, at+1), append(b.hosts, v)
	}
	r.measure(a)
	r.measure(b)
	change := a.price + b.price - was[0].price - was[1].price
	if change+penalty*(a.excess+b.excess-was[0].excess-was[1].excess) > temperature*random.ExpFloat64() {
		return
	}
	r.price += change
	r.replace(from, a)
	r.replace(to, b)
}

// replace puts a branch in a place, and leaves the one that was there in its stead.
func (r *partition) replace(place int, b *branch) {
	for _, v := range b.hosts {
		r.branchOf[v] = place
	}
	r.overloaded += cmp.Compare(b.excess, 0) - cmp.Compare(r.branches[place].excess, 0)
	r.branches[place], *b = *b, r.branches[place]
}

// measure works out a branch's excess, and its price by Prim's method. It leaves the hosts in the
// order in which they join the tree.
func (r *partition) measure(b *branch) {
	const forMissing = 0.25 // so that being just over is not nearly free
	hosts, cheapest, load := b.hosts, r.cheapest[:len(b.hosts)], 0.0
	for i, v := range hosts {
		cheapest[i], load = math.Inf(1), load+r.shares[v]
	}
	b.price, b.excess = 0, 0
	if len(hosts) > 1 && routing.Exceeds(load, 1) {
		b.excess = load - 1 + forMissing
	}
	last := 0
	for joined := range hosts {
		next, row := joined, r.prices[last*r.n:][:r.n]
		for i := joined; i < len(hosts); i++ {
			if price := row[hosts[i]]; price < cheapest[i] {
				cheapest[i] = price
			}
			if cheapest[i] < cheapest[next] {
				next = i
			}
		}
		last, b.price = hosts[next], b.price+cheapest[next]
		hosts[next], hosts[joined], cheapest[next] = hosts[joined], last, cheapest[joined]
	}
	r.work += int64(len(hosts) * (len(hosts) + 8))
}

func (r *partition) treeOf(branchOf []int) routing.Tree {
	branches, t := make([]branch, r.n), make(routing.Tree, r.n)
	for v := 1; v < r.n; v++ {
		branches[branchOf[v]].hosts = append(branches[branchOf[v]].hosts, v)
	}
	t[0] = -1
	for _, b := range branches {
		r.measure(&b)
		for i, v := range b.hosts {
			for _, earlier := range b.hosts[:i] {
				if r.prices[v*r.n+earlier] < r.prices[v*r.n+t[v]] {
					t[v] = earlier
				}
			}
		}
	}
	return t
}
