package racks

import (
	"math/rand/v2"
	"slices"
)

// Groups are leaves that move together for a while, as a graph of their own. The
// leaves of one share a hub.
type groups struct {
	of   []int32 // by leaf
	size []int32
	hub  []int32
	ties [][]tie
}

func singles(s *split, seats []int32) *groups {
	g := &groups{of: make([]int32, len(seats)), size: slices.Repeat([]int32{1}, len(seats)), hub: slices.Clone(seats), ties: s.ties}
	for u := range g.of {
		g.of[u] = int32(u)
	}
	return g
}

// merged joins groups in pairs, each with the one at its hub that it is most closely
// tied to for their sizes. Chance has a say, so that no two calls give the same. It
// also returns the work that it took.
func (g *groups) merged(largest int32, random *rand.Rand) (*groups, int64) {
	// A group waits rather than join one that means much less to it than its best.
	const choosiness = 0.4
	renamed, next := slices.Repeat([]int32{-1}, len(g.size)), new(groups)
	var members [][2]int32
	count := 0
	for _, a := range random.Perm(len(g.size)) {
		count += len(g.ties[a])
		if renamed[a] >= 0 {
			continue
		}
		partner, chosen, best := int32(a), 0.0, 0.0
		for _, t := range g.ties[a] {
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
		if chosen <= choosiness*best {
			partner, size = int32(a), g.size[a]
		}
		renamed[a], renamed[partner] = int32(len(members)), int32(len(members))
		members, next.size, next.hub = append(members, [2]int32{int32(a), partner}), append(next.size, size), append(next.hub, g.hub[a])
	}
	next.of, next.ties = make([]int32, len(g.of)), make([][]tie, len(members))
	for u, old := range g.of {
		next.of[u] = renamed[old]
	}
	all, place := make([]tie, 0, count), make([]int, len(members))
	for c, pair := range members {
		first := len(all)
		for _, old := range slices.Compact(pair[:]) {
			for _, t := range g.ties[old] {
				t.to = renamed[t.to]
				if i := place[t.to]; first <= i && i < len(all) && all[i].to == t.to {
					all[i].amount += t.amount
				} else if int(t.to) != c {
					place[t.to], all = len(all), append(all, t)
				}
			}
		}
		next.ties[c] = all[first:]
	}
	const workPerTie, workPerGroup = 14, 40
	return next, int64(workPerTie*count + workPerGroup*len(g.size))
}
