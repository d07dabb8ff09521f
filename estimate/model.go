package estimate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A model is the traffic of maximum entropy (Zhang, Roughan, Lund and Donoho, 2003): of all that
// explain the measurements, the nearest to the gravity model in Kullback–Leibler divergence.
//
// Each measurement has a Lagrange multiplier, and a pair's traffic is its gravity prior times the
// exponential of the multipliers on its paths. The measurements are the lanes' loads, then what
// each host sends, then what each receives.
type model struct {
	terminals []terminal
	routes    []routing.Routes // to each host that receives
	total     float64          // what all hosts send

	measured, multipliers, modelled []float64 // measured is NaN where nothing was
	lanes                           int
}

// maxPairs bounds the memory, and the size of a plan that stores the estimate.
const maxPairs = 4_000_000

func newModel(today *routing.Mesh, loads []float64, terminals []terminal) (*model, error) {
	unmeasured := slices.Repeat([]float64{math.NaN()}, 2*len(terminals))
	m := &model{terminals: terminals, lanes: len(loads), measured: slices.Concat(loads, unmeasured)}
	var destinations []int
	for v, o := range terminals {
		m.total += o.sent
		if o.received > 0 {
			destinations = append(destinations, v)
		}
		if o.measured {
			m.sent(m.measured)[v], m.received(m.measured)[v] = o.sent, o.received
		}
	}
	if len(destinations)*len(terminals) > maxPairs {
		return nil, fmt.Errorf("%d hosts are too many for an estimate, which takes about %.0f; "+
			"leave out the end hosts with --ignore, and their traffic counts as their switches'",
			len(terminals), math.Sqrt(maxPairs))
	}
	m.routes = today.RoutesTo(destinations)
	m.multipliers, m.modelled = make([]float64, len(m.measured)), make([]float64, len(m.measured))
	return m, nil
}

// sent and received return the hosts' parts of a list that goes by measurement.
func (m *model) sent(list []float64) []float64     { return list[m.lanes:][:len(m.terminals)] }
func (m *model) received(list []float64) []float64 { return list[m.lanes+len(m.terminals):] }

// eachDestination gives what every host sends to each destination under the multipliers. The visit may change it.
func (m *model) eachDestination(visit func(r *routing.Routes, sent []float64)) {
	const (
		// Traffic between a switch's own ports is rarer than gravity has it: clients mostly talk to servers.
		localShare = 0.1
		// A step of the search that goes too far must still give a number.
		maxExponent = 100
	)
	sums, sent, ofSource := make([]float64, len(m.terminals)), make([]float64, len(m.terminals)), m.sent(m.multipliers)
	for i := range m.routes {
		r := &m.routes[i]
		r.PathSums(m.multipliers, sums)
		attraction, ofDestination := m.terminals[r.Destination].received/m.total, m.received(m.multipliers)[r.Destination]
		from := func(v int) float64 {
			return m.terminals[v].sent * attraction * math.Exp(min(sums[v]+ofSource[v]+ofDestination, maxExponent))
		}
		clear(sent)
		for _, v := range r.Sources {
			sent[v] = from(int(v))
		}
		if m.terminals[r.Destination].local {
			sent[r.Destination] = localShare * from(r.Destination)
		}
		visit(r, sent)
	}
}

// evaluate sets modelled from the multipliers, and returns the sum of all traffic.
func (m *model) evaluate() (total float64) {
	clear(m.modelled)
	bySource := m.sent(m.modelled)
	m.eachDestination(func(r *routing.Routes, sent []float64) {
		sum := 0.0
		for v, amount := range sent {
			bySource[v] += amount
			sum += amount
		}
		m.received(m.modelled)[r.Destination], total = sum, total+sum
		r.Carry(sent, m.modelled)
	})
	return total
}

// fit finds the multipliers by minimising the dual, which is smooth and convex. Counters never quite
// agree, so a measurement is no constraint: missing it costs the square of the miss over its variance.
func (m *model) fit() {
	const (
		// A measurement's variance is its size times this. The hosts' give way before the links', which audits judge.
		laneVariance, hostVariance = 0.002, 0.01
		maxEvaluations             = 300
		precision                  = 1e-4
	)
	m.evaluate()
	floor := meanOfKnown(m.measured) / 100
	var known []int
	var variances, scales []float64 // the scales give every variable about the same curvature
	for k, y := range m.measured {
		if math.IsNaN(y) {
			continue
		}
		variance := hostVariance
		if k < m.lanes {
			variance = laneVariance
		}
		known, variances = append(known, k), append(variances, variance*(y+floor))
		scales = append(scales, math.Sqrt(m.total/(max(y, m.modelled[k])+floor)))
	}
	var at []float64
	var traffic float64
	moveTo := func(x []float64) {
		if slices.Equal(x, at) {
			return
		}
		for i, k := range known {
			m.multipliers[k] = scales[i] * x[i]
		}
		at, traffic = append(at[:0], x...), m.evaluate()
	}
	dual := optimize.Problem{
		Func: func(x []float64) float64 {
			moveTo(x)
			sum := traffic
			for i, k := range known {
				sum += m.multipliers[k] * (variances[i]*m.multipliers[k]/2 - m.measured[k])
			}
			return sum / m.total
		},
		Grad: func(gradient, x []float64) {
			moveTo(x)
			for i, k := range known {
				gradient[i] = scales[i] * (m.modelled[k] + variances[i]*m.multipliers[k] - m.measured[k]) / m.total
			}
		},
	}
	// A search that stalls still has its best point, and the counter error tells how good that is.
	settings := &optimize.Settings{FuncEvaluations: maxEvaluations, GradientThreshold: precision}
	if best, _ := optimize.Minimize(dual, make([]float64, len(known)), settings, &optimize.LBFGS{}); best != nil {
		moveTo(best.X)
	}
}

// traffic returns the pairs in whole bit/s, by the hosts' indexes before ranking.
func (m *model) traffic(index []int) network.Traffic {
	toward := make([][]float64, len(m.terminals))
	m.eachDestination(func(r *routing.Routes, sent []float64) { toward[r.Destination] = slices.Clone(sent) })
	between := func(from, to int) float64 {
		if toward[to] == nil {
			return 0
		}
		return math.Round(toward[to][from])
	}
	t := network.Traffic{Estimated: true}
	for _, r := range m.routes {
		b := r.Destination
		for a := range m.terminals {
			// A pair of two destinations is met twice.
			if there, back := between(a, b), between(b, a); there+back > 0 && (a < b || toward[a] == nil) {
				t.Pairs = append(t.Pairs, network.Demand{A: index[a], B: index[b], Amount: there + back})
				t.Forward = append(t.Forward, there)
			}
		}
	}
	return t
}
