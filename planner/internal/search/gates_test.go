package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// randomGatedProblem returns a network with rates, ports and parallel cables under random gates.
func randomGatedProblem(t *testing.T, random *rand.Rand) *problem.Problem {
	net, terms := testnet.Estate(random, 4+random.IntN(8))
	r, err := net.Rank()
	if err != nil {
		t.Fatal(err)
	}
	p := problem.New(r, constraints.LinkLimits(r), routing.HopCosts(len(r.Hosts)))
	p.Today, p.Model = problem.SetOf(r.Cables), fit.New(r, fit.TermsOf(terms.Utilization, "", nil))
	p.Ports, p.Listed = p.Model.Ports, slices.Concat(p.Today, r.Keep)
	for v := range p.Ports {
		p.Room = append(p.Room, cmp.Or(r.Hosts[v].Limit, math.MaxInt32))
	}
	for _, c := range p.Model.Candidates {
		p.Listed = append(p.Listed, c.Link)
	}
	slices.SortFunc(p.Listed, network.Link.Compare)
	p.Listed = slices.Compact(p.Listed)

	gates := problem.NoGates()
	if p.Model.IsRated() {
		gates.Utilization = *cmp.Or(terms.Utilization, new(1.0))
	}
	gates.Load, gates.Hops = *cmp.Or(terms.Load, &gates.Load), *cmp.Or(terms.Hops, &gates.Hops)
	return p.Under(gates)
}

// Moves are taken, refused and undone at random. The meter must then read what a new meter
// does, and must find an excess in just those trees in which laying the cables finds one.
func TestGateMeterEqualsARecount(t *testing.T) {
	outcomes := map[string]int{}
	for seed, random := range testnet.Seeds(300) {
		p := randomGatedProblem(t, random)
		if !p.Gates.Any() || !p.CanConnect() {
			continue
		}
		space, tree := newSpace(p), huffman(p)
		w := newWalk(p, space.hints, tree, uint64(seed))
		links := space.newLinkEvaluator(w.shape, tree)
		for step := range 80 {
			if !w.propose() {
				continue
			}
			if step%10 == 0 {
				links.meter.updateWeights()
			}
			links.delta(&w.move)
			switch {
			case !links.tryGates(&w.move, []float64{0, 1, math.Inf(1)}[random.IntN(3)]):
				outcomes["refused"]++
			case random.IntN(4) == 0:
				links.meter.undo()
				outcomes["undone"]++
			default:
				links.apply(&w.move)
				w.apply(&w.move)
			}
			tree = w.tree()
			got, want := links.meter, space.newLinkEvaluator(newShape(tree), tree).meter
			if got.reading.faults != want.reading.faults || got.reading.extraHops != want.reading.extraHops ||
				math.Abs(got.excess()-want.excess()) > 1e-6*want.excess() {
				t.Fatalf("seed %d, step %d: the meter reads %+v, and a new one %+v", seed, step, got.reading, want.reading)
			}
			// Where links compete, the layout tries other cables too, and the meter does not.
			competes := slices.ContainsFunc(got.hosts, func(h hostState) bool { return h.penalty > 0 })
			if fits := p.Excess(tree) == 0; (got.excess() == 0) != fits && !(fits && competes) {
				t.Fatalf("seed %d, step %d: the excess reads %v, but is %v", seed, step, got.excess(), p.Excess(tree))
			}
			if got.excess() == 0 {
				outcomes["fits"]++
			} else {
				outcomes["misses"]++
			}
		}
	}
	for _, outcome := range []string{"refused", "undone", "fits", "misses"} {
		if outcomes[outcome] < 300 {
			t.Errorf("too few cases of %q: %v", outcome, outcomes)
		}
	}
}
