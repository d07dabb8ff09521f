package pipeline

import (
	"sync"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// A Reference is the paper's tree T*, which every plan is reported beside.
type Reference struct {
	Tree    routing.Tree
	Pulled  []int // the hosts that it places ahead of their rank
	Cost    float64
	Theorem constraints.Certificate
}

func referenceOf(p *problem.Problem) (r Reference) {
	var certifying sync.WaitGroup
	certifying.Go(func() { r.Theorem = constraints.Certify(p.Model.Ranked) })
	r.Tree, r.Pulled = problem.TStar(p.Limit)
	r.Cost = p.Cost(r.Tree)
	certifying.Wait()
	switch {
	case p.ByPrice:
		r.Theorem = constraints.Certificate{Reason: "it is about hops, and the cost is price"}
	case p.Weight != nil:
		r.Theorem = constraints.Certificate{Reason: "it is about hops, and the cost is " + string(p.Model.Figure)}
	}
	return r
}

// in returns the reference under the objective of a later stage.
func (r Reference) in(s *stage.Stage) Reference {
	switch {
	case s.ByPrice:
	case !s.Has(stage.TreeLoads):
		r.Theorem = constraints.Certificate{Reason: "it is about trees, and traffic also takes the legs of a stack"}
	case !s.Has(stage.ByPaths):
		r.Theorem.Holds, r.Theorem.Reason, r.Theorem.Witness = false, "its formula for failures knows no parallel cables", nil
	}
	if s.Allows(r.Tree) {
		r.Cost = s.CostOf(r.Tree)
	}
	return r
}

var tStar = method{run: func(j *job, _ *stage.Stage) stage.Finding { return found(j.tstar.Tree) }}

// theorem bounds every tree by the cost of T*, where the paper's conditions hold.
var theorem = method{needs: stage.ByHops, run: func(j *job, _ *stage.Stage) stage.Finding {
	if !j.tstar.Theorem.Holds {
		return stage.Finding{}
	}
	return stage.Finding{Bound: j.tstar.Cost, By: stage.ByTheorem}
}}
