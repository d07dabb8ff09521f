package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
)

// ratedMesh writes a ring with random chords, with unequal metrics and rates.
func ratedMesh(hosts, cables int) func(io.Writer, *rand.Rand) {
	return func(w io.Writer, random *rand.Rand) {
		fmt.Fprintln(w, "graph {")
		for i := range cables {
			a, b := i, (i+1)%hosts
			if i >= hosts {
				a = random.IntN(hosts)
				b = (a + 1 + random.IntN(hosts-1)) % hosts
			}
			rate, metric := []int{40, 100}[random.IntN(2)], 1+random.IntN(3)
			fmt.Fprintf(w, "h%d -- h%d [bandwidth=\"%dG\", metric=%d];\n", a, b, rate, metric)
		}
		fmt.Fprintln(w, "}")
	}
}

// allPairs writes a table with traffic from every host to every other.
func allPairs(hosts int) func(io.Writer, *rand.Rand) {
	return func(w io.Writer, random *rand.Rand) {
		fmt.Fprintln(w, "src,dst,Mbps")
		for i := range hosts * hosts {
			if a, b := i/hosts, i%hosts; a != b {
				fmt.Fprintf(w, "h%d,h%d,%d\n", a, b, 1+random.IntN(20))
			}
		}
	}
}

// failures times all single failures of a large mesh.
func (b *bench) failures() error {
	const hosts, cables = 500, 1500
	mesh, meshErr := b.generate("mesh.dot", ratedMesh(hosts, cables))
	traffic, trafficErr := b.generate("pairs.csv", allPairs(hosts))
	if err := errors.Join(meshErr, trafficErr); err != nil {
		return err
	}
	printJobHeader()
	for _, routing := range []string{"ecmp", "stp"} {
		args := []string{"audit", mesh, "--traffic", traffic, "--method", "tstar", "--routing", routing}
		plain, plainErr := b.solve(args...)
		all, allErr := b.solve(append(args, "--survive", "links,hosts")...)
		if err := errors.Join(plainErr, allErr); err != nil {
			return err
		}
		added := usage{all.seconds - plain.seconds, all.megabytes}
		b.row(fmt.Sprintf("What all single failures add, on %d hosts and %d cables, by %s", hosts, cables, routing),
			added, "10 s, 500 MB", added.seconds < 10 && added.megabytes < 500)
	}
	return nil
}

// standby audits the plan with standby cables of each backbone.
func (b *bench) standby() error {
	targets, err := b.targets(func(t target) bool { return t.isBackbone() && t.degree == "3" })
	if err != nil {
		return err
	}
	printHeader("lrrll", "network", "over the plan without standby", "times as long", "its audit", "target")
	for _, t := range targets {
		file := filepath.Join(b.scratch, "standby.dot")
		plain, plainErr := b.solveTarget(t)
		plan, planErr := b.solveTarget(t, "--survive", "links", "-o", file, "-o", "-")
		audit, auditErr := b.solve("audit", file, "--routing", "stp", "--survive", "links", "--method", "tstar")
		if err := errors.Join(plainErr, planErr, auditErr); err != nil {
			return err
		}
		const jitter = 0.05 // seconds
		agrees := audit.Pass && math.Abs(audit.Cost/plan.Cost-1) < 1e-9
		met := agrees && plan.Cost <= 1.01*plain.Cost && plan.seconds <= 2*plain.seconds+jitter
		fmt.Printf("| %s | %+.2f%% | %.2f | %s | %s |\n", t.network, 100*(plan.Cost/plain.Cost-1),
			plan.seconds/plain.seconds, either(agrees, "passes at its cost", "differs"), b.verdict(met))
	}
	return nil
}
