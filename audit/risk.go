package audit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/planner"
)

// A Risk is the probability that a request, drawn by traffic, finds no path
// when K hosts and cables have failed.
type Risk struct {
	K           int
	Probability float64
	Exact       bool
	StdError    float64 // of an estimate
}

// The work that one risk may take, in hosts, ports and pairs visited.
const (
	enumerationWork = 6e7
	samplingWork    = 4e7
)

func (t *topology) risk(ctx context.Context, f planner.Failures, seed uint64) (Risk, error) {
	split, err := f.Split(t.n, len(t.Cables))
	risk := Risk{K: f.K, Exact: true}
	if err != nil || t.Total == 0 {
		return risk, err
	}
	caseWork := float64(2*t.n+2*len(t.links)+f.K) + float64(len(t.Traffic.Pairs)*min(4*f.K, t.n))/float64(t.n)
	switch {
	case t.isPlainTree():
		tree, err := planner.Evaluate(t.Ranked, t.links, planner.FailureCost(f))
		risk.Probability = tree.Cost
		return risk, err
	case f.K == 1 && t.connected && slices.ContainsFunc(t.Hosts, forwards):
		risk.Probability = t.riskOfOne(ctx, split)
	case f.K == 1 || t.cases(split)*caseWork <= enumerationWork:
		risk.Probability = t.enumerate(ctx, split)
	default:
		risk.Exact = false
		risk.Probability, risk.StdError = t.sample(split, int(min(max(samplingWork/caseWork, 200), 200_000)), seed)
	}
	risk.Probability = min(risk.Probability, 1)
	return risk, ctx.Err()
}

// riskOfOne needs only the single points: any other cable loses nothing, and
// any other host its own traffic.
func (t *topology) riskOfOne(ctx context.Context, split []float64) float64 {
	byHosts, byCables := 2*t.Total, 0.0
	for _, point := range t.singlePoints(ctx) {
		if len(point.Hosts) == 1 {
			byHosts += point.LostTraffic - t.Totals[point.Hosts[0]]
		} else {
			byCables += point.LostTraffic
		}
	}
	return (split[1]*byHosts/float64(t.n) + split[0]*byCables/float64(len(t.Cables))) / t.Total
}

// cases counts the sets of failures that can occur.
func (t *topology) cases(split []float64) (count float64) {
	for hosts, probability := range split {
		if probability > 0 {
			count += choose(t.n, hosts) * choose(len(t.Cables), len(split)-1-hosts)
		}
	}
	return count
}

func choose(n, k int) float64 {
	ways := 1.0
	for i := 0; i < min(k, n-k) && !math.IsInf(ways, 0); i++ {
		ways = ways * float64(n-i) / float64(i+1)
	}
	return ways
}

// linkOfCable numbers the cables, and gives the link of each.
func (t *topology) linkOfCable() (links []int) {
	for link, cables := range t.cables {
		links = append(links, slices.Repeat([]int{link}, cables)...)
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

func (t *topology) enumerate(ctx context.Context, split []float64) (probability float64) {
	linkOf := t.linkOfCable()
	var sums [shares]float64
	inShares(func(share int) {
		o, turn := newOutage(t), 0
		setCable := func(cable int, down bool) { o.setCable(linkOf[cable], down) }
		for hosts, weight := range split {
			if weight == 0 {
				continue
			}
			cables := len(split) - 1 - hosts
			weight /= choose(t.n, hosts) * choose(len(linkOf), cables)
			eachSubset(0, t.n, hosts, o.setHost, func() {
				eachSubset(0, len(linkOf), cables, setCable, func() {
					if turn++; turn%shares == share && ctx.Err() == nil {
						sums[share] += weight * o.lost()
					}
				})
			})
		}
	})
	for _, sum := range sums {
		probability += sum / t.Total
	}
	return probability
}

// sample draws sets of failures at random.
func (t *topology) sample(split []float64, samples int, seed uint64) (mean, stdError float64) {
	var sums, squares [shares]float64
	inShares(func(share int) {
		o, random := newOutage(t), rand.New(rand.NewPCG(seed, uint64(share)))
		hosts, cables := random.Perm(t.n), t.linkOfCable()
		draw := func(items []int, count int, setDown func(int, bool)) {
			for i := range count {
				j := i + random.IntN(len(items)-i)
				items[i], items[j] = items[j], items[i]
				setDown(items[i], true)
			}
		}
		for range samples / shares {
			down, left := 0, random.Float64()
			for i := 0; i < len(split) && left >= 0; i++ {
				if split[i] > 0 {
					down, left = i, left-split[i]
				}
			}
			draw(hosts, down, o.setHost)
			draw(cables, len(split)-1-down, o.setCable)
			lost := o.lost() / t.Total
			sums[share] += lost
			squares[share] += lost * lost
			clear(o.hostDown)
			clear(o.cablesDown)
		}
	})
	count, meanSquare := float64(samples/shares*shares), 0.0
	for share := range shares {
		mean, meanSquare = mean+sums[share]/count, meanSquare+squares[share]/count
	}
	return mean, math.Sqrt(max(meanSquare-mean*mean, 0) / (count - 1))
}
