package stage

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Proof names the argument behind a lower bound.
type Proof string

// The proofs, which package planner describes.
const (
	Unproven     Proof = ""
	ByTheorem    Proof = "theorem"
	ByGomoryHu   Proof = "gomory-hu"
	ByExhaustion Proof = "exhaustive"
	ByBound      Proof = "bound"
)

// A Finding is what a method returns. The zero Finding claims nothing.
type Finding struct {
	// Trees may break the rules, and then serve only as starts for a search. Any may be nil.
	Trees []routing.Tree
	// No tree that fits the stage costs less than Bound. It counts only if By is set.
	Bound float64
	By    Proof
	// Finished means that the method has ruled out every tree that fits the stage and is
	// cheaper than the best. If the best does not fit, then no tree does.
	Finished bool
}

// A Candidate is a tree within the limits and rules, as a stage costs and judges it.
type Candidate struct {
	Tree routing.Tree
	Cost float64
	Verdict
}

// A Record holds the best tree and the lower bound, and is all that changes them. It
// stores no proof: a tree is proven for as long as it fits and meets the bound.
//
// The zero Record is ready for Enter.
type Record struct {
	stage     *Stage
	best      Candidate
	inherited routing.Tree
	starts    []routing.Tree

	bound        float64 // on the trees that fit the stage
	boundBy      Proof
	earlierBound float64 // on the trees that fit the last stage in which one did
	noneFits     bool
	// inconclusive means that the method now running was given such a verdict. It may have
	// passed over a better tree, so what it claims does not count.
	inconclusive bool
}

// Enter moves on to a stage that asks at least as much as the last, and judges the best
// tree anew. If trees may cost less than before, the bound starts again from 0.
func (r *Record) Enter(s *Stage) {
	last := r.stage
	if s == last {
		return
	}
	if r.best.Fits() {
		r.earlierBound = r.LowerBound()
	}
	r.stage, r.inherited = s, r.best.Tree
	if last == nil {
		r.bound = math.Inf(-1)
		return
	}
	isNew := s.objective != last.objective
	if isNew && !(last.objective.isCost && s.objective.atLeastCost) {
		r.bound, r.boundBy, r.earlierBound = 0, ByBound, 0
	}
	r.best.Verdict = s.judge(r.best.Tree, nil)
	if isNew || s.ByPrice {
		r.best.Cost = s.costWith(r.best.Tree, r.best.Verdict)
	}
}

// Apply takes in what a method that is valid for the stage has found.
func (r *Record) Apply(f Finding) {
	misled := r.inconclusive
	for _, t := range f.Trees {
		r.Offer(t)
	}
	r.inconclusive = false
	if misled {
		return
	}
	if f.By != Unproven {
		r.raise(f.Bound, f.By)
	}
	switch {
	case f.Finished && r.hasFit():
		r.raise(r.best.Cost, ByExhaustion)
	case f.Finished:
		r.noneFits = true
	}
}

func (r *Record) raise(bound float64, by Proof) {
	if bound > r.bound {
		r.bound, r.boundBy = bound, by
	}
}

// Offer is Consider for a tree that later searches should also start from. It may be nil.
func (r *Record) Offer(t routing.Tree) {
	if t != nil {
		r.starts = append(r.starts, t)
		r.Consider(t)
	}
}

// Consider makes t the best tree if it is within the rules and better. It returns the cost
// of t, or +Inf if t is nil or does not fit, and about how many nanoseconds that took.
func (r *Record) Consider(t routing.Tree) (cost float64, work int64) {
	work = r.stage.WorkPerTree()
	c, order := r.rank(t)
	if order < 0 {
		r.best = c
	}
	if c.Protection != nil {
		work += c.Protection.Work
	}
	if c.Tree == nil || !c.Fits() {
		return math.Inf(1), work
	}
	return c.Cost, work
}

// Prefer makes t the best tree unless it is worse, and reports whether it did. It may be nil.
func (r *Record) Prefer(t routing.Tree) bool {
	if slices.Equal(t, r.best.Tree) {
		return true
	}
	c, order := r.rank(t)
	if order <= 0 {
		r.best = c
	}
	return order <= 0
}

// rank compares a tree with the best, by verdict and then by cost; the order is negative
// if it is better. A tree that loses on its verdict is not costed.
func (r *Record) rank(t routing.Tree) (c Candidate, order int) {
	if t == nil || !r.stage.Allows(t) {
		return Candidate{}, 1
	}
	if r.best.Tree == nil {
		v := r.judge(t, nil)
		return Candidate{t, r.stage.costWith(t, v), v}, -1
	}
	c = Candidate{t, math.Inf(1), r.judge(t, &r.best.Verdict)}
	order = c.compare(r.best.Verdict)
	if order > 0 {
		return c, order
	}
	c.Cost = r.stage.costWith(t, c.Verdict)
	switch {
	case order < 0, !problem.AtMost(r.best.Cost, c.Cost):
		return c, -1
	case problem.AtMost(c.Cost, r.best.Cost):
		return c, r.stage.breakTie(c, r.best)
	}
	return c, 1
}

func (r *Record) judge(t routing.Tree, rival *Verdict) Verdict {
	v := r.stage.judge(t, rival)
	r.inconclusive = r.inconclusive || v.inconclusive
	return v
}

// Best returns the best tree so far. Its Tree is nil until one meets the rules.
func (r *Record) Best() Candidate { return r.best }

// Inherited returns the tree that was the best when the stage began.
func (r *Record) Inherited() routing.Tree { return r.inherited }

// Starts lists the trees that were offered, whether they meet the rules or not.
func (r *Record) Starts() []routing.Tree { return slices.Clip(r.starts) }

func (r *Record) hasFit() bool { return r.best.Tree != nil && r.best.Fits() }

// Ceiling returns the cost that a tree must stay under to be better: +Inf until one fits.
func (r *Record) Ceiling() float64 {
	if !r.hasFit() {
		return math.Inf(1)
	}
	return r.best.Cost
}

// Proof says why no tree that fits is cheaper than the best, if that is known.
func (r *Record) Proof() Proof {
	if r.hasFit() && problem.AtMost(r.best.Cost, r.bound) {
		return r.boundBy
	}
	return Unproven
}

// NoneFits reports whether it is proven that no tree fits the stage.
func (r *Record) NoneFits() bool { return r.noneFits }

// LowerBound returns a cost that no tree that fits is under. If the best tree does not
// fit, it is the bound of the last stage that was met, which holds for that tree too.
func (r *Record) LowerBound() float64 {
	switch {
	case r.Proof() != Unproven:
		return r.best.Cost
	case !r.best.Fits():
		return min(r.earlierBound, r.best.Cost)
	}
	return r.bound
}
