package pipeline

import (
	"runtime"
	"slices"
	"time"

	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
)

// Work is counted in units of about a nanosecond on a fast core, and never by the clock,
// so that a plan does not depend on the machine. Only a deadline turns time into work, and
// it assumes a slow core.
const slowUnit = 1.7 * float64(time.Nanosecond)

// untilDone is more work than any method can use.
const untilDone = 1<<63 - 1

// cores is how many the work is sized for, as far as there are so many.
func cores() int { return min(runtime.GOMAXPROCS(0), 2) }

// work scales a method's standard work by the effort. Under a deadline it returns no more
// than so many cores can do in a share of the time that is left.
func (j *job) work(standard int64, shareOfTime float64, cores int) int64 {
	const mostWork = 1e18 // fits an int64
	scale := j.scale()
	work := min(float64(standard)*scale*j.Effort, mostWork)
	if deadline, limited := j.ctx.Deadline(); limited {
		if fits := scale * shareOfTime * float64(time.Until(deadline)) * float64(cores) / slowUnit; fits < work {
			work, *j.hurried = fits, true
		}
	}
	return max(int64(work), 1)
}

// scale is the share of the work that the mode gets. A draft gets least where the plan
// without a budget needs no search, so that several drafts stay in proportion to that plan.
func (j *job) scale() float64 {
	const draft, briefDraft = 0.2, 0.02
	switch {
	case j.Mode != Draft:
		return 1
	case j.tstar.Theorem.Holds, isUnlimited(j.Problem):
		return briefDraft
	}
	return draft
}

// isUnlimited reports whether the cut tree is the optimum, if there is no budget.
func isUnlimited(p *problem.Problem) bool {
	return p.Affine && p.Weight == nil && slices.Min(p.Limit) == p.N-1 && len(p.Keep)+len(p.Forbid) == 0 && p.Open == nil
}

// searchOptions gives a search a share of the default work.
func (j *job) searchOptions(p *problem.Problem, share float64, task string) search.Options {
	const shareOfTime = 0.85 // the rest is for the bounds
	return search.Options{
		Work:     j.work(int64(share*float64(search.DefaultWork(p))), share*shareOfTime, cores()),
		Seed:     j.Seed,
		Progress: j.progress(task),
	}
}

// furtherSearchOptions is searchOptions with a seed that no earlier search had.
func (j *job) furtherSearchOptions(p *problem.Problem, share float64, task string) search.Options {
	options := j.searchOptions(p, share, task)
	options.Seed += uint64(len(j.Starts()))
	return options
}

func (j *job) progress(task string) func(done float64) {
	return func(done float64) {
		if j.Progress != nil {
			j.Progress(task, done)
		}
	}
}
