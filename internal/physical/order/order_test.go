package order_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/order"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

// randomJob goes from one random set of cables to another, with few ports to spare.
func randomJob(t *testing.T, random *rand.Rand, hosts int) order.Job {
	net := testnet.Random(random, hosts)
	for v := range net.Hosts {
		net.Hosts[v].Limit, net.Hosts[v].NoTransit = 0, random.IntN(6) == 0
	}
	r, err := net.Rank()
	if err != nil {
		t.Fatal(err)
	}
	before := append(testnet.Tree(random, hosts), testnet.Links(random, hosts, 0.3/float64(hosts))...)
	after := testnet.Tree(random, hosts)
	job, degreesAfter := order.Job{Network: r}, network.Degrees(hosts, after)
	for v, degree := range network.Degrees(hosts, before) {
		job.Free = append(job.Free, max(degreesAfter[v]-degree, 0)+random.IntN(4)/3)
	}
	for _, l := range before {
		if i := slices.Index(after, l); i >= 0 {
			job.Staying, after = append(job.Staying, l), slices.Delete(after, i, i+1)
		} else {
			job.Changes = append(job.Changes, order.Change{Link: l, Holds: []int{l.A, l.B}})
		}
	}
	for _, l := range after {
		job.Changes = append(job.Changes, order.Change{Link: l, Plug: true, Holds: []int{l.A, l.B}})
	}
	return job
}

// judge returns what is stranded once some changes are made, and whether the ports suffice for them.
func judge(job order.Job, made []int) (stranded float64, fits bool) {
	cables, free := slices.Clone(job.Staying), slices.Clone(job.Free)
	for i, c := range job.Changes {
		isMade := slices.Contains(made, i)
		if isMade == c.Plug {
			cables = append(cables, c.Link)
		}
		for _, held := range c.Holds {
			if isMade && c.Plug {
				free[held]--
			} else if isMade {
				free[held]++
			}
		}
	}
	net := &job.Network.Network
	distances := testnet.Distances(len(net.Hosts), cables, func(v int) bool { return !net.Hosts[v].NoTransit })
	for a, row := range testnet.Matrix(net) {
		for b, amount := range row[:a] {
			if distances[a][b] >= testnet.Unreachable {
				stranded += amount
			}
		}
	}
	return stranded, slices.Min(free) >= 0
}

// leastStranded tries every order.
func leastStranded(job order.Job, made []int) float64 {
	least := math.Inf(1)
	for change := range job.Changes {
		next := append(slices.Clip(made), change)
		if stranded, fits := judge(job, next); fits && !slices.Contains(made, change) {
			least = min(least, stranded+leastStranded(job, next))
		}
	}
	if len(made) == len(job.Changes) {
		return 0
	}
	return least
}

func checkSteps(t *testing.T, seed int, job order.Job, steps []order.Step) {
	t.Helper()
	var made []int
	for _, step := range steps {
		made = append(made, step.Change)
		if stranded, fits := judge(job, made); !fits || !testnet.Close(stranded, step.Stranded) {
			t.Fatalf("seed %d: %+v, but it strands %v, and fits: %v", seed, step, stranded, fits)
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(made)))) != len(job.Changes) {
		t.Fatalf("seed %d: the steps %v do not make %d changes", seed, made, len(job.Changes))
	}
}

func TestTheOrderAgainstBruteForce(t *testing.T) {
	stranding := 0
	for seed, random := range testnet.Seeds(300) {
		job := randomJob(t, random, 3+random.IntN(3))
		if len(job.Changes) > 6 {
			continue
		}
		steps := order.Best(job)
		checkSteps(t, seed, job, steps)
		if got, want := sumOf(steps), leastStranded(job, nil); !testnet.Close(got, want) {
			t.Fatalf("seed %d: the steps strand %v, and the best order %v", seed, got, want)
		} else if got > 0 {
			stranding++
		}
	}
	if stranding < 50 {
		t.Errorf("only %d jobs strand anything", stranding)
	}
}

func TestManyChangesStrandFarLessThanUnpluggingAllFirst(t *testing.T) {
	for seed, random := range testnet.Seeds(5) {
		job := randomJob(t, random, 40)
		steps := order.Best(job)
		checkSteps(t, seed, job, steps)
		var made []int
		plain := 0.0
		for change := range job.Changes { // those that unplug come first
			made = append(made, change)
			stranded, _ := judge(job, made)
			plain += stranded
		}
		if got := sumOf(steps); got > plain/3 {
			t.Errorf("seed %d: the steps strand %v, and unplugging all first %v", seed, got, plain)
		}
	}
}

// sumOf adds up what some steps strand.
func sumOf(steps []order.Step) (sum float64) {
	for _, step := range steps {
		sum += step.Stranded
	}
	return sum
}
