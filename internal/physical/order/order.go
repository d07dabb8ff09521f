// Package order puts changes of cable in the order that strands the least traffic, summed
// over the steps. It takes spanning tree for granted: traffic has a path whenever the
// cables that are plugged give it one.
package order

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/helper/unionfind"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Change plugs or unplugs one cable.
type Change struct {
	network.Link
	Plug bool
	// Holds lists what the cable takes while it is plugged, such as a port, as indexes
	// in Job.Free. The scarcer kinds come first.
	Holds []int
}

// A Job is some changes to a network. With all its cables unplugged, there must be
// room to plug the others.
type Job struct {
	Network *network.Ranked // its own cables do not count
	Staying []network.Link
	Changes []Change
	Free    []int // how many are left at the start, of each thing that cables hold
}

// A Step is a change, and the state after it.
type Step struct {
	Change int // its index in the job
	State
}

// A State is what a step leaves.
type State struct {
	// Loop means that it joins two bridges which had a path already, and BreaksLoop
	// that it parts two which still have one.
	Loop, BreaksLoop bool
	// Stranded is the traffic that has no path, and StrandedBefore the same before the step.
	// Both are NaN if the job is too large to tell.
	Stranded, StrandedBefore float64
	// CutOff counts the hosts that have lost the main part of the network, and
	// CutOffHosts lists the first few. Those that never had it do not count.
	CutOff      int
	CutOffHosts []int
}

// MostChanges is the most that are put in order. Each is weighed against all the others.
const MostChanges = 5000

// Best returns the steps of a job. Their order is the best possible for up to 16 changes,
// and mostly for two dozen. Beyond that it is greedy. Of equal orders it takes the one that
// cuts off the fewest hosts, and then the one that plugs soonest.
func Best(job Job) []Step {
	if len(job.Changes) == 0 {
		return nil
	}
	if len(job.Changes) > MostChanges {
		return unordered(job)
	}
	s := newState(job)
	sequence, total := s.greedy()
	if better := s.exact(total); better != nil {
		sequence = better
	}
	return s.describe(sequence)
}

// unordered unplugs all and then plugs all.
func unordered(job Job) (steps []Step) {
	joined := unionfind.New(len(job.Network.Hosts))
	closesLoop := func(l network.Link) bool {
		if job.Network.IsEndHost(l.A) || job.Network.IsEndHost(l.B) {
			return false
		}
		closes := joined.Find(l.A) == joined.Find(l.B)
		joined.Union(l.A, l.B)
		return closes
	}
	for _, l := range job.Staying {
		closesLoop(l)
	}
	for _, plug := range []bool{false, true} {
		for i, c := range job.Changes {
			if c.Plug == plug {
				state := State{Loop: plug && closesLoop(c.Link), Stranded: math.NaN(), StrandedBefore: math.NaN()}
				steps = append(steps, Step{i, state})
			}
		}
	}
	return steps
}
