package audit

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// Headroom says how much all traffic can grow before the first link is full.
type Headroom struct {
	// Growth is a ratio: 0.17 is room for 17% more. It is negative if the link is past the Limit.
	Growth float64
	Limit  float64 // the gate on utilisation, or 1 if there is none
	Link   *Link   // the one that fills first
	Cause  string  // the failure under which it does; empty if it takes none
}

// Headroom returns the room for growth, under the failures of Options.Survive too. It is nil
// if no link that is judged carries traffic. No path depends on a load, so the figure is exact.
func (r *Report) Headroom() *Headroom {
	h, peak := Headroom{Limit: r.MaxUtilization}, 0.0
	if math.IsInf(h.Limit, 1) {
		h.Limit = 1
	}
	if l := r.Fullest(); l != nil {
		h.Link, peak = l, l.Utilization
	}
	if l := r.FullestAfterFailure(); l != nil && routing.Exceeds(l.WorstUtilization, peak) {
		h.Link, h.Cause, peak = l, l.WorstCause, l.WorstUtilization
	}
	if peak == 0 {
		return nil
	}
	if routing.Exceeds(peak, h.Limit) || routing.Exceeds(h.Limit, peak) { // else the gate is just met, whatever the rounding
		h.Growth = routing.Rounded(h.Limit/peak - 1)
	}
	return &h
}
