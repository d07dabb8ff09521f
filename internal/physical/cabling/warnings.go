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
	return slices.Concat(w.loopWarnings(), w.failureWarnings())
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

// failureWarnings compares the finished network with today's, with each cable down in turn.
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
	var exposed []int
	for v, cutOff := range after.cutOff {
		if cutOff && !before.cutOff[v] && len(today.Arcs[v]) > 0 {
			exposed = append(exposed, v)
		}
	}
	if exposed != nil {
		remedy := " (--survive links keeps standby cables)"
		if w.terms.SurviveLinks {
			remedy = ""
		}
		warnings = append(warnings, lostProtection+words.ListOf(exposed, r.HostName)+", and today none can"+remedy)
	}
	if before.peak > 0 && routing.Exceeds(after.peak, before.peak) {
		warnings = append(warnings, fmt.Sprintf("with one cable down the peak is then %s (losing %s), and today %s",
			words.PercentBeside(after.peak, before.peak), r.LinkName(after.cause), words.PercentBeside(before.peak, after.peak)))
	}
	return warnings
}

// A fragility is the worst that any one failed cable does.
type fragility struct {
	cutOff []bool // by host
	peak   float64
	cause  network.Link
}

func fragilityOf(mesh *routing.Mesh) fragility {
	f := fragility{cutOff: make([]bool, mesh.N)}
	survey := bridging.FailEachCable(context.Background(), mesh, func(_ int, cutOff []int, _ []float64) {
		for _, v := range cutOff {
			f.cutOff[v] = true
		}
	})
	for cable, outcome := range survey.Outcomes {
		if outcome.Peak > f.peak {
			f.peak, f.cause = outcome.Peak, mesh.Cables[cable]
		}
	}
	return f
}
