package meaning_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/dotio/internal/meaning"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

func read(t *testing.T, text string, o meaning.Options) *meaning.Reading {
	t.Helper()
	file, err := source.Read(strings.NewReader(text), "net.dot")
	if err != nil {
		t.Fatal(err)
	}
	graphs, err := dot.Parse(file, dot.Presets{})
	if err != nil {
		t.Fatal(err)
	}
	readings, err := meaning.Read(graphs, o)
	if err != nil {
		t.Fatal(err)
	}
	return readings[0]
}

func TestTheFactsOfCables(t *testing.T) {
	type facts = network.CableFacts
	for edges, want := range map[string][]facts{
		`a -> b [speed="100M/20M"]`:                    {{Rate: 1e8, BackRate: 2e7}},
		`a -> b [speed="2x10G"]`:                       {{Rate: 2e10}},
		`a -> b [metric="10/100"]`:                     {{Metric: 10, BackMetric: 100}},
		`a -> b [metric=3]; b -> a [metric=7]`:         {{Metric: 3, BackMetric: 7}},
		`a -> b [speed="1G"]; b -> a [speed="50M"]`:    {{Rate: 1e9, BackRate: 5e7}},
		`a -> b [delay="2ms", length="3 km"]`:          {{Delay: new(2e-3), Length: new(3e3)}},
		`a -> b [bond=false]; a -> b`:                  {{}, {Bond: new(false)}},
		`a:"Gi0/1" -> b; a:"gigabitethernet0/1" -> b`:  {{APort: "gigabitethernet0/1"}},
		`a:"Gi0/1" -> b; a:"TenGigabitEthernet0/1"->b`: {{APort: "Gi0/1"}, {APort: "TenGigabitEthernet0/1"}},
	} {
		net := read(t, "digraph {"+edges+"}", meaning.Options{}).Network
		var got []facts
		for i := range net.Cables {
			got = append(got, net.Cable(i).CableFacts)
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v, want %+v", edges, got, want)
		}
	}
}

func TestTheFactsOfHosts(t *testing.T) {
	net := read(t, `graph { routing=stp; path_costs=short;
		a [stack=pair, stp_priority="0x2000", Latitude=50, Longitude=8];
		a -- b; key [shape=none, label="Legend"] }`, meaning.Options{}).Network
	a := net.FactsOf(0)
	if len(net.Hosts) != 2 || a.Stack != "pair" || *a.STPPriority != 8192 || a.Place == nil {
		t.Errorf("the hosts are %+v, and the first has %+v", net.Hosts, a)
	}
	if net.Routing != "stp" || net.PathCosts != network.ShortCosts {
		t.Errorf("the routing is %q with %q costs", net.Routing, net.PathCosts)
	}
}

func TestWhatMayChangeTheAnswerIsAWarning(t *testing.T) {
	const traffic = `a -- c [link=false, traffic="1G"]`
	for text, want := range map[string]string{
		`a -- b -- c -- a [ospf_cost=5];` + traffic: "rename it to metric",
		`a -- b -- c`: "no traffic given",
		`b [role="patch panel"]; a -- b -- c;` + traffic: "a patch panel switches nothing",
		`a -- b -- c [label="10G"];` + traffic:           "--bandwidth-attr label",
	} {
		r := read(t, "graph {"+text+"}", meaning.Options{})
		if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, want) }) {
			t.Errorf("%s warns %q, and not of %q", text, r.Warnings, want)
		}
	}
}
