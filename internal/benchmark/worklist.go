package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
)

// recabled writes a random tree with named ports, whose traffic has nothing to do with it. T*
// then moves nearly every cable.
func recabled(hosts int) func(io.Writer, *rand.Rand) {
	return func(w io.Writer, random *rand.Rand) {
		fmt.Fprintln(w, "graph { routing=stp;")
		for v := 1; v < hosts; v++ {
			fmt.Fprintf(w, "h%d:up -- h%d:p%[1]d;\n", v, random.IntN(v))
		}
		for range 10 * hosts {
			fmt.Fprintf(w, "h%d -- h%d [link=false, traffic=%d];\n", random.IntN(hosts), random.IntN(hosts), 1+random.IntN(1000))
		}
		fmt.Fprintln(w, "}")
	}
}

// workList times the order of a long work list.
func (b *bench) workList() error {
	const hosts, changes = 520, 1000
	path, err := b.generate("recabled.dot", recabled(hosts))
	if err != nil {
		return err
	}
	var out bytes.Buffer
	u, err := measureTo(&out, b.binary, path, "--method", "tstar", "-q", "-Tjson")
	if err != nil {
		return err
	}
	var plan struct{ Steps []struct{} }
	if err := json.Unmarshal(out.Bytes(), &plan); err != nil {
		return err
	}
	printJobHeader()
	b.row(fmt.Sprintf("Plan T* and order its %d steps", len(plan.Steps)), u, "2 s", len(plan.Steps) >= changes && u.seconds <= 2)
	return nil
}
