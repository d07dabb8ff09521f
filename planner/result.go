package planner

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Proof says why no tree is cheaper than a plan.
type Proof string

const (
	// Unproven marks the best tree found.
	Unproven Proof = ""
	// ByTheorem means that the plan costs what T* does, and the paper's theorem applies.
	ByTheorem Proof = "theorem"
	// ByGomoryHu means that it costs what the best tree without limits does.
	ByGomoryHu Proof = "gomory-hu"
	// ByExhaustion means that an exact method ruled out every other tree.
	ByExhaustion Proof = "exhaustive"
	// ByBound means that it meets a lower bound.
	ByBound Proof = "bound"
)

// A Link is a link of a tree. Its hosts are given by rank: they are indexes in the Hosts of
// Result.Network, and not of the network that was planned. Result.Names gives their names.
type Link struct {
	Parent, Child int
	Load          float64 // the traffic that crosses it, both directions together
	Existing      bool    // today's network has it
	Down, Up      float64 // the load towards the child, and towards the parent
}

// A Tree is a spanning tree with its figures.
type Tree struct {
	// Links go level by level from rank 0. In a plan, the further legs of the bonds to a
	// stack follow the tree's links; their Parent and Child are just their two ends.
	Links    []Link
	Cost     float64 // Σ traffic·g(hops) over unordered pairs, or Σ traffic × length or delay, or the price
	MeanHops float64 // weighted by traffic; 0 without traffic
}

// Usage is how full a link of a plan is.
type Usage struct {
	Rate        float64 // of its cables together, from parent to child; 0 if unknown
	BackRate    float64 // from child to parent; 0 if it is the same
	Judged      bool    // Utilization is known
	Utilization float64 // of the busier direction; 0.8 is 80%
	Time        string  // the snapshot of a series at which it is so full
	// PeakDown and PeakUp are the loads that Utilization goes by: those of the Link,
	// or of a series those at its peak or percentile.
	PeakDown, PeakUp float64
}

// A Gate names a limit on a plan, as the audit names its finding.
type Gate string

// The gates.
const (
	GateUtilization Gate = "overload"
	GateLoad        Gate = "load"
	GateHops        Gate = "hops"
	GatePrice       Gate = "price"
	GateFailure     Gate = "failure-overload" // on utilisation, with a cable down
)

// A Miss is a link that is over a gate, or for GateHops the farthest pair. For GatePrice it has no Link.
type Miss struct {
	Gate         Gate
	Link         network.Link
	Value, Limit float64
	Unavoidable  bool         // every tree has it, at this link or at this host's only link
	Cause        network.Link // for GateFailure, the link that loses a cable
}

// A Shortfall is a host with several links that cannot carry its traffic in any tree.
type Shortfall struct {
	Host int
	// Needs is the least rate that one of its links must have to meet the gate on utilisation,
	// and Has is the highest that one can have.
	Needs, Has float64
}

// A Standby is a cable beside the tree, which spanning tree blocks until another fails.
type Standby struct {
	network.Link
	// Today and Candidate are its index in the network's Cables or Candidates, or −1.
	Today, Candidate int
	Rate             float64 // 0 if unknown
}

// Unprotected is a link whose one cable cuts off more than an end host.
type Unprotected struct {
	network.Link
	LostTraffic float64
}

// A Result is a plan.
type Result struct {
	// Network is the one that was planned, with its hosts in the order of their ranks.
	Network   *network.Ranked
	Objective Cost
	Options   Options // that it was made with
	Tree
	Usage []Usage // parallel to Links; nil if no rate is known

	Proof      Proof
	LowerBound float64 // no tree that meets the constraints costs less; equals Cost when proven

	// Misses lists where the plan is over a gate, the worst first. Such a plan is
	// the one that misses least, and is never called optimal.
	Misses []Miss
	// Shortfalls names the hosts that are proven to be a reason why no tree fits.
	Shortfalls []Shortfall
	// Standby and Unprotected are the outcome of Options.SurviveLinks.
	Standby     []Standby
	Unprotected []Unprotected // the most traffic first
	// NoneFits means that every tree is proven to miss a gate, or to be unprotected.
	NoneFits bool
	// RolesYielded means that the hosts' roles left no tree, and were set aside.
	RolesYielded bool

	Theorem   constraints.Certificate
	TStarCost float64
	IsTStar   bool
	// Pulled lists the hosts that T* places ahead of their rank, because the
	// traffic order alone would run out of ports.
	Pulled []int

	Warnings []string // whatever may change the answer, each as a clause

	Interrupted bool // the context ended first: this is the best tree so far
	TimedOut    bool // TimeLimit cut the work short

	laid *laidCables // nil in a Result that Plan did not make
}

// Names returns the names of a link's hosts.
func (r *Result) Names(l Link) (parent, child string) {
	return r.Network.Hosts[l.Parent].Name, r.Network.Hosts[l.Child].Name
}

// Optimal reports whether the plan is proven to be the cheapest tree that
// meets the constraints, to within network.Tolerance.
func (r *Result) Optimal() bool { return r.Proof != Unproven }

// MeetsGates reports whether the plan meets every gate that its Options set.
// Without MaxUtilization, an overload is no such miss. With it, some link must have a
// utilisation to judge.
func (r *Result) MeetsGates() bool {
	wasAsked := func(m Miss) bool { return m.Gate != GateUtilization || r.Options.MaxUtilization != nil }
	return len(r.Unprotected) == 0 && !slices.ContainsFunc(r.Misses, wasAsked) && !r.lacksUtilization()
}

// lacksUtilization reports whether a gate on utilisation was set that no link can be held to.
func (r *Result) lacksUtilization() bool {
	_, judged := r.Peak()
	gate := r.Options.MaxUtilization
	return gate != nil && !math.IsInf(*gate, 1) && !judged && len(r.Links) > 0
}

// Peak returns the highest utilisation, and whether any is judged.
func (r *Result) Peak() (peak float64, judged bool) {
	for _, u := range r.Usage {
		peak, judged = max(peak, u.Utilization), judged || u.Judged
	}
	return peak, judged
}
