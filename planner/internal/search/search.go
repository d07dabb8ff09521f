// Package search looks for cheap trees where no proof is in reach. It anneals
// from several starts, and cuts large trees into windows that anneal apart.
//
// All effort is counted in units of work, never in time, and every run has its
// own seed, so the result does not depend on the machine's speed or cores. The unit
// is the planner's: about 1.5 ns of one core. Each evaluator adds to its count the
// lengths of its loops, each times an estimate of what one pass takes.
package search

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// maxHosts is the size past which the best start is returned as it is: the
// work allowed would not reach each host once.
const maxHosts = 250_000

// Options steer a search.
type Options struct {
	Work     int64 // in units of work
	Seed     uint64
	Progress func(done float64) // with the share of Work done; may be nil
}

// DefaultWork returns the work that a problem of this size gets.
func DefaultWork(p *problem.Problem) int64 {
	// The work is interpolated between these numbers of hosts.
	sizes := []float64{1, 10, 40, 50, 100, 200, 600, 10_000}
	works := []float64{1e6, 4e7, 4.5e8, 1.3e9, 1.8e9, 1.9e9, 5.8e9, 1.9e10}
	n := min(float64(p.N), sizes[len(sizes)-1])
	i, _ := slices.BinarySearch(sizes[1:], n)
	work := works[i] + (works[i+1]-works[i])*(n-sizes[i])/(sizes[i+1]-sizes[i])
	if p.Volumes != nil {
		work = min(work, 1e9) // the Huffman start leaves little to find
	}
	if p.IsSparse() {
		// With few loops there are few spanning trees.
		const workPerLoopAndHost = 1.5e5
		work = min(work, workPerLoopAndHost*float64(p.Loops()+1)*float64(p.N))
	}
	return int64(work)
}

// A candidate is a tree that meets the rules, with its figures.
type candidate struct {
	tree         routing.Tree
	excess, cost float64
}

// ranked returns the trees best first: by their excess, and then by their cost.
func ranked(p *problem.Problem, trees ...routing.Tree) []candidate {
	candidates := make([]candidate, len(trees))
	parallel.Each(len(trees), func(i int) {
		candidates[i] = candidate{trees[i], routing.Rounded(p.Excess(trees[i])), p.Cost(trees[i])}
	})
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.excess, b.excess), cmp.Compare(a.cost, b.cost))
	})
	return candidates
}

// A searcher hands out seeds and keeps count of the work.
type searcher struct {
	ctx   context.Context
	seeds *rand.PCG
	Options

	reporting sync.Mutex
	done      int64
}

func newSearcher(ctx context.Context, o Options) *searcher {
	return &searcher{ctx: ctx, seeds: rand.NewPCG(o.Seed, 1), Options: o}
}

func (s *searcher) report(work int64) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	s.done += work
	if s.Progress != nil {
		s.Progress(min(float64(s.done)/float64(s.Work), 1))
	}
}

// Best returns the cheapest tree it finds that meets the limits and rules, or
// nil if it finds none. The known trees serve as starts, repaired if need be.
// If ctx ends, it returns the best so far.
func Best(ctx context.Context, p *problem.Problem, known []routing.Tree, o Options) routing.Tree {
	s := newSearcher(ctx, o)
	s.report(0)
	trees := s.repairAll(p, slices.Concat(known, s.starts(p)))
	if len(trees) == 0 {
		return nil
	}
	return s.bestFrom(p, trees)
}

// Improve is Best with only the given trees as starts. There must be at least one,
// and all must meet the limits and rules.
func Improve(ctx context.Context, p *problem.Problem, feasible []routing.Tree, o Options) routing.Tree {
	return newSearcher(ctx, o).bestFrom(p, slices.Clip(feasible))
}

func (s *searcher) bestFrom(p *problem.Problem, trees []routing.Tree) routing.Tree {
	switch {
	case p.N > maxHosts || p.N < 3 || p.Total == 0 && !p.ByPrice:
	case p.Affine:
		trees = append(trees, s.improve(p, trees, s.Work))
	case p.Volumes != nil || p.Gates.Any() && p.N > tableUpTo:
		// No evaluator takes less than n² for these moves, so search by hops instead.
		trees = append(trees, s.improve(p.InHops(), trees, s.Work))
	default:
		// Hops are far cheaper to search, and a good start under any cost.
		trees = append(trees, s.improve(p.InHops(), trees, s.Work/4))
		trees = append(trees, s.improve(p, trees, s.Work*3/4))
	}
	return ranked(p, trees...)[0].tree
}

// repairAll repairs the trees that break a limit or rule, and drops those that it cannot.
func (s *searcher) repairAll(p *problem.Problem, trees []routing.Tree) []routing.Tree {
	seed := s.seeds.Uint64()
	parallel.Each(len(trees), func(i int) {
		if !p.Allows(trees[i]) {
			trees[i] = repair(s.ctx, p, trees[i], seed+uint64(i))
		}
	})
	return slices.DeleteFunc(trees, func(t routing.Tree) bool { return t == nil })
}

// improve anneals from the starts, in the way that suits the problem's size.
func (s *searcher) improve(p *problem.Problem, starts []routing.Tree, work int64) routing.Tree {
	pool := ranked(p, starts...)
	if needsLinks(p) && p.N > tableUpTo {
		return s.improveByWindows(p, pool[0], work)
	}
	t := newSpace(p)
	if p.Affine && p.Volumes == nil && p.N > tableUpTo {
		return s.improveLarge(t, pool, work)
	}
	return s.annealInRounds(t, pool, work)
}
