package main

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
)

// fewSwitches is a network of switches, and servers with one port each.
type fewSwitches struct {
	hosts        int
	ports        []int
	talking      float64 // the share of the pairs that have traffic
	switchesTalk bool
}

// write cables it as a chain of switches, each filled in turn.
func (f fewSwitches) write(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "graph { node [capacity=1];")
	free, filling := slices.Clone(f.ports), 0
	for v, count := range f.ports {
		fmt.Fprintf(w, "h%d [capacity=%d];\n", v, count)
	}
	for v := 1; v < f.hosts; v++ {
		for free[filling] == 0 {
			filling++
		}
		peer := filling
		if v < len(free) {
			peer, free[v] = v-1, free[v]-1
		}
		free[peer]--
		fmt.Fprintf(w, "h%d -- h%d;\n", peer, v)
	}
	for a := range f.hosts {
		for b := range a {
			if (f.switchesTalk || b >= len(f.ports)) && random.Float64() < f.talking {
				fmt.Fprintf(w, "h%d -- h%d [link=false, traffic=%d];\n", a, b, 1+random.IntN(100))
			}
		}
	}
	fmt.Fprintln(w, "}")
}

// proofs takes random traffic, which is harder to prove than any that forms groups. Switches
// that differ, or that have ports to spare, give the most skeletons and ways to fill them.
func (b *bench) proofs() error {
	printJobHeader()
	for _, job := range []struct {
		hosts   int
		ports   [][]int
		args    []string
		seconds float64
	}{
		{25, [][]int{{7, 6, 6, 6, 5}, {8, 7, 6, 5, 4}, {8, 8, 8, 8, 8}}, nil, 3},
		{25, [][]int{{7, 6, 6, 6, 5}, {8, 8, 8, 8, 8}}, []string{"--max-new-links=6"}, 3},
		{
			32, [][]int{{8, 8, 8, 8, 4}, {9, 8, 7, 6, 5}, {10, 10, 10, 10, 10}},
			[]string{"--method=exact", "--time-limit=70s"}, 60,
		},
	} {
		for _, ports := range job.ports {
			slowest, proven, cases, err := b.prove(job.hosts, ports, job.args)
			if err != nil {
				return err
			}
			size := fmt.Sprintf("%d hosts, switches of %v ports", job.hosts, ports)
			name := strings.Join(append([]string{size}, job.args...), " ")
			b.row(fmt.Sprintf("%s: %d of %d proven, the slowest", name, proven, cases), slowest,
				fmt.Sprintf("all in %.0f s", job.seconds), proven == cases && slowest.seconds <= job.seconds)
		}
	}
	return b.startUp()
}

// prove plans a network under several kinds of traffic.
func (b *bench) prove(hosts int, ports []int, args []string) (slowest usage, proven, cases int, err error) {
	for _, talking := range []float64{0.15, 0.4, 1} {
		for _, switchesTalk := range []bool{false, true} {
			file, err := b.generate("few.dot", fewSwitches{hosts, ports, talking, switchesTalk}.write)
			if err != nil {
				return slowest, 0, 0, err
			}
			o, err := b.solve(append([]string{file}, args...)...)
			if err != nil {
				return slowest, 0, 0, err
			}
			cases++
			if o.Status == "optimal" {
				proven++
			}
			if o.seconds > slowest.seconds {
				slowest = o.usage
			}
		}
	}
	return slowest, proven, cases, nil
}

// startUp compares a small plan with --version. It takes the medians of many runs, because
// runs differ from one another by more than the plan takes.
func (b *bench) startUp() error {
	const runs = 41
	var versions, plans []float64
	var office usage
	for range runs {
		version, versionErr := measure(b.binary, "--version")
		plan, planErr := measure(b.binary, "examples/office.dot")
		if err := errors.Join(versionErr, planErr); err != nil {
			return err
		}
		versions, plans, office = append(versions, version.seconds), append(plans, plan.seconds), plan
	}
	office.seconds = median(plans)
	ratio := office.seconds / median(versions)
	b.row("Plan examples/office.dot", office, fmt.Sprintf("%.2f times --version, at most 1.3", ratio), ratio <= 1.3)
	return nil
}
