package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
)

// secondsByPrice is the target for each plan by price, up to 100 hosts.
const secondsByPrice = 10

// prices plans the capacitated minimum spanning trees of the OR-Library.
func (b *bench) prices() error {
	rows, err := readTSV(filepath.Join(b.folder, "prices", "targets.tsv"))
	if err != nil {
		return err
	}
	printHeader("lrrrrrl", "network", "rate", "price", "over best known", "bound / price", "seconds", "target")
	matched := 0
	for _, row := range rows {
		file := filepath.Join(b.folder, "prices", row["network"])
		o, err := b.solve(file+".dot", "--traffic", file+".csv", "-Ebandwidth="+row["bandwidth"], "--cost", "price")
		if err != nil {
			return err
		}
		over, allowed := o.Cost/row.number("best_known")-1, 0.006
		if len(o.Hosts) >= 100 {
			allowed = 0.04
		}
		if over <= 0 {
			matched++
		}
		fmt.Printf("| %s | %s | %.0f | %+.2f%% | %.2f | %.1f | %s |\n", row["network"], row["bandwidth"], o.Cost, 100*over,
			o.LowerBound/o.Cost, o.seconds, b.verdict(over <= allowed && len(o.Misses) == 0 && o.seconds <= secondsByPrice))
	}
	fmt.Printf("\nEqual to the best known: %d of %d, %s.\n", matched, len(rows), b.verdict(2*matched >= len(rows)))
	return nil
}

// towers plans a wireless provider's survey from its tables.
func (b *bench) towers() error {
	table := func(name string) string { return filepath.Join(b.folder, "jobs", "towers", name+".csv") }
	file := filepath.Join(b.scratch, "towers.dot")
	if _, err := measure(b.binary, "import", table("survey"), "--hosts", table("towers"), "-o", file); err != nil {
		return err
	}
	printHeader("lrrrrl", "gate", "price", "over the reference", "bound / price", "seconds", "target")
	for _, gate := range []struct {
		utilization string
		reference   float64 // from an integer programme, which proved only the first
	}{{"100%", 94_400}, {"80%", 117_700}} {
		o, err := b.solve(file, "--traffic", table("demand"), "--cost", "price", "--max-utilization", gate.utilization)
		if err != nil {
			return err
		}
		met := o.Cost <= 1.01*gate.reference && o.LowerBound >= 0.6*o.Cost && len(o.Misses) == 0 && o.seconds <= secondsByPrice
		fmt.Printf("| %s | %.0f | %+.2f%% | %.2f | %.1f | %s |\n",
			gate.utilization, o.Cost, 100*(o.Cost/gate.reference-1), o.LowerBound/o.Cost, o.seconds, b.verdict(met))
	}
	return nil
}

// surveys plans random surveys by price, with a choice of two radios for some pairs.
func (b *bench) surveys() error {
	const mostSeconds, mostMegabytes = 60, 500
	printHeader("rrrrrrl", "sites", "candidates", "price", "bound / price", "seconds", "MB", "target")
	for _, sites := range []int{50, 200, 1000} {
		net := testnet.Survey(rand.New(rand.NewPCG(1, 1)), sites)
		var text strings.Builder
		for v, h := range net.Hosts {
			fmt.Fprintf(&text, "%d [ports=%d]\n", v, h.Limit)
		}
		for i, d := range net.Traffic.Pairs {
			down, up := net.Traffic.Directions(i)
			fmt.Fprintf(&text, "%d -> %d [link=false, traffic=\"%.0fM\"]\n", d.A, d.B, down/1e6)
			fmt.Fprintf(&text, "%d -> %d [link=false, traffic=\"%.0fM\"]\n", d.B, d.A, up/1e6)
		}
		for _, c := range net.Candidates {
			duplex := map[bool]string{true: "half", false: "full"}[c.HalfDuplex]
			fmt.Fprintf(&text, "%d -> %d [candidate=true, dir=both, bandwidth=\"%.0fM\", duplex=%s, price=%.0f]\n",
				c.A, c.B, c.Rate/1e6, duplex, *c.Price)
		}
		file := filepath.Join(b.scratch, "survey.dot")
		if err := os.WriteFile(file, []byte("digraph {\n"+text.String()+"}\n"), 0o600); err != nil {
			return err
		}
		o, err := b.solve(file, "--cost", "price")
		if err != nil {
			return err
		}
		fmt.Printf("| %d | %d | %.0f | %.2f | %.1f | %.0f | %s |\n", sites, len(net.Candidates), o.Cost, o.LowerBound/o.Cost,
			o.seconds, o.megabytes, b.verdict(len(o.Misses) == 0 && o.seconds <= mostSeconds && o.megabytes <= mostMegabytes))
	}
	return nil
}
