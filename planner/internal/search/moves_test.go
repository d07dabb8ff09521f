package search

import (
	"math"
	"testing"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

func TestIncrementalFiguresEqualRecomputedOnes(t *testing.T) {
	tried := map[kind]int{}
	for seed, random := range testnet.Seeds(300) {
		n := 3 + random.IntN(20)
		net := testnet.Random(random, n)
		net.Cables = testnet.Links(random, n, 0.3)
		r, _ := net.Rank()
		p := problem.New(r, constraints.LinkLimits(r), routing.HopCosts(n))
		p.Today = r.Cables
		tree := huffman(p)
		w, kinds := newWalk(p, trafficHints(p), tree, uint64(seed)), newLinkKinds(p)

		var costs evaluator
		switch {
		case r.Traffic.Volumes != nil && r.Total > 0:
			p.Pairs, p.Volumes = nil, r.Traffic.Volumes
			costs = newVolumeEvaluator(p, w.shape, tree)
		case seed%2 == 0:
			costs = newCutTable(patternOf(n, &p.Traffic), 1, w.shape, tree)
		default:
			for d := 1; d < n; d++ {
				p.G[d] = p.G[d-1] + float64(random.IntN(5))
			}
			costs = newPairEvaluator(p, w.shape, n)
		}
		for range 150 {
			if !w.propose() {
				continue
			}
			tried[w.move.kind]++
			change, _ := kinds.change(w.shape, &w.move)
			cost, existing := p.Cost(tree)+costs.delta(&w.move), tree.Count(p.Today)+change.existing
			costs.apply(&w.move)
			w.apply(&w.move)
			tree = w.tree()
			if !p.Allows(tree) || math.Abs(cost-p.Cost(tree)) > 1e-6 || existing != tree.Count(p.Today) {
				t.Fatalf("seed %d, %T, %+v: predicted %v, got %v", seed, costs, w.move, cost, p.Cost(tree))
			}
		}
	}
	if len(tried) != 4 {
		t.Errorf("not every kind of move was tried: %v", tried)
	}
}

func TestStartsAndWindowsKeepTheLimits(t *testing.T) {
	for seed, random := range testnet.Seeds(150) {
		n := 3 + random.IntN(60)
		net := testnet.Random(random, n)
		net.Cables = testnet.Links(random, n, 0.1)
		r, _ := net.Rank()
		p := problem.New(r, constraints.LinkLimits(r), routing.HopCosts(n))
		p.Today = r.Cables
		s := newSearcher(t.Context(), Options{})
		for i, start := range s.starts(p) {
			improved := s.annealWindows(p, start, 8, 0.05, 1e5)
			if !p.Allows(start) || !p.Allows(improved) || p.Cost(improved) > p.Cost(start)+1e-9 {
				t.Fatalf("seed %d, start %d: %v became %v", seed, i, start, improved)
			}
		}
	}
}
