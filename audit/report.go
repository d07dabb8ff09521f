package audit

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Report is the outcome of an audit.
type Report struct {
	Network   *network.Ranked
	Objective planner.Cost
	Findings  []Finding
	Notes     []string // what was assumed or left out on the way
	Warnings  []string // whatever may change the verdict, each as a clause
	Measurement
	Links  []Link
	Cables []Cable // parallel to Network.Cables

	Routing        Routing
	MaxUtilization float64  // the gate; +Inf if there is none
	Down           []string // what Options.Fail took down
	DownHosts      []int
	Spanning       *Spanning // nil unless the routing is STP
	// Outcomes has an entry for each thing that failed in turn, the worst first.
	// It is nil unless Options.Survive asked for any.
	Outcomes []Outcome
	Baseline *Comparison // nil without Options.Baseline

	// Best is the best tree for the same constraints. If there is none, it is
	// nil and NoBest says why. Both are nil if Options.SkipBestOfMesh left it out.
	Best   *planner.Result
	NoBest error
	// Gap is Cost/Best.Cost − 1, or 0 if both are 0. It is NaN if either is
	// missing, or only Best.Cost is 0.
	Gap float64

	Risks        []Risk
	SinglePoints []SinglePoint      // worst first
	Suggestions  []planner.Rewiring // for a tree: alternatives, best first
}

// Pass reports whether there is no finding, but for those that the baseline had.
func (r *Report) Pass() bool {
	return !slices.ContainsFunc(r.Findings, func(f Finding) bool { return !f.InBaseline })
}

// Fullest returns the link with the highest utilisation, or nil if none is judged.
func (r *Report) Fullest() *Link {
	return r.highest(func(l *Link) (float64, bool) { return l.Utilization, l.Judged })
}

// FullestAfterFailure returns the link with the highest WorstUtilization, or nil.
func (r *Report) FullestAfterFailure() *Link {
	return r.highest(func(l *Link) (float64, bool) { return l.WorstUtilization, l.WorstCause != "" })
}

func (r *Report) highest(figure func(*Link) (value float64, known bool)) (highest *Link) {
	most := -1.0
	for i := range r.Links {
		if value, known := figure(&r.Links[i]); known && value > most {
			highest, most = &r.Links[i], value
		}
	}
	return highest
}

// A Failure is the hosts, by rank, and the cables, by index in Network.Cables, that are down together.
type Failure struct {
	Hosts, Cables []int
	Name          string // for a sentence: its Cause, or "one cable of" that
}

// An Outcome is the state after one cable, host or group has failed.
type Outcome struct {
	Kind    string // "cable", "host" or "srlg"
	Cause   string // its name
	Failure *Failure
	// Fullest is the index in Links of the fullest, or −1 if none is judged.
	Fullest         int
	PeakUtilization float64
	// Stranded is the traffic that loses its path. A failed host's own is not.
	Stranded    float64
	CutOff      int   // hosts that lose the main part of the network
	CutOffHosts []int // up to 20 of them
	// Expected means that all those are end hosts behind their only cable or switch.
	Expected bool
}

// A Risk is the probability that a request, drawn by traffic, finds no path
// when K hosts and cables have failed.
type Risk struct {
	K           int
	Probability float64
	Exact       bool
	StdError    float64 // of an estimate
}

// A SinglePoint is a host or a lone cable whose failure cuts other hosts off.
type SinglePoint struct {
	Hosts       []int   // the host, or the cable's two ends
	LostTraffic float64 // a failed host's own included
	CutOff      int     // hosts that lose the largest part that is left
	CutOffHosts []int   // up to 20 of them
}
