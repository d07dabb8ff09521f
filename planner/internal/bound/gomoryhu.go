package bound

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// GomoryHu returns the cut tree of the traffic and the bound it proves. No
// tree has fewer hops, whatever its degrees (Hu 1974). It
// returns nil if the work, in arcs visited, runs out or ctx ends.
//
// This is Gusfield's method (1990), with the step that makes the result a true
// cut tree and not only a flow-equivalent one. It takes n−1 maximum flows.
func GomoryHu(ctx context.Context, p *problem.Problem, work int64) (routing.Tree, float64) {
	f := newFlows(p)
	t, cuts := make(routing.Tree, p.N), make([]float64, p.N)
	t[0] = -1
	for source := 1; source < p.N; source++ {
		sink := t[source]
		side, cut := f.minCut(int32(source), int32(sink))
		if f.work > work || ctx.Err() != nil {
			return nil, 0
		}
		cuts[source] = cut
		for _, v := range side[1:] {
			if t[v] == sink {
				t[v] = source
			}
		}
		if above := t[sink]; above >= 0 && f.level[above] > 0 {
			t[source], t[sink] = above, source
			cuts[source], cuts[sink] = cuts[sink], cut
		}
	}
	return t, FromHops(p, routing.Sum(cuts))
}

// flows finds maximum flows by Dinic's method. Each push empties one arc
// exactly, so amounts such as 0.1 need no tolerance.
type flows struct {
	peers    [][]routing.Peer
	residual []float64 // two arcs for each pair
	used     []routing.Peer
	isUsed   []bool
	level    []int32 // 1 + the distance from the source; 0 if not reached
	next     []int32 // the first arc that may still lead on
	reached  []int32
	work     int64
}

func newFlows(p *problem.Problem) *flows {
	f := &flows{peers: p.Peers(), residual: make([]float64, 2*len(p.Pairs)), isUsed: make([]bool, len(p.Pairs)),
		level: make([]int32, p.N), next: make([]int32, p.N)}
	for i, d := range p.Pairs {
		f.residual[2*i], f.residual[2*i+1] = d.Amount, d.Amount
	}
	return f
}

func arc(from int32, to routing.Peer) int32 {
	if from < to.Host {
		return 2 * to.Pair
	}
	return 2*to.Pair + 1
}

// minCut returns the source's side of a minimum cut, the source first, and the
// cut's traffic. The hosts of that side are left with a level.
func (f *flows) minCut(source, sink int32) (side []int32, cut float64) {
	for _, peer := range f.used {
		f.residual[2*peer.Pair], f.residual[2*peer.Pair+1], f.isUsed[peer.Pair] = peer.Amount, peer.Amount, false
	}
	f.used = f.used[:0]
	for f.layer(source, sink) {
		for f.push(source, sink, math.Inf(1)) > 0 {
		}
	}
	var amounts []float64
	for _, v := range f.reached {
		for _, peer := range f.peers[v] {
			if f.level[peer.Host] == 0 {
				amounts = append(amounts, peer.Amount)
			}
		}
	}
	return slices.Clip(f.reached), routing.Sum(amounts)
}

// layer numbers hosts by distance from the source until it meets the sink.
func (f *flows) layer(source, sink int32) bool {
	for _, v := range f.reached {
		f.level[v], f.next[v] = 0, 0
	}
	f.reached, f.level[source] = append(f.reached[:0], source), 1
	for i := 0; i < len(f.reached); i++ {
		v := f.reached[i]
		f.work += int64(len(f.peers[v])) + 1
		for _, peer := range f.peers[v] {
			if f.level[peer.Host] == 0 && f.residual[arc(v, peer)] > 0 {
				f.level[peer.Host], f.reached = f.level[v]+1, append(f.reached, peer.Host)
				if peer.Host == sink {
					return true
				}
			}
		}
	}
	return false
}

// push sends up to limit along one path of rising levels.
func (f *flows) push(v, sink int32, limit float64) float64 {
	if v == sink {
		return limit
	}
	if f.level[v] >= f.level[sink] {
		return 0
	}
	for ; int(f.next[v]) < len(f.peers[v]); f.next[v]++ {
		peer := f.peers[v][f.next[v]]
		a := arc(v, peer)
		f.work++
		if f.level[peer.Host] != f.level[v]+1 || f.residual[a] == 0 {
			continue
		}
		if sent := f.push(peer.Host, sink, min(limit, f.residual[a])); sent > 0 {
			f.residual[a] -= sent
			f.residual[a^1] += sent
			if !f.isUsed[peer.Pair] {
				f.isUsed[peer.Pair], f.used = true, append(f.used, peer)
			}
			return sent
		}
	}
	return 0
}
