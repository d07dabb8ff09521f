package main

import (
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A polledEstate is switches of 50 ports each. Those that no cable uses carry the switch's own traffic.
type polledEstate struct {
	switches int
	// Each switch has uplinks to so many earlier ones, of the first tenth.
	uplinks int
}

func (e polledEstate) network() (*network.Ranked, error) {
	random, net := rand.New(rand.NewPCG(1, 1)), &network.Network{}
	sizes := make([]float64, e.switches)
	for v := range sizes {
		net.Hosts, sizes[v] = append(net.Hosts, network.Host{Name: fmt.Sprint("sw", v)}), random.ExpFloat64()
		above := random.Perm(min(v, e.switches/10))
		for _, u := range above[:min(len(above), e.uplinks)] {
			net.Cables = append(net.Cables, network.Link{A: u, B: v})
		}
		for u := range v {
			amount := 1e5 * sizes[u] * sizes[v] * random.ExpFloat64()
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: u, B: v, Amount: amount})
		}
	}
	return net.Rank()
}

// polledFiles writes an estate's diagram and its counters, and returns their paths.
func (b *bench) polledFiles(e polledEstate) (diagram, counters string, err error) {
	const portsEach = 50
	r, err := e.network()
	if err != nil {
		return "", "", err
	}
	diagram, err = b.generate("polled.dot", func(w io.Writer, _ *rand.Rand) {
		fmt.Fprintln(w, "graph {")
		for _, l := range r.Cables {
			fmt.Fprintf(w, "%s:to%d -- %s:to%d;\n", r.Hosts[l.A].Name, l.B, r.Hosts[l.B].Name, l.A)
		}
		fmt.Fprintln(w, "}")
	})
	if err != nil {
		return "", "", err
	}
	arcs := routing.New(r, routing.ECMP).Arcs
	counters, err = b.generate("polled.csv", func(w io.Writer, _ *rand.Rand) {
		fmt.Fprintln(w, "hostname,ifName,ifSpeed,ifInOctets_rate,ifOutOctets_rate")
		for _, p := range noisyCounters(r) {
			parts := 1
			if p.Peer == nil {
				parts = max(portsEach-len(arcs[p.Host]), 1)
			}
			for i := range parts {
				name := either(p.Peer == nil, fmt.Sprint("Gi1/0/", i), p.Name)
				fmt.Fprintf(w, "%s,%s,100000000000,%.0f,%.0f\n",
					r.Hosts[p.Host].Name, name, p.In/8/float64(parts), p.Out/8/float64(parts))
			}
		}
	})
	return diagram, counters, err
}

// counterScale times an estimate with the quickest thing to do with it: T*, which needs no search.
func (b *bench) counterScale() error {
	const maxSeconds, maxMegabytes = 5, 500
	printJobHeader()
	var half usage
	for _, e := range []polledEstate{{250, 2}, {500, 2}, {500, 1}, {500, 8}} {
		diagram, counters, err := b.polledFiles(e)
		if err != nil {
			return err
		}
		u, err := measureTo(io.Discard, b.binary, diagram, "--counters", counters, "--method", "tstar", "-q", "-Ttext")
		if err != nil {
			return err
		}
		target, met := "5 s and 500 MB", u.seconds <= maxSeconds && u.megabytes <= maxMegabytes
		switch e {
		case polledEstate{250, 2}:
			half = u
		case polledEstate{500, 2}:
			// There are four times the pairs, and their paths are a little longer.
			target, met = target+", and 5 times the time of 250", met && u.seconds <= 5*half.seconds
		}
		job := fmt.Sprintf("Estimate %d switches of 50 ports, each with %s", e.switches, words.Count(e.uplinks, "uplink"))
		b.row(job, u, target, met)
	}
	return nil
}
