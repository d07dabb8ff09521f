package racks

import (
	"math/rand/v2"
	"slices"
)

// groups is a coarsened graph of the traffic. A group is leaves that share a hub and
// move together.
type groups struct {
	of    []int32 // by leaf
	size  []int32
	hub   []int32
	peers [][]peer
}

// singles returns each leaf as a group of its own.
func singles(s *split, seats []int32) *groups {
	g := &groups{
		of: make([]int32, len(seats)), size: slices.Repeat([]int32{1}, len(seats)), hub: slices.Clone(seats), peers: s.peers,
	}
	for u := range g.of {
		g.of[u] = int32(u)
	}
	return g
}

// merged is one round of heavy-edge matching among the groups of each hub, with random noise
// on the edges so that calls differ. No group gets more than largest leaves. It also
// returns the work that it took.
func (g *groups) merged(largest int32, random *rand.Rand) (*groups, int64) {
	// A group stays alone unless a free partner scores this share of its best one.
	const threshold = 0.4
	renamed, next := slices.Repeat([]int32{-1}, len(g.size)), new(groups)
	var members [][2]int32
	count := 0
	for _, a := range random.Perm(len(g.size)) {
		count += len(g.peers[a])
		if renamed[a] >= 0 {
			continue
		}
		partner, chosen, best := int32(a), 0.0, 0.0
		for _, t := range g.peers[a] {
			if g.hub[t.to] != g.hub[a] || g.size[a]+g.size[t.to] > largest {
				continue
			}
			score := t.amount / float64(g.size[t.to]) * (0.5 + random.Float64())
			best = max(best, score)
			if renamed[t.to] < 0 && score > chosen {
				partner, chosen = t.to, score
			}
		}
		size := g.size[a] + g.size[partner]
		if chosen <= threshold*best {
			partner, size = int32(a), g.size[a]
		}
		renamed[a], renamed[partner] = int32(len(members)), int32(len(members))
		members = append(members, [2]int32{int32(a), partner})
		next.size, next.hub = append(next.size, size), append(next.hub, g.hub[a])
	}
	next.of, next.peers = make([]int32, len(g.of)), make([][]peer, len(members))
	for u, old := range g.of {
		next.of[u] = renamed[old]
	}
	all, place := make([]peer, 0, count), make([]int, len(members))
	for c, pair := range members {
		first := len(all)
		for _, old := range slices.Compact(pair[:]) {
			for _, t := range g.peers[old] {
				t.to = renamed[t.to]
				if i := place[t.to]; first <= i && i < len(all) && all[i].to == t.to {
					all[i].amount += t.amount
				} else if int(t.to) != c {
					place[t.to], all = len(all), append(all, t)
				}
			}
		}
		next.peers[c] = all[first:]
	}
	const workPerPeer, workPerGroup = 14, 40
	return next, int64(workPerPeer*count + workPerGroup*len(g.size))
}
