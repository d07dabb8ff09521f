package audit

import (
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Measurement is what a network's cables cost, with traffic on shortest paths.
type Measurement struct {
	// Connected means that every two hosts have a path. Otherwise the other
	// fields are zero.
	Connected bool
	Cost      float64
	MeanHops  float64
	// Estimated means that Cost, and perhaps MeanHops, come from a sample.
	Estimated bool
}

// Measure prices the network's Cables without auditing them. On a mesh too
// large to route in a few seconds, it estimates from a sample of the hosts.
// Cables that are kept in parallel count as one, as they do in a plan.
func Measure(ctx context.Context, r *network.Ranked, cost planner.Cost) (Measurement, error) {
	if len(r.Cables) < len(r.Hosts)-1 {
		return Measurement{}, nil
	}
	if _, onFailures := cost.Failures(); onFailures {
		r = withoutKeptParallels(r)
	}
	m, _, err := newTopology(r).measure(ctx, cost, 0, false)
	return m, err
}

func withoutKeptParallels(r *network.Ranked) *network.Ranked {
	surplus := map[network.Link]int{}
	for i := 1; i < len(r.Keep); i++ {
		if r.Keep[i] == r.Keep[i-1] {
			surplus[r.Keep[i]]++
		}
	}
	thinned := *r
	thinned.Cables = nil
	for i, l := range r.Cables {
		if i > 0 && l == r.Cables[i-1] && surplus[l] > 0 {
			surplus[l]--
		} else {
			thinned.Cables = append(thinned.Cables, l)
		}
	}
	return &thinned
}

// measure also returns each link's load if asked to, and then never samples paths.
func (t *topology) measure(ctx context.Context, cost planner.Cost, seed uint64, withLoads bool) (m Measurement, loads []float64, err error) {
	if !t.connected && !withLoads {
		return m, nil, nil
	}
	failures, onFailures := cost.Failures()
	if onFailures {
		cost = planner.Cost{}
	}
	if t.isTree {
		m, loads, err = t.measureTree(cost)
	} else {
		m, loads, err = t.measureMesh(ctx, cost, withLoads)
	}
	if err == nil && onFailures {
		var risk Risk
		risk, err = t.risk(ctx, failures, seed)
		m.Cost, m.Estimated = risk.Probability, m.Estimated || !risk.Exact
	}
	if !t.connected {
		m = Measurement{}
	}
	return m, loads, err
}

func (t *topology) measureTree(cost planner.Cost) (Measurement, []float64, error) {
	tree, err := planner.Evaluate(t.Ranked, t.links, cost)
	if err != nil {
		return Measurement{}, nil, err
	}
	loads := make([]float64, len(t.links))
	for _, l := range tree.Links {
		up := slices.IndexFunc(t.ports[l.Child], func(p port) bool { return int(p.to) == l.Parent })
		loads[t.ports[l.Child][up].link] = l.Load
	}
	return Measurement{Connected: true, Cost: tree.Cost, MeanHops: tree.MeanHops}, loads, nil
}

// routed sums up the traffic of some hosts.
type routed struct {
	traffic, hops, cost float64
	loads               []float64
	work                int64
}

func (t *topology) measureMesh(ctx context.Context, cost planner.Cost, withLoads bool) (Measurement, []float64, error) {
	const sampleSize, affordable = 64, 6e8
	g, err := cost.ByHops(t.Ranked)
	if err != nil {
		return Measurement{}, nil, err
	}
	m := Measurement{Connected: true}
	var sum routed
	if !withLoads && t.n > 10*sampleSize {
		// Hosts are drawn by their traffic, so each one's mean counts alike.
		sum = t.route(ctx, t.drawHosts(sampleSize), g, false, true)
		m.Estimated = float64(sum.work)/sampleSize*float64(t.n) > affordable
	}
	if m.Estimated {
		m.Cost, m.MeanHops = sum.cost/sum.traffic*t.Total, sum.hops/sum.traffic
		return m, nil, ctx.Err()
	}
	hosts := make([]int, t.n)
	for v := range hosts {
		hosts[v] = v
	}
	sum = t.route(ctx, hosts, g, withLoads, false)
	if m.Cost = sum.cost / 2; t.Total > 0 {
		m.MeanHops = sum.hops / 2 / t.Total
	}
	return m, sum.loads, ctx.Err()
}

// drawHosts picks hosts at even steps through the traffic, or none if there is none.
func (t *topology) drawHosts(count int) (hosts []int) {
	step := 2 * t.Total / float64(count)
	next := step / 2
	for v, total := range t.Totals {
		for next -= total; next < 0; next += step {
			hosts = append(hosts, v)
		}
	}
	return hosts
}

// route sweeps from each of the hosts. If alike, it scales each one's traffic to 1.
func (t *topology) route(ctx context.Context, hosts []int, g []float64, withLoads, alike bool) routed {
	var parts [shares]routed
	inShares(func(share int) {
		s, sum := newSweep(t), routed{}
		if withLoads {
			sum.loads = make([]float64, len(t.links))
		}
		for i := share; i < len(hosts) && ctx.Err() == nil; i += shares {
			peers, scale := t.peersOf(hosts[i], &s.buffer), 1.0
			if len(peers) == 0 {
				continue
			}
			if s.from(hosts[i], peers); alike {
				scale /= t.Totals[hosts[i]]
			}
			for _, p := range peers {
				if hops := s.hops[p.host]; hops > 0 {
					sum.traffic += scale * p.amount
					sum.hops += scale * p.amount * float64(hops)
					sum.cost += scale * p.amount * g[hops]
				}
			}
			if withLoads {
				s.addLoads(peers, sum.loads)
			}
		}
		sum.work = s.work
		parts[share] = sum
	})
	sum := parts[0]
	for _, part := range parts[1:] {
		sum.traffic, sum.hops, sum.cost, sum.work = sum.traffic+part.traffic, sum.hops+part.hops, sum.cost+part.cost, sum.work+part.work
		for i, load := range part.loads {
			sum.loads[i] += load
		}
	}
	return sum
}
