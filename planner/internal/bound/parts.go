package bound

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// maxBall is the most hosts in one ball.
const maxBall = 100

// A partFinder looks around each host for violated parts: those whose pairs' lengths sum
// to less than their value. There are three kinds.
//
// A star is a host's traffic to some of its peers. Its value follows from how many hosts
// the limits allow at each distance.
//
// A ball is traffic from each of a core of a hosts to each of b ≥ a hosts that include
// the core. That meets condition (4), so its value is its cost in T* on the sorted limits.
//
// A crowd is any m pairs among b hosts. They are no nearer than the m nearest
// pairs of T* on b hosts.
type partFinder struct {
	*packer
	limits     []int
	ballValues [][]float64 // by a and b
	crowdHops  [][]float64 // pairs at each distance in T* on b hosts
	allHops    []float64   // the same on all hosts
	turn       int         // varies the size of crowds
	slot       []int32     // 1 + each host's place among the candidates
	next       int         // the host to look around next
}

func newPartFinder(k *packer) *partFinder {
	f := &partFinder{packer: k, limits: k.SortedLimits(), slot: make([]int32, k.N)}
	t, _ := problem.TStar(f.limits)
	paths := t.Paths()
	f.ballValues = prefixSums(min(k.N, maxBall), func(a, b int) float64 {
		hops, _ := paths.Between(a, b)
		return k.extra[hops]
	})
	f.allHops = k.MostPairsByHops()
	counts := make([]float64, len(f.ballValues))
	for b := range len(f.ballValues) {
		for a := range b - 1 {
			hops, _ := paths.Between(a, b-1)
			counts[hops]++
		}
		f.crowdHops = append(f.crowdHops, slices.Clone(counts))
	}
	return f
}

// prefixSums returns sums[a][b] = Σ entry(i, j) over i < a and j < b.
func prefixSums(n int, entry func(i, j int) float64) [][]float64 {
	sums := problem.NewMatrix(n+1, n+1)
	for a := 1; a <= n; a++ {
		row := 0.0
		for b := 1; b <= n; b++ {
			row += entry(a-1, b-1)
			sums[a][b] = sums[a-1][b] + row
		}
	}
	return sums
}

// typicalLength is the scale of the lengths: their mean in the largest ball.
func (f *partFinder) typicalLength() float64 {
	n := len(f.ballValues) - 1
	return cmp.Or(f.ballValues[n][n]/float64(n*n), f.extra[f.N-1])
}

func (f *partFinder) lengthOf(pair int32) float64 { return max(f.length[pair], f.floor[pair]) }

// addViolated adds the most violated star of each host, and balls around as
// many hosts as a fair share of the work allows. It returns how many it added.
func (f *partFinder) addViolated(ctx context.Context) int {
	before := len(f.parts)
	nearest := make([][]routing.Peer, f.N)
	for v, peers := range f.Peers() {
		nearest[v] = slices.Clone(peers)
		f.sortByLength(nearest[v])
		f.addPrefix(nearest[v], rings(nil, f.Limit[v], f.limits, len(peers)))
	}
	all := make([]routing.Peer, len(f.Pairs))
	for i := range all {
		all[i].Pair = int32(i)
	}
	f.addCrowd(all, f.allHops)
	const workPerPair = 500 // about what the rest of a round takes
	limit := f.work + workPerPair*int64(len(f.Pairs))
	for range f.N {
		if f.work >= limit || ctx.Err() != nil {
			break
		}
		f.addBalls(f.next, nearest[f.next])
		f.next = (f.next + 1) % f.N
	}
	return len(f.parts) - before
}

// urgency ranks violations by how much packing the part would gain at once.
func urgency(value, length, response float64) float64 {
	const negligible = 1e-6
	if short := value - length; short > negligible*value {
		return short * short / response
	}
	return 0
}

// sortByLength puts each pair's length in place of its amount, and sorts by it.
func (f *partFinder) sortByLength(pairs []routing.Peer) {
	for i := range pairs {
		pairs[i].Amount = f.lengthOf(pairs[i].Pair)
	}
	slices.SortFunc(pairs, func(a, b routing.Peer) int {
		if a.Amount != b.Amount {
			return cmp.Compare(a.Amount, b.Amount)
		}
		return cmp.Compare(f.stiffness[a.Pair], f.stiffness[b.Pair])
	})
	f.work += int64(12 * len(pairs) * bits.Len(uint(len(pairs))))
}

// addCrowd adds the most violated crowd of the shortest of some pairs, given how many
// pairs can be at each distance.
func (f *partFinder) addCrowd(pairs []routing.Peer, countByHops []float64) {
	f.sortByLength(pairs)
	distances := make([]int, 0, len(pairs))
	for hops := 1; len(distances) < len(pairs); hops++ {
		for range min(int(countByHops[hops]), len(pairs)-len(distances)) {
			distances = append(distances, hops)
		}
	}
	f.addPrefix(pairs, distances)
}

// addPrefix adds the most violated of the parts made of the first few pairs,
// which can be no nearer than the first few distances.
func (f *partFinder) addPrefix(nearest []routing.Peer, distances []int) {
	var best part
	var value, length, response, most float64
	pairs := make([]int32, len(nearest))
	for i, hops := range distances {
		pairs[i] = nearest[i].Pair
		value, length, response = value+f.extra[hops], length+nearest[i].Amount, response+f.stiffness[pairs[i]]
		if u := urgency(value, length, response); u > most {
			most, best = u, part{pairs: pairs[:i+1], value: value, response: response}
		}
	}
	if most > 0 {
		f.parts = append(f.parts, best)
	}
}

// addBalls grows a ball from v, each time by the peer that is nearest to the
// hosts in it, and adds the most violated whole ball and the most violated
// one with a smaller core.
func (f *partFinder) addBalls(v int, nearest []routing.Peer) {
	hosts := []int32{int32(v)}
	for _, peer := range nearest[:min(len(nearest), len(f.ballValues)-2)] {
		hosts = append(hosts, peer.Host)
	}
	n, pairs := len(hosts), f.pairsAmong(hosts)
	order := f.growthOrder(n, pairs)
	pairAt := func(i, j int) int32 { return pairs[order[i]*n+order[j]] }
	if n > 3 {
		f.turn++
		const smallest, stride = 4, 7919 // a prime, so that every size gets its turn
		size := smallest + f.turn*stride%(n-smallest+1)
		var crowd []routing.Peer
		for i := range size {
			for j := range i {
				if pair := pairAt(i, j); pair >= 0 {
					crowd = append(crowd, routing.Peer{Pair: pair})
				}
			}
		}
		f.addCrowd(crowd, f.crowdHops[size])
	}
	sumOf := func(of func(pair int32) float64) [][]float64 {
		return prefixSums(n, func(i, j int) float64 {
			switch pair := pairAt(i, j); {
			case i == j:
				return 0
			case pair < 0:
				return math.Inf(1)
			default:
				return of(pair)
			}
		})
	}
	lengths, responses := sumOf(f.lengthOf), sumOf(func(pair int32) float64 { return f.stiffness[pair] })
	f.work += int64(20 * n * n)
	// Index 0 is for balls that are all core, and 1 for the others.

	var most [2]float64
	var best [2]struct{ a, b int }
	for a := 2; a <= n; a++ {
		for b := a; b <= n; b++ {
			if math.IsInf(lengths[a][b], 0) {
				break // a pair without traffic is in this ball, and so in all larger ones
			}
			kind := min(b-a, 1)
			if u := urgency(f.ballValues[a][b], lengths[a][b], responses[a][b]+responses[a][a]); u > most[kind] {
				most[kind], best[kind].a, best[kind].b = u, a, b
			}
		}
	}
	for kind, ball := range best {
		if most[kind] == 0 {
			continue
		}
		pt := part{value: f.ballValues[ball.a][ball.b], response: responses[ball.a][ball.b] + responses[ball.a][ball.a]}
		if kind == 0 { // every pair would be in it twice
			pt.value, pt.response = pt.value/2, pt.response/4
		}
		for i := range ball.a {
			for j := range ball.b {
				if j > i || j < i && kind == 1 {
					pt.pairs = append(pt.pairs, pairAt(i, j))
				}
			}
		}
		f.parts = append(f.parts, pt)
	}
}

// pairsAmong returns the matrix of the hosts' pairs, with −1 where there is none.
func (f *partFinder) pairsAmong(hosts []int32) []int32 {
	n, peers := len(hosts), f.Peers()
	pairs := slices.Repeat([]int32{-1}, n*n)
	for i, v := range hosts {
		f.slot[v] = int32(i + 1)
	}
	for i, v := range hosts {
		for _, peer := range peers[v] {
			if j := f.slot[peer.Host]; j > 0 {
				pairs[i*n+int(j)-1] = peer.Pair
			}
		}
		f.work += int64(2 * len(peers[v]))
	}
	for _, v := range hosts {
		f.slot[v] = 0
	}
	return pairs
}

// growthOrder starts at index 0 and always takes the index with the least sum
// of lengths to those before it.
func (f *partFinder) growthOrder(n int, pairs []int32) []int {
	order, sums := make([]int, n), make([]float64, n)
	for i := range order {
		order[i] = i
	}
	absent := float64(n) * f.extra[f.N-1]
	for placed := 1; placed < n; placed++ {
		row, closest := pairs[order[placed-1]*n:], placed
		for i := placed; i < n; i++ {
			if pair := row[order[i]]; pair < 0 {
				sums[order[i]] += absent
			} else {
				sums[order[i]] += f.lengthOf(pair)
			}
			if sums[order[i]] < sums[order[closest]] {
				closest = i
			}
		}
		order[placed], order[closest] = order[closest], order[placed]
	}
	return order
}
