package pipeline

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/bound"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// The methods in this file serve a plan whose cost is its price, or that has a gate on price.

// asPricedWithGates prices trees by the cables that they are given. The problem's cost lets each
// link have its cheapest, but those may lack a port or room in the budget of new links.
func asPricedWithGates(j *job, before *stage.Stage) *stage.Stage {
	laidPrice := func(t routing.Tree) float64 { return j.Problem.Lay(t).Price() }
	return before.Dearer(laidPrice).Gated(j.Gates, j.UtilizationAsked)
}

// cheapAndShallowTrees gives two starts: one that costs little, and one whose links carry little.
var cheapAndShallowTrees = method{run: func(_ *job, s *stage.Stage) stage.Finding {
	return stage.Finding{Trees: []routing.Tree{search.CheapestFirst(s.Problem), search.NearestFirst(s.Problem)}}
}}

var spanningTreeBound = method{needs: stage.ByPrices, run: func(_ *job, s *stage.Stage) stage.Finding {
	return bounded(bound.SpanningPrice(s.Problem))
}}

// byLoadsAndPrices is what a method needs that works out from a link's load which cables it must have.
const byLoadsAndPrices = stage.ByPrices | stage.TreeLoads | stage.MeansMustFit

// subsetsByPrice is subsetsByParent with each link at the price of the cheapest cables for its load.
var subsetsByPrice = method{needs: byLoadsAndPrices, run: func(j *job, s *stage.Stage) stage.Finding {
	t, least, finished := exact.SubsetsByParent(j.ctx, s.Problem)
	if t == nil {
		return stage.Finding{Finished: finished}
	}
	isOverBudget := routing.Exceeds(least, s.Gates.Price)
	return stage.Finding{Trees: []routing.Tree{t}, Bound: least, By: stage.ByExhaustion, Finished: isOverBudget}
}}

// annealBranches is for the capacitated minimum spanning tree, on which the general search does poorly.
var annealBranches = method{run: func(j *job, s *stage.Stage) stage.Finding {
	const share = 1.5
	return stage.Finding{Trees: search.Branches(j.ctx, s.Problem, j.searchOptions(s.Problem, share, "searching branches"))}
}}

func suitsBranches(_ *job, s *stage.Stage) bool { return search.SuitsBranches(s.Problem) }

// flowBound prices the room that the traffic of the busiest host needs on its way.
var flowBound = method{needs: byLoadsAndPrices, run: func(j *job, s *stage.Stage) stage.Finding {
	const leastWork = 1e9
	work := j.work(max(leastWork, search.DefaultWork(s.Problem)/2), 0.5, 1)
	least := bound.FlowPrice(j.ctx, s.Problem, j.Ceiling(), work)
	if math.IsInf(least, 1) || routing.Exceeds(least, s.Gates.Price) {
		return stage.Finding{Finished: true}
	}
	return bounded(least)
}}

// affordsLoopsByPrice asks for few loops. The minimum spanning tree knows nothing of rates or
// standby cables, and so prunes little.
func affordsLoopsByPrice(j *job, s *stage.Stage) bool {
	const fewLoops = 16
	return isSmall(j, s) || s.IsSparse() && s.Loops() <= fewLoops
}

func hasMaxPrice(j *job, _ *stage.Stage) bool { return j.Gates.OnPrice() }

// cheapestPlan plans by price, with as much asked of a tree as in this stage. So a budget that
// the cheapest plan is within can always be met, and one under its bound is proven too small.
var cheapestPlan = method{run: func(j *job, s *stage.Stage) stage.Finding {
	request := j.Request
	request.Problem, request.Gates.Price, request.SurviveLinks = j.Problem.InPrice(), math.Inf(1), !s.Has(stage.NoStandby)
	if j.Mode == Exact {
		request.Mode = Auto // a tree that is not proven the cheapest serves too
	}
	cheapest := j.solve(j, request)
	if cheapest == nil {
		return stage.Finding{}
	}
	f := found(cheapest.Best().Tree)
	f.Finished = cheapest.NoneFits() || routing.Exceeds(cheapest.LowerBound(), j.Gates.Price)
	return f
}}

// leaveMoneyForStandby searches again without what the best tree's standby cables cost.
var leaveMoneyForStandby = method{run: func(j *job, s *stage.Stage) stage.Finding {
	const rounds, share = 3, 0.2
	gates, t := *s.Gates, j.Best().Tree
	for range rounds {
		reserve := s.Protect(t).Price() - s.Lay(t).Price()
		if gates.Price <= s.Gates.Price-reserve {
			break
		}
		gates.Price = max(s.Gates.Price-reserve, 0)
		options := j.furtherSearchOptions(s.Problem, share, "leaving money for standby cables")
		t = search.Improve(j.ctx, s.Under(gates), []routing.Tree{j.Best().Tree}, options)
		j.Offer(t)
	}
	return stage.Finding{}
}}

// leaveRatesForStandby searches with the links only partly filled. The cheapest tree has no room
// for the traffic of a failed link, and buying that room afterwards costs more.
var leaveRatesForStandby = method{run: func(j *job, s *stage.Stage) stage.Finding {
	const share = 0.2
	t := j.Inherited()
	for _, fill := range []float64{0.7, 0.5, 0.35} {
		gates := *s.Gates
		gates.Utilization *= fill
		p := s.Under(gates)
		p.Model = new(*p.Model)
		p.Model.Fill = gates.Utilization
		t = search.Improve(j.ctx, p, []routing.Tree{t}, j.furtherSearchOptions(p, share, "leaving room for failures"))
		j.Offer(t)
	}
	return stage.Finding{}
}}

func hasRates(_ *job, s *stage.Stage) bool { return !math.IsInf(s.Gates.Utilization, 1) }

// exchangeWithStandby is a local search that chooses standby cables for each tree that it tries.
// It puts one link into the tree in place of another: first those of the standby cables, which
// leaves the network as it is, and then the cheapest.
var exchangeWithStandby = method{run: func(j *job, s *stage.Stage) stage.Finding {
	const standardWork, linksPerHost = 3e9, 4
	work := j.work(standardWork, 0.5, 1)
	cheap := s.CheapestLinks()
	for improved := true; improved; {
		improved = false
		var links []network.Link
		for _, c := range j.Best().Protection.Cables {
			links = append(links, c.Link)
		}
		for _, l := range cheap[:min(len(cheap), linksPerHost*s.N)] {
			links = append(links, l.Link)
		}
		for _, in := range links {
			best := j.Best().Tree
			for _, out := range pathOf(best, in.A, in.B) {
				if work <= 0 || j.ctx.Err() != nil || j.isProven() {
					return stage.Finding{}
				}
				_, spent := j.Consider(exchanged(best, out, in))
				work -= spent
				if !slices.Equal(best, j.Best().Tree) {
					improved = true
					break
				}
			}
		}
	}
	return stage.Finding{}
}}

// preferFewerHops looks among the trees at the best price, which the record ranks by their hops.
var preferFewerHops = method{needs: stage.ByPrices, breaksTies: true, run: func(j *job, s *stage.Stage) stage.Finding {
	const share = 0.15
	best := j.Best()
	gates := withExceptions(*s.Gates, gateSearch{j, s.Problem}.misses(*s.Gates))
	gates.Price = s.Lay(best.Tree).Price()
	options := j.furtherSearchOptions(s.Problem, share, "searching for fewer hops")
	j.Consider(search.Best(j.ctx, s.InHops().Under(gates), []routing.Tree{best.Tree}, options))
	considerTies(j, s)
	return stage.Finding{}
}}

// preferCheaper looks for a tree that costs no more than the best, and leaves more of the budget.
var preferCheaper = method{breaksTies: true, run: func(j *job, s *stage.Stage) stage.Finding {
	const share, saving = 0.15, 1e-6
	if best := j.Best(); best.Fits() && s.PriceOf(best) > 0 {
		gates := *s.Gates
		gates.Price = (1 - saving) * s.Lay(best.Tree).Price()
		options := j.furtherSearchOptions(s.Problem, share, "searching for a lower price")
		j.Consider(search.Improve(j.ctx, s.Under(gates), []routing.Tree{best.Tree}, options))
		considerTies(j, s)
	}
	return stage.Finding{}
}}

// considerTies shows the record every tree of a small network that costs as much as the best.
func considerTies(j *job, s *stage.Stage) {
	if !isSmall(j, s) {
		return
	}
	g := exact.GraphOf(s.Problem)
	if !s.ByPrice && !s.Has(stage.ByPaths) {
		g.Traffic = nil
	}
	g.Judge = func(links []network.Link) (cost float64, work int64) {
		_, work = j.Consider(routing.TreeOf(s.N, links))
		return math.Inf(1), work // so that the search goes on through the ties
	}
	justOver := math.Nextafter(j.Best().Cost*(1+4*network.Tolerance), math.Inf(1))
	g.Search(j.ctx, justOver, loopsWork(j, s))
}

func hasCablesToday(_ *job, s *stage.Stage) bool { return len(s.Today) > 0 }
