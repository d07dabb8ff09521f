package audit

import (
	"cmp"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Link joins two hosts by one or more cables.
type Link struct {
	network.Link
	Cables int
	Load   float64 // on all its cables, both directions together
	// Reversed means that the network lists it from B to A.
	Reversed bool

	LoadAB, LoadBA float64
	// PeakAB and PeakBA are the loads that Utilization goes by: the same, or of a
	// series those at its peak or percentile.
	PeakAB, PeakBA float64
	Rate           float64 // of the cables that carry, from A to B; 0 if unknown
	BackRate       float64 // from B to A; 0 if it does not differ
	Judged         bool    // Utilization is known
	Utilization    float64 // of the fuller direction; 0.8 is 80%
	Time           string  // the snapshot of a series at which it is so full

	Down      bool // Options.Fail took all its cables
	Blocked   bool // by spanning tree, or on standby at an end host
	BlockedAt int  // the host whose port it is

	// WorstUtilization is the highest under any of the Outcomes, and WorstCause
	// the Cause of that. It is empty if the link was never judged.
	WorstUtilization float64
	WorstCause       string
	WorstFailure     *Failure
}

// AsListed returns the link in the direction that the network lists it.
func (l Link) AsListed() network.Link {
	if l.Reversed {
		return network.Link{A: l.B, B: l.A}
	}
	return l.Link
}

// Fuller returns the hosts of the direction that Utilization goes by, and its load and rate.
func (l Link) Fuller() (from, to int, load, rate float64) {
	back := cmp.Or(l.BackRate, l.Rate)
	if l.PeakBA*cmp.Or(l.Rate, 1) > l.PeakAB*cmp.Or(back, 1) {
		return l.B, l.A, l.PeakBA, back
	}
	return l.A, l.B, l.PeakAB, l.Rate
}

// A Cable is what one cable of a link does.
type Cable struct {
	Link int     // its index in Links
	Load float64 // its share of that link's
	Down bool    // Options.Fail took it, or one of its hosts
	// Backup means that it carries nothing while the other cables of its link work: it is in
	// no bond with them, and slower, dearer or blocked.
	Backup bool
}

// Spanning is what the spanning tree protocol decided, beside Link.Blocked.
type Spanning struct {
	Roots []int // one for each connected set of bridges
	Ties  []Tie
}

// A Tie is a choice that only the hosts' names decided. On real switches their
// addresses do.
type Tie struct {
	Host          int // whose uplink it is; −1 for the election of a root
	Chosen, Other int
}
