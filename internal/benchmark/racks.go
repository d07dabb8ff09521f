package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
)

func (b *bench) racks() error {
	rows, err := readTSV(filepath.Join(b.folder, "racks", "targets.tsv"))
	if err != nil {
		return err
	}
	fmt.Println("| network | hosts | five seeds, over best known | least bound / cost | seconds | of the earlier release's | --tradeoff, times as long | target |\n|---|--:|--:|--:|--:|--:|--:|---|")
	for _, row := range rows {
		file := filepath.Join(b.folder, "racks", row["network"]+".dot")
		least, most, bound, seconds := math.Inf(1), 0.0, 1.0, []float64{}
		for seed := range 5 {
			o, err := b.solve(file, "--seed", strconv.Itoa(seed))
			if err != nil {
				return err
			}
			least, most, bound, seconds = min(least, o.Cost), max(most, o.Cost), min(bound, o.LowerBound/o.Cost), append(seconds, o.seconds)
		}
		earlier := usage{seconds: row.number("released_seconds")}
		if b.earlier != "" {
			earlier, err = measure(b.earlier, file)
		}
		table, tableErr := b.solve(file, "--tradeoff")
		if err := errors.Join(err, tableErr); err != nil {
			return err
		}
		best, took := row.number("best_known"), median(seconds)
		met := most <= 1.001*best && bound >= 0.94 && (row.number("hosts") < 1000 || took <= earlier.seconds/2) && table.seconds <= 4*took
		fmt.Printf("| %s | %s | %+.2f%% to %+.2f%% | %.3f | %.1f | %.2f | %.1f | %s |\n", row["network"], row["hosts"], 100*(least/best-1), 100*(most/best-1),
			bound, took, took/earlier.seconds, table.seconds/took, b.verdict(met))
	}
	return nil
}

// switchesAndServers writes hubs with the given ports, and leaves of which a share of the pairs talk.
func switchesAndServers(hosts int, ports []int, share float64) func(io.Writer, *rand.Rand) {
	return func(w io.Writer, random *rand.Rand) {
		fmt.Fprintln(w, "graph { node [capacity=1]; edge [link=false];")
		for v, count := range ports {
			fmt.Fprintf(w, "h%d [capacity=%d];\n", v, count)
		}
		for a := len(ports); a < hosts; a++ {
			fmt.Fprintf(w, "h%d;\n", a)
			for b := len(ports); b < a; b++ {
				if random.Float64() < share {
					fmt.Fprintf(w, "h%d -- h%d [traffic=%d];\n", a, b, 1+random.IntN(100))
				}
			}
		}
		fmt.Fprintln(w, "}")
	}
}

// proofs takes random traffic, which is harder to prove than any that forms groups.
func (b *bench) proofs() error {
	fmt.Println("| job | seconds | MB | target | |\n|---|--:|--:|---|---|")
	for _, job := range []struct {
		hosts   int
		ports   []int
		method  string
		seconds float64
	}{{25, []int{7, 6, 6, 6, 5}, "auto", 3}, {32, []int{8, 8, 8, 8, 4}, "exact", 60}} {
		for _, share := range []float64{0.15, 0.4, 1} {
			file, err := b.generate("few.dot", switchesAndServers(job.hosts, job.ports, share))
			if err != nil {
				return err
			}
			o, err := b.solve(file, "--method", job.method, "--time-limit", "70s")
			if err != nil {
				return err
			}
			b.row(fmt.Sprintf("%d hosts on 5 switches, %.0f%% of the pairs talk, by %s: %s", job.hosts, 100*share, job.method, o.Status), o.usage,
				fmt.Sprintf("proven in %.0f s", job.seconds), o.Status == "optimal" && o.seconds <= job.seconds)
		}
	}
	var start, office usage
	for range 5 {
		version, versionErr := fastest(b.binary, "--version")
		plan, planErr := fastest(b.binary, "examples/office.dot")
		if err := errors.Join(versionErr, planErr); err != nil {
			return err
		}
		start.seconds, office = start.seconds+version.seconds/5, usage{office.seconds + plan.seconds/5, plan.megabytes}
	}
	b.row("Plan examples/office.dot", office, fmt.Sprintf("%.2f times --version, at most 1.3", office.seconds/start.seconds), office.seconds <= 1.3*start.seconds)
	return nil
}
