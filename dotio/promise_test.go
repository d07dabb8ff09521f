package dotio_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// switched returns a mesh with rates, bonds, candidates, end hosts and settings of
// spanning tree.
func switched(random *rand.Rand) string {
	n, text := 3+random.IntN(6), "graph {\n"
	choose := func(options ...string) string { return options[random.IntN(len(options))] }
	for v := range n {
		text += fmt.Sprintf("h%d [%s %s site=%s];\n", v,
			choose("ports=3", "ports=5", `ports="2x1G 2x10G"`, "", "", "ports=2 transit=false"),
			choose("", "", "", "stp_priority=4096", "stp_priority=0"), choose("A", "A", "B"))
	}
	tree := testnet.Tree(random, n)
	for i, l := range slices.Concat(tree, tree[:random.IntN(3)], testnet.Links(random, n, 0.3)) {
		text += fmt.Sprintf("h%d:p%d -- h%d:p%[2]d [%[4]s %s];\n", l.A, i, l.B,
			choose(`speed="1G"`, `speed="10G"`, `speed="10G"`, ""),
			choose("", "", "", "", "", "stp_cost=5", "stp_cost=900000", "candidate=true", "duplex=half", "keep=true", "metric=3"))
	}
	for _, l := range testnet.Links(random, n, 0.6) {
		text += fmt.Sprintf("h%d -- h%d [link=false, traffic=\"%d Mbps\"];\n", l.A, l.B, random.IntN(900))
	}
	return text + "}"
}

func TestAPlanThatMeetsItsGatesPassesItsAudit(t *testing.T) {
	passed := map[audit.Routing]int{}
	for seed, random := range testnet.Seeds(210) {
		text := switched(random)
		d := read(t, text, dotio.ReadOptions{})
		o := planner.Options{Effort: 0.002, SurviveLinks: seed%3 > 0, MaxUtilization: new([]float64{0.6, 1}[seed%2])}
		if seed%5 == 0 {
			o.MaxNewLinks, o.MaxHops = new(random.IntN(3)), new(4)
		}
		plan, err := planner.Plan(t.Context(), d.Network, o)
		if err != nil || !plan.MeetsGates() {
			continue
		}
		out, by := written(t, d, plan, dotio.WriteOptions{Plain: true}), audit.ECMP
		if len(plan.Standby) > 0 {
			by = audit.STP
		}
		back := read(t, out, dotio.ReadOptions{}).Network
		report, err := audit.Audit(t.Context(), back, audit.Options{Plan: planner.Options{Method: planner.TStar}, Routing: by,
			MaxUtilization: o.MaxUtilization, MaxHops: o.MaxHops, Survive: audit.Survive{Links: o.SurviveLinks}})
		if err != nil || !report.Pass() || !testnet.Close(report.Cost, plan.Cost) {
			t.Fatalf("seed %d: %v; the plan costs %v, and its audit %v with %+v\n%s\n%s", seed, err, plan.Cost,
				report.Cost, report.Findings, text, out)
		}
		passed[by]++
		for range 6 {
			wantTree(t, withAddresses(back, random), plan, out)
		}
	}
	if passed[audit.ECMP] < 20 || passed[audit.STP] < 20 {
		t.Errorf("too few plans meet their gates: %v", passed)
	}
}

func withAddresses(net *network.Network, random *rand.Rand) *network.Network {
	with := *net
	with.HostFacts = nil
	for v, address := range random.Perm(len(net.Hosts)) {
		facts := net.FactsOf(v)
		facts.MAC = fmt.Sprintf("%012x", address)
		with.HostFacts = append(with.HostFacts, &facts)
	}
	return &with
}

// wantTree has the bridges exchange their messages, and wants the plan's links up.
func wantTree(t *testing.T, net *network.Network, plan *planner.Result, text string) {
	host := func(rank int) int {
		return slices.IndexFunc(net.Hosts, func(h network.Host) bool { return h.Name == plan.Network.Hosts[rank].Name })
	}
	up := testnet.Route(net, true, nil, nil).Up
	for _, l := range plan.Links {
		if !up[host(l.Parent)][host(l.Child)] {
			t.Fatalf("the link from rank %d to %d blocks in\n%s", l.Parent, l.Child, text)
		}
	}
}
