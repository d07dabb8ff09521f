package cabling

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// Warnings lists the harm that the work may do, each as a clause.
func (w *Work) Warnings() []string { return w.warnings() }

const lostProtection = "the plan loses redundancy: one failed cable can then cut off "

// LosesProtection reports whether the Warnings name a host that a failed cable can cut off afterwards, and not today.
func (w *Work) LosesProtection() bool {
	return slices.ContainsFunc(w.Warnings(), func(warning string) bool { return strings.HasPrefix(warning, lostProtection) })
}

func (w *Work) listWarnings() []string {
	if len(w.Model.Cables) == 0 {
		return nil
	}
	return slices.Concat(w.loopWarnings(), w.failureWarnings(), w.stackWarnings())
}

func (w *Work) stackWarnings() []string {
	if !w.Model.HasStacks() {
		return nil
	}
	mesh := w.Settings().After
	return bridging.StackWarnings(mesh, mesh.JudgedLoads(context.Background()), w.terms.Gate, w.terms.SurviveLinks)
}

// showsSpanningTree reports whether anything says that the network runs it.
func showsSpanningTree(n *network.Network) bool {
	hasPriority := func(f *network.HostFacts) bool { return f != nil && f.STPPriority != nil }
	hasCost := func(f *network.CableFacts) bool { return f != nil && (f.STPCost > 0 || f.Blocked || f.Standby) }
	return n.Routing == "stp" || n.Routing == "" &&
		(n.PathCosts != "" || slices.ContainsFunc(n.HostFacts, hasPriority) || slices.ContainsFunc(n.CableFacts, hasCost))
}

// loopWarnings says what is not known of spanning tree, where the work depends on it.
func (w *Work) loopWarnings() (warnings []string) {
	r := w.Model.Ranked
	if !showsSpanningTree(&r.Network) {
		if first := slices.IndexFunc(w.changes(), func(s Step) bool { return s.Loop }); first >= 0 {
			warnings = append(warnings, fmt.Sprintf("plugging %s closes a loop, and the file shows no sign of spanning tree; "+
				"see that it runs, or first unplug another cable of each loop (routing=stp in the graph says that it does)",
				r.LinkName(w.changes()[first].Cable.Link)))
		}
	}
	if !w.HasLoops() {
		return warnings
	}
	s := w.Settings()
	if s.RootIsGuessed && s.HasSpares() {
		warnings = append(warnings, fmt.Sprintf("today's root of spanning tree is unknown, so the settings make %s the root, "+
			"and the tree may form anew; set stp_priority on the real one", r.HostName(s.Root)))
	}
	return append(warnings, s.After.STPWarnings()...)
}

// failureWarnings compares the finished network with today's, with each cable and switch down in turn.
// It leaves out a network that is too large to do that at once.
func (w *Work) failureWarnings() (warnings []string) {
	const affordableWork = 1e9
	r, protocol := w.Model.Ranked, routing.STP
	if bridging.SurveyWork(r) > affordableWork {
		return nil
	}
	if _, parts := network.Parts(len(r.Hosts), r.Cables); len(r.Cables) == len(r.Hosts)-parts || w.IsIdle() {
		return nil // today no cable stands in for another, or all stays as it is
	}
	if r.Routing == "ecmp" || !showsSpanningTree(&r.Network) && !w.HasLoops() {
		protocol = routing.ECMP
	}
	today := routing.New(r, protocol)
	before, after := fragilityOf(today), fragilityOf(w.Settings().After)
	if exposed := newlyExposed(today, before.byCable, after.byCable); exposed != nil {
		remedy := " (--survive links keeps standby cables)"
		if w.terms.SurviveLinks {
			remedy = ""
		}
		warnings = append(warnings, lostProtection+words.ListOf(exposed, r.HostName)+", and today none can"+remedy)
	} else if exposed := newlyExposed(today, before.byHost, after.byHost); exposed != nil {
		warnings = append(warnings, "the plan loses redundancy: one failed switch can then cut off "+
			words.ListOf(exposed, r.HostName)+", and today none can (keep=true on their cables holds them in place)")
	}
	if before.peak > 0 && routing.Exceeds(after.peak, before.peak) {
		warnings = append(warnings, fmt.Sprintf("with one cable down the peak is then %s (losing %s), and today %s",
			words.PercentBeside(after.peak, before.peak), r.LinkName(after.cause), words.PercentBeside(before.peak, after.peak)))
	}
	return warnings
}

// newlyExposed lists the hosts that have a cable today, and that a failure cuts off only afterwards.
func newlyExposed(today *routing.Mesh, before, after []bool) (hosts []int) {
	for v, cutOff := range after {
		if cutOff && !before[v] && len(today.Arcs[v]) > 0 {
			hosts = append(hosts, v)
		}
	}
	return hosts
}

// A fragility is the worst that any one failure does.
type fragility struct {
	byCable, byHost []bool // the hosts that one failed cable, or one other host, cuts off
	peak            float64
	cause           network.Link // the failed cable that gives the peak
}

func fragilityOf(mesh *routing.Mesh) fragility {
	ctx, f := context.Background(), fragility{byCable: make([]bool, mesh.N), byHost: make([]bool, mesh.N)}
	mark := func(marks []bool) routing.Watcher {
		return func(_ int, cutOff []int, _ []float64) {
			for _, v := range cutOff {
				marks[v] = true
			}
		}
	}
	var switches []routing.Failure
	for v := range mesh.N {
		if !mesh.IsEndHost(v) {
			switches = append(switches, routing.Failure{Hosts: []int{v}})
		}
	}
	mesh.Survey(ctx, switches, func(float64) {}, mark(f.byHost))
	survey := bridging.FailEachCable(ctx, mesh, mark(f.byCable))
	for cable, outcome := range survey.Outcomes {
		if outcome.Peak > f.peak {
			f.peak, f.cause = outcome.Peak, mesh.Cables[cable]
		}
	}
	return f
}
