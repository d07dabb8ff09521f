package cabling

import (
	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/order"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// An Action is what a step does.
type Action string

// The actions.
const (
	Plug      Action = "plug"
	Unplug    Action = "unplug"
	Configure Action = "configure"
)

// A Step is one piece of work, and the state of the network after it.
type Step struct {
	Action  Action
	Cable   *Cable  // that is plugged or unplugged
	Setting Setting // that is configured
	order.State
}

// A Setting is a bridge's priority, a segment's cost at both ends, or the port that an end host is to use.
type Setting struct {
	Kind     SettingKind
	Port     bridging.Port // of a priority, only its Bridge
	From, To float64
	// ForNewCable means that the ports have no cable yet, and so no setting worth restoring.
	ForNewCable bool
}

// A SettingKind says what is set.
type SettingKind string

// The kinds.
const (
	Priority SettingKind = "priority"
	Cost     SettingKind = "cost"
	Uplink   SettingKind = "uplink"
)

// Steps returns the work in the order that strands the least traffic. Settings are made while
// nobody is cut off: priorities first, a new cable's cost just before it is plugged, and the rest last.
func (w *Work) Steps() []Step { return w.steps() }

// IsIdle reports whether there is nothing to do, without putting anything in order.
func (w *Work) IsIdle() bool { return Added(w.inUse) == 0 && !w.Unplugs() && len(w.Steps()) == 0 }

// unorderedChanges lists the cables to unplug, and then those to plug.
func (w *Work) unorderedChanges() (steps []Step) {
	for i := range w.Removed {
		if !w.Removed[i].Spare {
			steps = append(steps, Step{Action: Unplug, Cable: &w.Removed[i]})
		}
	}
	for i := range w.inUse {
		if w.inUse[i].Added {
			steps = append(steps, Step{Action: Plug, Cable: &w.inUse[i]})
		}
	}
	return steps
}

// A resource is what a plugged cable holds: a named port, one of a host's fast ports, any port
// of a host, or, if it is to be moved, the cable itself.
type resource struct {
	portClass
	name  string
	cable int32
}

func (w *Work) resourcesOf(c *Cable) (held []resource) {
	for side, s := range c.Sockets() {
		if s.Port != "" {
			held = append(held, resource{portClass{host: s.Host}, s.Port, fit.None})
		}
		if class := c.class(side); class.speed > 0 && class.speed > w.Model.Ports[s.Host].Slowest() {
			held = append(held, resource{class, "", fit.None})
		}
		if w.Model.Hosts[s.Host].Limit != network.Unlimited {
			held = append(held, resource{portClass{host: s.Host}, "", fit.None})
		}
	}
	if c.Today != fit.None {
		held = append(held, resource{cable: c.Today})
	}
	return held
}

func (w *Work) supplyOf(r resource) int {
	switch {
	case r.name != "" || r.cable != fit.None:
		return 1
	case r.speed == 0:
		return w.Model.Hosts[r.host].Limit
	}
	return w.Model.Ports[r.host].Count(r.speed)
}

// orderChanges puts the changes of cable in order.
func (w *Work) orderChanges() []Step {
	changes, job := w.unorderedChanges(), order.Job{Network: w.Model.Ranked}
	if len(changes) == 0 {
		return nil
	}
	resourcesOf := w.resourcesOf
	if len(changes) > order.MostChanges { // they are then not ordered
		resourcesOf = func(*Cable) []resource { return nil }
	}
	indexOf := map[resource]int{}
	var freeAtLast []int
	for _, step := range changes {
		change := order.Change{Link: step.Cable.Link, Plug: step.Action == Plug}
		for _, r := range resourcesOf(step.Cable) {
			if _, seen := indexOf[r]; !seen {
				indexOf[r] = len(job.Free)
				job.Free, freeAtLast = append(job.Free, w.supplyOf(r)), append(freeAtLast, w.supplyOf(r))
			}
			change.Holds = append(change.Holds, indexOf[r])
			if change.Plug {
				freeAtLast[indexOf[r]]--
			} else {
				job.Free[indexOf[r]]--
			}
		}
		job.Changes = append(job.Changes, change)
	}
	for _, c := range w.PluggedAtLast() {
		if c.Added {
			continue
		}
		job.Staying = append(job.Staying, c.Link)
		for _, r := range resourcesOf(&c) {
			if i, changing := indexOf[r]; changing {
				job.Free[i], freeAtLast[i] = job.Free[i]-1, freeAtLast[i]-1
			}
		}
	}
	// Kept cables may need more fast ports than a host states. The job must still be possible.
	for i, free := range freeAtLast {
		job.Free[i] -= min(free, 0)
	}
	steps := make([]Step, len(changes))
	for i, step := range order.Best(job) {
		steps[i] = changes[step.Change]
		steps[i].State = step.State
	}
	return steps
}

// listSteps gives the settings their places among the changes of cable.
func (w *Work) listSteps() (steps []Step) {
	changes := w.changes()
	if !w.HasLoops() {
		return changes
	}
	pending, beforePlug, last := w.listSettings()
	var state order.State
	configure := func() {
		for _, setting := range pending {
			steps = append(steps, Step{Action: Configure, Setting: setting, State: order.State{Stranded: state.Stranded}})
		}
		pending = nil
	}
	for _, change := range changes {
		state.Stranded = change.StrandedBefore
		if change.Action == Plug {
			pending = append(pending, beforePlug[change.Cable]...)
		}
		if state.CutOff == 0 {
			configure()
		}
		steps, state = append(steps, change), change.State
	}
	pending = append(pending, last...)
	configure()
	return steps
}

// listSettings returns those that differ from today's, by when they are made.
func (w *Work) listSettings() (first []Setting, beforePlug map[*Cable][]Setting, last []Setting) {
	s, beforePlug := w.Settings(), map[*Cable][]Setting{}
	for _, v := range s.ChangedPriorities() {
		from := float64(routing.Priority(&w.Model.Network, v))
		first = append(first, Setting{Kind: Priority, Port: bridging.Port{Bridge: v}, From: from, To: float64(s.Priorities[v])})
	}
	stated, segments := s.Before.STPCosts(), s.Before.Segments()
	for _, segment := range s.ChangedCosts() {
		setting := Setting{Kind: Cost, Port: s.Port(segment, segments[segment].A), From: stated[segment], To: s.Costs[segment]}
		cables := segments[segment].Cables
		if i := s.Before.CableIndex[cables[0]]; len(cables) == 1 && i < len(w.inUse) && w.inUse[i].Added {
			setting.ForNewCable = true
			beforePlug[&w.inUse[i]] = []Setting{setting}
		} else {
			last = append(last, setting)
		}
	}
	for _, port := range w.ChangedUplinks() {
		last = append(last, Setting{Kind: Uplink, Port: port})
	}
	return first, beforePlug, last
}
