// Package pipeline runs the planner's methods in order.
//
// schedule.go has the whole sequence, as a table of stages and methods. A method gets a
// stage and returns a stage.Finding. Run hands that to a stage.Record, which alone decides
// which tree is the best and what is proven.
package pipeline

import (
	"context"
	"sync"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// A Mode selects steps of the schedule.
type Mode uint

// The modes. All but Draft are the methods of package planner.
const (
	Auto Mode = 1 << iota
	Exact
	TStar
	// Draft only searches, and briefly. Under a budget of new links or of money, Auto and Exact go
	// on from this very draft unless they have a proof, so their tree is never the worse.
	Draft
)

// A Request is all that a plan depends on.
type Request struct {
	Problem *problem.Problem // without gates
	Mode    Mode

	Gates            problem.Gates
	UtilizationAsked bool // Gates.Utilization is not just the default
	SurviveLinks     bool
	MaxNewLinks      *int // standby cables included; nil for no budget
	// SplitFailures is set if the cost is the risk of failures, cables among them. It
	// returns the probability that i of the failures are hosts.
	SplitFailures func(hosts, cables int) ([]float64, error)

	Effort   float64 // above 0
	Seed     uint64
	Progress func(task string, done float64) // may be nil
}

// An Outcome is the best tree, and what is known about it.
type Outcome struct {
	stage.Candidate
	Problem    *problem.Problem // with its gates
	Misses     []Miss
	Shortfalls []Shortfall
	Proof      stage.Proof
	LowerBound float64
	NoneFits   bool
	TStar      Reference
	Hurried    bool // the context's deadline reduced the work
}

// A job is one pass through the schedule.
type job struct {
	Request
	trees
	ctx   context.Context
	tstar Reference
	draft func() routing.Tree // makes the draft on the first call; it returns nil if that finds no tree

	// solve is the function of that name. The schedule cannot name it, since it runs the schedule.
	solve func(*job, Request) *stage.Record

	hurried   *bool // set when a deadline reduces the work, the draft's too
	snapshots []int // those of a series in which trees have missed the gates, the latest last
}

// trees is what a method sees of the record. One that works in rounds hands in its trees as
// it goes, to learn which is the best. Bounds and proofs go only through its Finding.
type trees interface {
	Best() stage.Candidate
	Inherited() routing.Tree
	Starts() []routing.Tree
	Ceiling() float64
	Proof() stage.Proof
	NoneFits() bool

	Offer(routing.Tree)
	Consider(routing.Tree) (cost float64, work int64)
	Prefer(routing.Tree) bool
}

func (j *job) isProven() bool { return j.Proof() != stage.Unproven }

// Run plans a tree. If ctx ends, it returns the best tree so far.
func Run(ctx context.Context, request Request) (*Outcome, error) {
	if err := checkFeasible(request); err != nil {
		return nil, err
	}
	j := newJob(ctx, request, new(false))
	record, last, err := j.run()
	if err != nil {
		return nil, err
	}
	var shortfalls []Shortfall
	if record.NoneFits() {
		shortfalls = shortfallsOf(last, record.Best().Tree)
	}
	return &Outcome{
		Shortfalls: shortfalls,
		Candidate:  record.Best(), Problem: last.Problem, Misses: missesOf(last.Problem, record.Best()),
		Proof: record.Proof(), LowerBound: record.LowerBound(), NoneFits: record.NoneFits(),
		TStar: j.tstar.in(last), Hurried: *j.hurried,
	}, nil
}

func newJob(ctx context.Context, request Request, hurried *bool) job {
	j := job{Request: request, ctx: ctx, tstar: referenceOf(request.Problem), hurried: hurried, solve: solve}
	j.draft = sync.OnceValue(func() routing.Tree {
		draft := j
		draft.Mode, draft.Progress = Draft, nil
		record, _, err := draft.run()
		if err != nil {
			return nil
		}
		return record.Best().Tree
	})
	return j
}

// solve plans for another request on behalf of a job. It returns nil if it finds no tree.
func solve(j *job, request Request) *stage.Record {
	record, _, _ := newJob(j.ctx, request, j.hurried).run()
	return record
}

// run goes through the schedule with a new record. It returns that, and the last stage.
func (j job) run() (record *stage.Record, last *stage.Stage, err error) {
	record = new(stage.Record)
	j.trees = record
	for _, phase := range scheduleFor(j.Problem) {
		s := phase.stage(&j, last)
		if s == nil {
			continue
		}
		record.Enter(s)
		last = s
		if phase.skipIf != nil && phase.skipIf(record.Best().Verdict) {
			continue
		}
		for _, step := range phase.steps {
			if err := j.take(step, s, record); err != nil {
				return nil, nil, err
			}
		}
	}
	return record, last, nil
}

// take runs a step, if it is of this mode, valid for the stage, and still of use.
func (j *job) take(step step, s *stage.Stage, record *stage.Record) error {
	m := step.method
	if step.modes&j.Mode == 0 || !s.Has(m.needs) || j.isProven() && !m.breaksTies || !step.when(j, s) {
		return nil
	}
	if m.refuse != nil {
		return m.refuse(j, s)
	}
	record.Apply(m.run(j, s))
	if record.NoneFits() && record.Best().Tree == nil {
		return explainNoTree(j, s)
	}
	return nil
}
