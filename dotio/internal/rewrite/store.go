package rewrite

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/meaning"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Set adds an attribute at the top of the graph, unless its value is empty.
func (d *Draft) Set(name, value string) {
	if value != "" {
		d.Out.Root.Attrs = append(d.Out.Root.Attrs, dot.NewAttr(name, value))
	}
}

// StoreSettings stores how the network was read, and the cost.
func (d *Draft) StoreSettings(cost planner.Cost) {
	in := d.in
	d.Set(stored.Format, stored.Version)
	// A program's own function cannot be read back, so its plan reopens in hops.
	if _, err := planner.ParseCost(cost.String(), 1); err == nil {
		d.Set(stored.Objective, cost.String())
	}
	if failures, ok := cost.Failures(); ok {
		d.Set(stored.FailureRatio, strconv.FormatFloat(failures.Ratio, 'g', -1, 64))
	}
	d.Set(stored.Source, string(in.Source))
	d.Set(stored.Unit, string(in.Unit))
	if in.Prefixed && in.Unit == amount.None {
		d.Set(stored.ImpliedUnit, string(amount.Rate))
	}
	if in.Over > 0 {
		d.Set(stored.Over, amount.Exact(in.Over))
	}
	if in.Snapshots > 0 {
		d.Set(stored.Snapshots, strconv.Itoa(in.Snapshots))
	}
	if in.CounterError != nil {
		d.Set(stored.CounterError, amount.Exact(*in.CounterError))
	}
	d.Set(stored.TrafficUnit, in.TrafficUnit)
	d.Set(stored.BandwidthUnit, in.BandwidthUnit)
	d.Set(stored.CapacityAttr, in.CapacityAttr)
	if in.TrafficAttr != "traffic" {
		d.Set(stored.TrafficAttr, in.TrafficAttr)
	}
	if price := in.Network.LinkPrice; price != nil {
		d.Set(stored.LinkPrice, amount.ExactPrice(*price, in.Network.Currency))
	}
	d.Set(stored.Ignore, stored.List(in.Ignored))
	if policy := in.Network.Policy(); policy != network.AnyLinks || in.Network.NewLinks != "" {
		d.Set(stored.Links, string(policy))
	}
	if in.IgnoreRoles {
		d.Set(stored.Roles, "ignore")
	}
	d.Set(stored.RolePairs, stored.Pairs(fit.RolePairs(in.Network)))
}

// StoreHosts stores each host's figures, its traffic and rules, and the
// candidates that are not built. degrees and speeds are by rank; speeds may be nil.
func (d *Draft) StoreHosts(degrees []int, speeds []fit.Ports, built map[int32]bool) {
	in := d.in
	hosts := &stored.Hosts{Ranked: d.ranked, Degrees: degrees, Extra: map[stored.Entry][]string{},
		WithVolumes: in.Source == meaning.SourceFile && d.ranked.Traffic.Volumes != nil}
	if in.GrownBy != 0 { // stored traffic is as it was given, or it would grow again when it is read
		hosts.Ranked = new(*d.ranked)
		hosts.Traffic = d.ranked.Traffic.Scaled(1 / in.GrownBy)
	}
	add := func(rank int, list string, words ...string) {
		entry := stored.Entry{Host: rank, List: list}
		hosts.Extra[entry] = append(hosts.Extra[entry], words...)
	}
	for i, c := range d.ranked.Candidates {
		if !built[int32(i)] {
			add(c.A, stored.Candidates, d.candidateWord(int32(i)))
		}
	}
	for entry, words := range in.Dormant {
		add(d.rankOf[entry.Host], entry.List, words...)
	}
	for rank, ports := range speeds {
		if facts := d.ranked.FactsOf(rank); facts.Speeds != nil && !facts.SpeedsAssumed {
			continue
		}
		for _, g := range ports {
			add(rank, stored.Speeds, strconv.Itoa(g.Count)+"x"+strings.ReplaceAll(d.rateText(g.Speed), " ", ""))
		}
	}
	d.Out.NodeData = func(node int, attrs []dot.Attr) []dot.Attr {
		host := in.HostOf[node]
		if host < 0 {
			return attrs
		}
		if name := in.Network.Hosts[host].Name; name != "" && (d.relabelled || d.Out.Nodes[node].Text != name) {
			attrs = append(attrs, dot.NewAttr(stored.Name, name))
		}
		return hosts.Append(attrs, d.rankOf[host])
	}
}

// StoreTransit marks the hosts that a plan lets forward against their role, so that whoever
// reads the plan lets them too. It must follow StoreHosts.
func (d *Draft) StoreTransit(degrees []int) {
	data := d.Out.NodeData
	d.Out.NodeData = func(node int, attrs []dot.Attr) []dot.Attr {
		if host := d.in.HostOf[node]; host >= 0 && d.in.Network.Hosts[host].NoTransit {
			if rank := d.rankOf[host]; !d.ranked.Hosts[rank].NoTransit && degrees[rank] > 1 {
				attrs = append(attrs, dot.NewAttr("transit", "true"))
			}
		}
		return data(node, attrs)
	}
}

func (d *Draft) candidateWord(i int32) string {
	c := d.ranked.Candidates[i]
	e := d.Edge(Cable{Ends: c.Sockets(), Origin: fit.Origin{Today: fit.None, Candidate: i}})
	attrs := slices.DeleteFunc(e.Flat(), func(a dot.Attr) bool { return strings.EqualFold(a.Name, "forbid") })
	return stored.EdgeWord(d.ranked.Hosts[c.B].Name, append(attrs, dot.NewAttr("candidate", "true")))
}
