package routing

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
)

// A Risk is the probability that a request, drawn by traffic, finds no path.
type Risk struct {
	Probability float64
	Exact       bool
	StdError    float64 // of an estimate
}

// The work that one risk may take, in hosts, arcs and pairs visited.
const (
	enumerationWork = 6e7
	samplingWork    = 4e7
)

// CableCount counts the cables that work.
func (m *Mesh) CableCount() (count int) {
	for link := range m.Links {
		count += m.CablesUp(link)
	}
	return count
}

// Risk returns the risk under k failures of hosts and cables. split[i] is the
// probability that i of them are hosts, for i from 0 to k. Where there are too
// many cases to try, it draws a sample from the seed.
func (m *Mesh) Risk(ctx context.Context, split []float64, seed uint64) Risk {
	const leastSamples, mostSamples = 200, 200_000
	k, risk := len(split)-1, Risk{Exact: true}
	caseWork := float64(2*m.N+2*len(m.Links)+k) + float64(len(m.Traffic.Pairs)*min(4*k, m.N))/float64(m.N)
	switch tree := m.Tree(); {
	case m.Total == 0:
	case tree != nil && m.CableCount() == m.N-1:
		g := FailureByHops(split, m.N)
		for hops := range g {
			g[hops] /= m.Total
		}
		risk.Probability = tree.Cost(&m.Traffic, g)
	case k == 1 && m.hostDown == nil && slices.Contains(m.relays, true) && m.Connected():
		risk.Probability = m.riskOfOne(ctx, split)
	case k == 1 || m.cases(split)*caseWork <= enumerationWork:
		risk.Probability = m.enumerate(ctx, split)
	default:
		risk = m.sample(split, int(min(max(samplingWork/caseWork, leastSamples), mostSamples)), seed)
	}
	risk.Probability = min(risk.Probability, 1)
	return risk
}

// FailureByHops returns, for each d, the probability that a path of d hops in a
// tree of n hosts meets a failure. It adds up the chance of first failing at each
// hop, where the paper's 1 − Pr{no failure} would cancel away small probabilities.
func FailureByHops(split []float64, n int) []float64 {
	const negligible = 1e-25
	g, k := make([]float64, n), len(split)-1
	for i, intact := range split {
		for d := range n {
			if intact <= negligible {
				break
			}
			host, cable := float64(i)/float64(n-d), float64(k-i)/float64(n-d)
			if d == 0 {
				cable = 0
			}
			fails := min(host+(1-host)*cable, 1)
			g[d] += intact * fails
			intact *= 1 - fails
		}
	}
	for d := 1; d < n; d++ {
		g[d] = min(g[d]+g[d-1], 1)
	}
	return g
}

// riskOfOne needs only the single points: any other cable loses nothing, and
// any other host its own traffic.
func (m *Mesh) riskOfOne(ctx context.Context, split []float64) float64 {
	byHosts, byCables := 2*m.Total, 0.0
	for _, point := range m.SinglePoints(ctx) {
		if len(point.Hosts) == 1 {
			byHosts += point.LostTraffic - m.Totals[point.Hosts[0]]
		} else {
			byCables += point.LostTraffic
		}
	}
	return (split[1]*byHosts/float64(m.N) + split[0]*byCables/float64(max(m.CableCount(), 1))) / m.Total
}

// cases counts the sets of failures that can occur.
func (m *Mesh) cases(split []float64) (count float64) {
	for hosts, probability := range split {
		if probability > 0 {
			count += choose(m.N, hosts) * choose(m.CableCount(), len(split)-1-hosts)
		}
	}
	return count
}

func choose(n, k int) float64 {
	ways := 1.0
	for i := range min(k, n-k) {
		if math.IsInf(ways, 0) {
			break
		}
		ways = ways * float64(n-i) / float64(i+1)
	}
	return ways
}

// linkOfCable numbers the working cables, and gives the link of each.
func (m *Mesh) linkOfCable() (links []int) {
	for link := range m.Links {
		links = append(links, slices.Repeat([]int{link}, m.CablesUp(link))...)
	}
	return links
}

// eachSubset calls visit while each set of k items from..n−1 is down.
func eachSubset(from, n, k int, setDown func(item int, down bool), visit func()) {
	if k == 0 {
		visit()
		return
	}
	for item := from; item <= n-k; item++ {
		setDown(item, true)
		eachSubset(item+1, n, k-1, setDown, visit)
		setDown(item, false)
	}
}

func (m *Mesh) enumerate(ctx context.Context, split []float64) (probability float64) {
	linkOf := m.linkOfCable()
	var sums [parallel.Shares]float64
	parallel.Each(len(sums), func(share int) {
		o, turn := NewOutage(m), 0
		setCable := func(cable int, down bool) { o.SetCable(linkOf[cable], down) }
		for hosts, weight := range split {
			if weight == 0 {
				continue
			}
			cables := len(split) - 1 - hosts
			weight /= choose(m.N, hosts) * choose(len(linkOf), cables)
			eachSubset(0, m.N, hosts, o.SetHost, func() {
				eachSubset(0, len(linkOf), cables, setCable, func() {
					turn++
					if turn%len(sums) == share && ctx.Err() == nil {
						o.Label()
						sums[share] += weight * o.Lost()
					}
				})
			})
		}
	})
	for _, sum := range sums {
		probability += sum / m.Total
	}
	return probability
}

// sample draws sets of failures at random.
func (m *Mesh) sample(split []float64, samples int, seed uint64) Risk {
	var sums, squares [parallel.Shares]float64
	parallel.Each(len(sums), func(share int) {
		o, random := NewOutage(m), rand.New(rand.NewPCG(seed, uint64(share)))
		hosts, cables := random.Perm(m.N), m.linkOfCable()
		draw := func(items []int, count int) []int {
			for i := range count {
				j := i + random.IntN(len(items)-i)
				items[i], items[j] = items[j], items[i]
			}
			return items[:count]
		}
		for range samples / len(sums) {
			down, left := 0, random.Float64()
			for i := range split {
				if left < 0 {
					break
				}
				if split[i] > 0 {
					down, left = i, left-split[i]
				}
			}
			failedHosts, failedLinks := draw(hosts, down), draw(cables, len(split)-1-down)
			o.set(failedHosts, failedLinks, true)
			o.Label()
			lost := o.Lost() / m.Total
			o.set(failedHosts, failedLinks, false)
			sums[share] += lost
			squares[share] += lost * lost
		}
	})
	count, mean, meanSquare := float64(samples/len(sums)*len(sums)), 0.0, 0.0
	for share := range sums {
		mean, meanSquare = mean+sums[share]/count, meanSquare+squares[share]/count
	}
	return Risk{Probability: mean, StdError: math.Sqrt(max(meanSquare-mean*mean, 0) / (count - 1))}
}

// set fails or restores hosts, and one cable for each entry of links.
func (o *Outage) set(hosts, links []int, down bool) {
	for _, v := range hosts {
		o.SetHost(v, down)
	}
	for _, link := range links {
		o.SetCable(link, down)
	}
}
