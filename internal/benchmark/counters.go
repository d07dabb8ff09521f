package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/estimate"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// counters compares estimates from noisy counters with the traffic that the counters were made from.
func (b *bench) counters() error {
	const maxFailureError, maxPlanExcess = 0.05, 0.01
	targets, err := b.targets(func(t target) bool { return t.isBackbone() && t.degree == "3" })
	if err != nil {
		return err
	}
	printHeader("lrrrrr", "network", "hosts", "counter error", "loads after failures", "plan's excess",
		"both without own ports")
	var excesses []float64
	within := 0
	for _, t := range targets {
		truth, err := readInBits(filepath.Join(b.folder, "networks", t.network+".dot"))
		if err != nil {
			return err
		}
		ports := noisyCounters(truth)
		full, err := tryEstimate(truth, ports)
		if err != nil {
			return err
		}
		partial, err := tryEstimate(truth, ports[len(truth.Hosts):])
		if err != nil {
			return err
		}
		best, err := planCost(truth, truth.Traffic)
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %d | %.1f%% | %.1f%% | %+.2f%% | %.1f%%, %+.2f%% |\n", t.network, t.hosts, 100*full.counterError,
			100*full.failureError, 100*(full.cost/best-1), 100*partial.failureError, 100*(partial.cost/best-1))
		excesses = append(excesses, full.cost/best-1)
		if full.failureError <= maxFailureError {
			within++
		}
	}
	if len(targets) == 0 {
		return fmt.Errorf("%s has no networks with links", b.folder)
	}
	slices.Sort(excesses)
	median := excesses[len(excesses)/2]
	fmt.Printf("\nLoads after failures are within 5%% on %d of %d networks, against nine in ten: %s.\n",
		within, len(targets), b.verdict(10*within >= 9*len(targets)))
	fmt.Printf("The median plan costs %.2f%% more than the true one, against 1%%: %s.\n",
		100*median, b.verdict(median <= maxPlanExcess))
	return nil
}

// readInBits returns a network with 3 ports a host, and with 10 Gbit/s of traffic in all.
func readInBits(path string) (*network.Ranked, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	documents, err := dotio.Read(bytes.NewReader(text), path, dotio.ReadOptions{MaxDegree: 3})
	if err != nil {
		return nil, err
	}
	r, err := documents[0].Network.Rank()
	if err != nil {
		return nil, err
	}
	r.Traffic = r.Traffic.Scaled(1e10 / r.Total)
	return r.Rank()
}

func ecmpLoads(mesh *routing.Mesh) []routing.Load {
	return mesh.Route(context.Background(), routing.PathCost{ByHops: routing.HopCosts(mesh.N)}).Loads
}

// noisyCounters returns a port for each host's own traffic, and then the links' ports. Each
// reading is off by a normal error of 3%.
func noisyCounters(r *network.Ranked) (ports []estimate.Port) {
	for v := range r.Hosts {
		ports = append(ports, estimate.Port{Host: v, Name: "own"})
	}
	for i, pair := range r.Traffic.Pairs {
		there, back := r.Traffic.Directions(i)
		a, b := &ports[pair.A], &ports[pair.B]
		a.In, a.Out, b.In, b.Out = a.In+there, a.Out+back, b.In+back, b.Out+there
	}
	mesh := routing.New(r, routing.ECMP)
	for link, load := range ecmpLoads(mesh) {
		l := mesh.Links[link]
		ports = append(ports, estimate.Port{Host: l.A, Name: fmt.Sprint("to", l.B), Peer: &l.B, In: load.BA, Out: load.AB},
			estimate.Port{Host: l.B, Name: fmt.Sprint("to", l.A), Peer: &l.A, In: load.AB, Out: load.BA})
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range ports {
		ports[i].In *= 1 + 0.03*random.NormFloat64()
		ports[i].Out *= 1 + 0.03*random.NormFloat64()
	}
	return ports
}

// An estimateTrial is how an estimate does against the truth.
type estimateTrial struct {
	counterError float64
	failureError float64 // summed error over summed load, with each cable down in turn
	cost         float64 // of its plan, under the true traffic
}

func tryEstimate(truth *network.Ranked, ports []estimate.Port) (t estimateTrial, err error) {
	result, err := estimate.Traffic(&truth.Network, ports, estimate.Options{})
	if err != nil {
		return t, err
	}
	estimated, err := withTraffic(truth, result.Traffic).Rank()
	if err != nil {
		return t, err
	}
	var missed, total float64
	trueMesh, mesh := routing.New(truth, routing.ECMP), routing.New(estimated, routing.ECMP)
	for cable, trueCable := range estimated.CableIndex {
		want := ecmpLoads(trueMesh.With(routing.Failure{Cables: []int{trueCable}}))
		for link, got := range ecmpLoads(mesh.With(routing.Failure{Cables: []int{cable}})) {
			l := network.Link{A: estimated.Index[mesh.Links[link].A], B: estimated.Index[mesh.Links[link].B]}
			if l.A > l.B {
				got.AB, got.BA = got.BA, got.AB
			}
			same, _ := trueMesh.Find(l)
			missed, total = missed+math.Abs(got.AB-want[same].AB)+math.Abs(got.BA-want[same].BA), total+want[same].Total()
		}
	}
	t = estimateTrial{counterError: result.CounterError, failureError: missed / total}
	t.cost, err = planCost(truth, result.Traffic)
	return t, err
}

func withTraffic(r *network.Ranked, traffic network.Traffic) *network.Network {
	net := r.Network
	net.Traffic = traffic
	return &net
}

// planCost plans for some traffic, and returns what that tree costs under the true traffic.
func planCost(truth *network.Ranked, traffic network.Traffic) (float64, error) {
	plan, err := planner.Plan(context.Background(), withTraffic(truth, traffic), planner.Options{})
	if err != nil {
		return 0, err
	}
	var links []network.Link
	for _, l := range plan.Links {
		links = append(links, network.Link{A: plan.Network.Index[l.Parent], B: plan.Network.Index[l.Child]})
	}
	return routing.TreeOf(len(truth.Hosts), links).Cost(&truth.Traffic, routing.HopCosts(len(truth.Hosts))), nil
}
