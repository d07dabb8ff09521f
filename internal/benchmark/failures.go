package main

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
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
			fmt.Fprintf(w, "h%d -- h%d [bandwidth=\"%dG\", metric=%d];\n", a, b, []int{40, 100}[random.IntN(2)], 1+random.IntN(3))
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

func (b *bench) failures() error {
	const hosts, cables = 500, 1500
	mesh, meshErr := b.generate("mesh.dot", ratedMesh(hosts, cables))
	traffic, trafficErr := b.generate("pairs.csv", allPairs(hosts))
	if err := errors.Join(meshErr, trafficErr); err != nil {
		return err
	}
	fmt.Println("| job | seconds | MB | target | |\n|---|--:|--:|---|---|")
	for _, routing := range []string{"ecmp", "stp"} {
		args := []string{"audit", mesh, "--traffic", traffic, "--method", "tstar", "--routing", routing}
		plain, plainErr := b.solve(args...)
		all, allErr := b.solve(append(args, "--survive", "links,hosts")...)
		if err := errors.Join(plainErr, allErr); err != nil {
			return err
		}
		added := usage{all.seconds - plain.seconds, all.megabytes}
		b.row(fmt.Sprintf("What all single failures add, on %d hosts and %d cables, by %s", hosts, cables, routing), added, "10 s, 500 MB", added.seconds < 10 && added.megabytes < 500)
	}
	return nil
}
