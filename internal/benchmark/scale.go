package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// generate writes a file of seeded random data, and returns its path.
func (b *bench) generate(name string, write func(w io.Writer, random *rand.Rand)) (string, error) {
	file, err := os.Create(filepath.Join(b.scratch, name))
	if err != nil {
		return "", err
	}
	w := bufio.NewWriter(file)
	write(w, rand.New(rand.NewPCG(1, 1)))
	return file.Name(), errors.Join(w.Flush(), file.Close())
}

// flows writes a graph with ten random pairs for each host.
func flows(hosts int) func(io.Writer, *rand.Rand) {
	return func(w io.Writer, random *rand.Rand) {
		fmt.Fprintln(w, "graph { node [capacity=3]; edge [link=false];")
		for v := range hosts {
			fmt.Fprintf(w, "h%d;\n", v)
		}
		for range 10 * hosts {
			fmt.Fprintf(w, "h%d -- h%d [traffic=%d];\n", random.IntN(hosts), random.IntN(hosts), 1+random.IntN(1000))
		}
		fmt.Fprintln(w, "}")
	}
}

// volumes writes a graph with traffic per host, cabled as a random tree or not at all.
func volumes(hosts int, cabled bool) func(io.Writer, *rand.Rand) {
	return func(w io.Writer, random *rand.Rand) {
		fmt.Fprintln(w, "graph {")
		for v := range hosts {
			fmt.Fprintf(w, "h%d [traffic=%d];\n", v, 1+random.IntN(1_000_000))
			if cabled && v > 0 {
				fmt.Fprintf(w, "h%d -- h%d;\n", v, v-1-random.IntN(min(v, 3)))
			}
		}
		fmt.Fprintln(w, "}")
	}
}

// scale times the largest inputs.
func (b *bench) scale() error {
	printJobHeader()
	return errors.Join(b.scaleOfPairs(), b.scaleOfVolumes(), b.scaleOfTables())
}

func (b *bench) scaleOfPairs() error {
	var plans [3]usage
	var path string
	// The middle size comes last, because nop then copies its file.
	for i, hosts := range []int{10_000, 1_000_000, 100_000} {
		var err error
		path, err = b.generate("flows.dot", flows(hosts))
		if err != nil {
			return err
		}
		plans[i], err = fastest(b.binary, "--method", "tstar", path)
		if err != nil {
			return err
		}
	}
	small, large, middle := plans[0], plans[1], plans[2]
	slower, larger := large.seconds/middle.seconds, large.megabytes/middle.megabytes
	b.row("T* for 1,000,000 hosts and 10,000,000 pairs", large,
		fmt.Sprintf("%.1f and %.1f times the next row, at most 12 and 10", slower, larger), slower <= 12 && larger <= 10)
	growth := middle.seconds / small.seconds
	b.row("T* for 100,000 hosts and 1,000,000 pairs", middle,
		fmt.Sprintf("under 500 MB; %.1f times a tenth of the input, at most 12", growth), middle.megabytes < 500 && growth <= 12)
	if _, err := exec.LookPath("nop"); err != nil {
		fmt.Println("| Graphviz is not installed, so nop was not compared | | | | |")
		return nil
	}
	copying, err := fastest("nop", path)
	if err == nil {
		lead := copying.seconds / middle.seconds
		b.row("Graphviz's nop copies that file", copying, fmt.Sprintf("%.1f times as long, at least 2.5", lead), lead >= 2.5)
	}
	return err
}

func (b *bench) scaleOfVolumes() error {
	path, err := b.generate("volumes.dot", volumes(1_000_000, false))
	if err != nil {
		return err
	}
	bushy, bushyErr := fastest(b.binary, path, "--require-optimal", "--max-degree", "3")
	// A path under a curved cost is where summing over pairs would take n².
	line, lineErr := fastest(b.binary, path, "--require-optimal", "--max-degree", "2", "--cost", "power:2")
	if err := errors.Join(bushyErr, lineErr); err != nil {
		return err
	}
	b.row("Prove 1,000,000 hosts with volumes, limit 3", bushy, "5 s", bushy.seconds <= 5)
	ratio := line.seconds / bushy.seconds
	b.row("The same with limit 2 and power:2", line, fmt.Sprintf("%.1f times as long, at most 2", ratio), ratio <= 2)
	path, err = b.generate("tree.dot", volumes(10_000, true))
	if err != nil {
		return err
	}
	u, err := measure(b.binary, "audit", "-Tjson", "--max-degree", "4", path)
	if err == nil {
		b.row("Audit a deep tree of 10,000 hosts", u, "under n² bytes, 100 MB", u.megabytes < 100)
	}
	return err
}

// scaleOfTables times the library, because no command only loads a table.
func (b *bench) scaleOfTables() error {
	path, err := b.generate("flows.csv", func(w io.Writer, random *rand.Rand) {
		fmt.Fprintln(w, "src,dst,Traffic (Mbps)")
		for range 1_000_000 {
			fmt.Fprintf(w, "host-%d,host-%d,%.2f\n", random.IntN(10_000), random.IntN(10_000), 1000*random.Float64())
		}
	})
	if err != nil {
		return err
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	start := time.Now()
	text, err := source.Open(file, path)
	if err != nil {
		return err
	}
	if _, err := table.Read(text, table.Options{}); err != nil {
		return err
	}
	seconds := time.Since(start).Seconds()
	fmt.Printf("| Load a table of 1,000,000 rows | %.2f | | 1 s | %s |\n", seconds, b.verdict(seconds < 1))
	return nil
}
