package pipeline

import (
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// A phase is a stage with the steps that work on it.
type phase struct {
	// stage builds it from the stage before, or returns nil if the request has no such stage.
	stage func(j *job, before *stage.Stage) *stage.Stage
	// skipIf, if set, spares the steps when the best tree so far does what this stage adds.
	skipIf func(stage.Verdict) bool
	steps  []step
}

// A step says in which modes a method runs, and when it is worth its time.
type step struct {
	modes  Mode
	method method
	when   func(*job, *stage.Stage) bool
}

// A method looks for trees or a bound. Its claims hold only in a stage that has the traits
// that it needs, and it runs in no other.
type method struct {
	needs stage.Traits
	run   func(*job, *stage.Stage) stage.Finding
	// refuse stands in place of run in a method that only ends the plan with an error.
	refuse func(*job, *stage.Stage) error
	// breaksTies marks a method that runs even after a proof.
	breaksTies bool
}

const (
	inFull    = Auto | Exact
	searching = Auto | Exact | Draft
	bounding  = Auto | Exact | TStar
	everyMode = Auto | Exact | TStar | Draft
)

// schedule is the whole of a plan. The cheap methods go first, and once the best tree is
// proven the rest of a stage's steps are left out. The gates come late, because the
// cheapest tree often meets them anyway.
var schedule = []phase{
	{stage: ungated, steps: []step{
		{everyMode, tStar, always},
		{TStar, refuseTStar, hasNoTree},
		{searching, todaysTree, always},
		{everyMode, theorem, always},
		{inFull, cutTree, cutTreePays},
		{TStar, cutTreeBound, isSmallForCutTree},
		{bounding, sortedTStarBound, isMonge},
		{bounding, simpleBounds, always},
		{bounding, shortestPathsBound, isWeightedOrSparse},
		{Exact, refuseSize, isSizeDecisive},
		{searching, anneal, needsCeiling},
		{inFull, branchOnLeaves, hasFewHubs},
		{inFull, branchOnBlocks, hasSmallBlocks},
		{inFull, subsets, affordsSubsets},
		{inFull, subsetsByParent, parentsMatter},
		{inFull, theDraft, hasBudget},
		{searching, anneal, not(needsCeiling)},
		{inFull, branchAndBound, affordsBranching},
		{inFull, branchOnLoops, isLeftToLoops},
		{searching, refuseNoTree, hasNoTree},
		{Exact, refuseSize, wasNotCutShort},
		{inFull, spreadingBound, hasRacks},
		{inFull, packingBound, affordsPacking},
	}},
	{stage: asLaid, steps: []step{
		{searching, earlierTrees, always},
		{inFull, theDraft, hasBudget},
		{inFull, branchOnLoops, affordsLoopsAsLaid},
	}},
	{stage: withGates, skipIf: stage.Verdict.IsWithinGates, steps: []step{
		{searching, earlierTrees, always},
		{everyMode, unavoidableMisses, always},
		{everyMode, slowHosts, always},
		{inFull, subsetsByParent, mayFitBySubsets},
		{searching, cheapestPlan, hasMaxPrice},
		{inFull, theDraft, hasBudget},
		{searching, annealWithinGates, always},
		{inFull, branchOnLeaves, hasFewHubs},
		{inFull, branchOnLoops, affordsLoopsWithinGates},
	}},
	{stage: withStandby, skipIf: stage.Verdict.IsProtected, steps: []step{
		{searching, todaysTreeAgain, always},
		{inFull, theDraft, hasBudget},
		{searching, leaveRoomForStandby, always},
		{searching, cheapestPlan, hasMaxPrice},
		{searching, leaveMoneyForStandby, hasMaxPrice},
		{inFull, branchOnLoops, isSmallOrSparse},
	}},
	{stage: unchanged, steps: []step{
		{inFull, preferCheaper, hasMaxPrice},
		{inFull, preferToday, always},
		{inFull, preferForwarding, hasLoopsToday},
	}},
}

// scheduleByPrice takes its place where the cost is the price. The gates come early here, because
// the cheapest tree is seldom within its rates, and no stage is skipped, because each may add to the price.
var scheduleByPrice = []phase{
	{stage: ungated, steps: []step{
		{everyMode, tStar, always},
		{TStar, refuseTStar, hasNoTree},
		{searching, todaysTree, always},
		{searching, cheapAndShallowTrees, always},
		{bounding, spanningTreeBound, always},
		{searching, anneal, hasNoTree},
		{inFull, subsetsByPrice, both(hasNoTree, affordsSubsetsByParent)},
		{inFull, branchOnLoops, hasNoTree},
		{searching, refuseNoTree, hasNoTree},
	}},
	{stage: asPricedWithGates, steps: []step{
		{searching, earlierTrees, always},
		{everyMode, unavoidableMisses, always},
		{everyMode, slowHosts, always},
		{Exact, refuseSize, isSizeDecisive},
		{inFull, subsetsByPrice, mayFitBySubsets},
		{inFull, theDraft, hasBudget},
		{searching, annealBranches, suitsBranches},
		{searching, annealWithinGates, always},
		{bounding, flowBound, wasNotCutShort},
		{inFull, branchOnLoops, affordsLoopsByPrice},
	}},
	{stage: withStandby, steps: []step{
		{searching, todaysTreeAgain, always},
		{searching, cheapAndShallowTrees, always},
		{inFull, theDraft, hasBudget},
		{searching, leaveRoomForStandby, always},
		{searching, leaveRatesForStandby, hasRates},
		{searching, exchangeWithStandby, always},
		{inFull, branchOnLoops, affordsLoopsByPrice},
	}},
	{stage: unchanged, steps: []step{
		{Exact, refuseSize, wasNotCutShort},
		{inFull, preferFewerHops, always},
		{inFull, preferForwarding, hasCablesToday},
	}},
}

func scheduleFor(p *problem.Problem) []phase {
	if p.ByPrice {
		return scheduleByPrice
	}
	return schedule
}

func always(*job, *stage.Stage) bool        { return true }
func hasNoTree(j *job, _ *stage.Stage) bool { return j.Best().Tree == nil }
func hasBudget(j *job, _ *stage.Stage) bool { return j.MaxNewLinks != nil || j.Gates.OnPrice() }

func not(when func(*job, *stage.Stage) bool) func(*job, *stage.Stage) bool {
	return func(j *job, s *stage.Stage) bool { return !when(j, s) }
}

func both(a, b func(*job, *stage.Stage) bool) func(*job, *stage.Stage) bool {
	return func(j *job, s *stage.Stage) bool { return a(j, s) && b(j, s) }
}
