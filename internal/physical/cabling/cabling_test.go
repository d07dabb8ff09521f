package cabling_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

// Packages planner and dotio carry out the work on random networks.

// moveC returns the work that takes c from b to a, in the line a -- b -- c with named ports.
func moveC(t *testing.T, portsOfC int) *cabling.Work {
	r := testnet.Rank(t, &network.Network{
		Hosts:      []network.Host{{Name: "a", Limit: 3}, {Name: "b", Limit: 3}, {Name: "c", Limit: portsOfC}},
		Cables:     []network.Link{{A: 0, B: 1}, {A: 1, B: 2}},
		CableFacts: []*network.CableFacts{{APort: "a1", BPort: "b1"}, {APort: "b2", BPort: "c1"}},
		Forbid:     []network.Link{{A: 1, B: 2}},
		Traffic:    network.Traffic{Pairs: []network.Demand{{A: 0, B: 1, Amount: 9}, {A: 0, B: 2, Amount: 5}}},
	})
	tree := routing.Tree{-1, 0, 0}
	layout := fit.New(r, fit.TermsOf(nil, "", nil)).LayLoads(tree, tree.Flows(&r.Traffic))
	return cabling.Of(layout, cabling.Terms{Gate: math.Inf(1)})
}

func describe(w *cabling.Work) (steps []string) {
	for _, s := range w.Steps() {
		ends := s.Cable.Sockets()
		a, b := w.Model.SocketName(ends[0]), w.Model.SocketName(ends[1])
		steps = append(steps, fmt.Sprintf("%s %s %s %g", s.Action, a, b, s.Stranded))
	}
	return steps
}

func TestAHostWithOnePortIsCutOffMeanwhile(t *testing.T) {
	w := moveC(t, 1)
	got, want := describe(w), []string{"unplug b:b2 c:c1 5", "plug a c:c1 0"}
	if !slices.Equal(got, want) || w.Warnings() != nil {
		t.Errorf("%q with the warnings %q, want %q", got, w.Warnings(), want)
	}
}

func TestAFreePortMakesBeforeItBreaks(t *testing.T) {
	w := moveC(t, 2)
	if got, want := describe(w), []string{"plug a c 0", "unplug b:b2 c:c1 0"}; !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
	if warnings := w.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "a -- c closes a loop") {
		t.Errorf("nothing shows that spanning tree runs, but the warnings are %q", warnings)
	}
}
