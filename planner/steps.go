package planner

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
)

// An Action is what a step does.
type Action string

// The actions.
const (
	Plug      = Action(cabling.Plug)      // "plug"
	Unplug    = Action(cabling.Unplug)    // "unplug"
	Configure = Action(cabling.Configure) // "configure"
)

// A Step is one piece of the work that leads from today's network to a plan.
type Step struct {
	Action Action
	// Cable is the one that is plugged or unplugged, or whose ports are configured. For a bond
	// it is the first, and for a bridge's priority it has only A.
	Cable Cable
	// Setting is what Configure sets to Value: a bridge's "priority", the "cost" at both ends
	// of the cable, or the "uplink" that the end host A is to use.
	Setting string
	Value   int

	// Stranded is the traffic that has no path after the step. It is NaN where the changes
	// are too many to put in order.
	Stranded    float64
	CutOff      int      // the hosts that have lost the main part of the network
	CutOffHosts []string // up to 20 of them
	Loop        bool     // it closes a loop, which needs spanning tree running
}

// Steps returns the work in the order that strands the least traffic, summed over the steps.
// That order is the best possible for up to 16 cables to plug or unplug. To go back, undo
// the steps from the last to the first.
func (r *Result) Steps() []Step {
	work, hosts := r.Work(), r.Network.Hosts
	steps := make([]Step, len(work.Steps()))
	for i, s := range work.Steps() {
		step := Step{Action: Action(s.Action), Setting: string(s.Setting.Kind), Value: int(s.Setting.To),
			Stranded: s.Stranded, CutOff: s.CutOff, Loop: s.Loop}
		for _, v := range s.CutOffHosts {
			step.CutOffHosts = append(step.CutOffHosts, hosts[v].Name)
		}
		switch {
		case s.Cable != nil:
			step.Cable = named(work, *s.Cable)
		case s.Setting.Kind == cabling.Priority:
			step.Cable.A = hosts[s.Setting.Port.Bridge].Name
		default:
			near, far := s.Setting.Port.Sockets[0], work.Settings().Far(s.Setting.Port).Sockets[0]
			step.Cable = Cable{A: hosts[near.Host].Name, B: hosts[far.Host].Name, APort: near.Port, BPort: far.Port}
		}
		steps[i] = step
	}
	return steps
}

// WorkWarnings lists the harm that carrying out the plan may do, each as a clause: protection
// that is lost, and loops where spanning tree may not be running.
func (r *Result) WorkWarnings() []string { return slices.Clone(r.Work().Warnings()) }

func named(work *cabling.Work, c cabling.Cable) Cable {
	hosts := work.Model.Hosts
	return Cable{A: hosts[c.A].Name, B: hosts[c.B].Name, APort: c.Port(0), BPort: c.Port(1), Rate: c.Rate, Added: c.Added,
		Price: work.Model.NewPrice(c.Origin)}
}
