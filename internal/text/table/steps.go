package table

import (
	"cmp"
	"math"
	"time"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
)

// maxSteps bounds a series of few pairs, whose steps' names take more room than its amounts.
const maxSteps = 1_000_000

// steps cuts time into equal steps, so that flow records become a series. Step n starts
// n lengths after the time 0, so that steps of five minutes start at 09:00 and 09:05.
type steps struct {
	length     float64 // in seconds
	snapshotOf map[int64]int32
	snapshots  int32 // how many were handed out, to steps or to untimed
}

// untimed is the accumulator's snapshot for traffic that belongs to no step.
const untimed = 0

func newSteps(every time.Duration) *steps {
	return &steps{length: every.Seconds(), snapshotOf: map[int64]int32{}, snapshots: untimed + 1}
}

// over returns the first and the last step that an interval reaches into.
func (s *steps) over(time interval) (first, last int64) {
	first = int64(math.Floor(time.start / s.length))
	return first, max(first, int64(math.Ceil(time.end/s.length))-1)
}

// part returns as much of an interval as lies in a step.
func (s *steps) part(time interval, step int64) interval {
	return interval{max(time.start, float64(step)*s.length), min(time.end, float64(step+1)*s.length)}
}

// snapshot returns the accumulator's index for a step. Records come in any order, and so do these.
func (s *steps) snapshot(step int64) int32 {
	i, known := s.snapshotOf[step]
	if !known {
		i = s.snapshots
		s.snapshotOf[step] = i
		s.snapshots++
	}
	return i
}

// fit reports whether a series of some pairs over an interval is within the limits.
func (s *steps) fit(pairs int, time interval) bool {
	first, last := s.over(time)
	count := last - first + 1
	return count <= maxSteps && count*int64(pairs) <= maxSamples
}

// stepThatFits returns the shortest round step that is within the limits.
func stepThatFits(pairs int, whole interval) float64 {
	const minute, hour, day = 60, 3600, 86400
	round := []float64{1, 10, minute, 5 * minute, 15 * minute, 30 * minute, hour, 2 * hour, 6 * hour, 12 * hour}
	for _, length := range round {
		if (&steps{length: length}).fit(pairs, whole) {
			return length
		}
	}
	s := steps{length: day}
	for !s.fit(pairs, whole) {
		s.length *= 2
	}
	return s.length
}

// spread enters an amount in each step of its time, at a constant rate.
func (l *list) spread(s observation) error {
	first, last := l.steps.over(s.time)
	for step := first; step <= last; step++ {
		piece := s
		piece.snapshot = l.steps.snapshot(step)
		if first < last {
			piece.time = l.steps.part(s.time, step)
			piece.value *= piece.time.length() / s.time.length()
		}
		if err := l.enterObservation(piece); err != nil {
			return err
		}
		s.rows = 0
	}
	return nil
}

// dropOversizedSteps drops the samples of a series that outgrows the limits. Reading goes on,
// because the error can name a step that fits only when all records are known.
func (l *list) dropOversizedSteps() {
	if l.steps != nil && l.keepsSamples && !l.steps.fit(len(l.Flows), l.span.whole) {
		l.dropSamples()
	}
}

// layOutSteps turns the accumulator's samples into the series, in the order of time.
func (l *list) layOutSteps() error {
	s, bin, whole := l.steps, l.span.bin(), l.span.whole
	whole.end += bin
	switch {
	case l.Seconds == 0:
		return l.errorAt(nil, 0,
			"--every needs records with times, and these have none that span any; "+
				"name their start with --columns time=NAME, or give --over for a mean")
	case !s.fit(len(l.Flows), whole) || !l.keepsSamples:
		return l.errorAt(nil, 0, "steps of %s are too many for %s over %s "+
			"(the limits are %d pairs times steps, and %d steps); use --every %s",
			durationText(s.length), words.Count(len(l.Flows), "pair"), durationText(whole.length()), maxSamples, maxSteps,
			durationText(stepThatFits(len(l.Flows), whole)))
	case math.Abs(math.Remainder(s.length, cmp.Or(bin, s.length))) > negligible*s.length:
		return l.errorAt(nil, 0, "each record holds %s of traffic; use --every %[1]s, or a multiple", durationText(bin))
	}
	first, last := s.over(whole)
	if _, isUsed := s.snapshotOf[last+1]; isUsed { // by a record of one instant, at the very end
		last++
	}
	snapshots, covered := make([]int32, last-first+1), make([]float64, last-first+1)
	for i := range snapshots {
		step := first + int64(i)
		snapshots[i], covered[i] = s.snapshot(step), s.part(whole, step).length()
		l.Times = append(l.Times, l.clocks[0].label(float64(step)*s.length))
	}
	for flow, samples := range l.Samples {
		l.Samples[flow] = l.ratesOf(grown(samples, int(s.snapshots)), l.Flows[flow].Amount, snapshots, covered)
	}
	from, to := s.over(l.span.busy())
	l.Stepped, l.BusySteps = true, [2]int{int(from - first), int(to-first) + 1}
	return nil
}

// ratesOf returns, for each step, what a flow would send in the table's Seconds at that
// step's rate. covered says how much of each step lies within the records' span.
func (l *list) ratesOf(samples []float64, total float64, snapshots []int32, covered []float64) []float64 {
	rates, unplaced := make([]float64, len(snapshots)), total
	for i, snapshot := range snapshots {
		traffic, seconds := samples[snapshot], covered[i]
		unplaced -= traffic
		// The first and the last step are covered only in part. Alone they would be diluted
		// by time that was not measured, or be mere instants, so a neighbour fills them up.
		neighbour := i - 1
		if i == 0 {
			neighbour = 1
		}
		if neighbour < len(snapshots) && covered[neighbour] > 0 {
			fill := min(l.steps.length-seconds, covered[neighbour])
			traffic, seconds = traffic+samples[snapshots[neighbour]]*fill/covered[neighbour], seconds+fill
		}
		rates[i] = traffic / seconds * l.Seconds
	}
	if unplaced > 1e-9*total { // the records without a time flow all the while
		for i := range rates {
			rates[i] += unplaced
		}
	}
	return rates
}
