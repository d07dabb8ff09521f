package racks

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A mover anneals groups by ejection chains, as Kernighan and Lin's passes do: a group
// goes where it is drawn, and loose ones make room, until every hub has its ports again.
type mover struct {
	*seating
	*groups
	random *rand.Rand

	leavesOf [][]int32 // by group; nil unless seats have costs or count in a budget
	free     []int32   // ports, by hub
	members  [][]int32 // by hub
	hold     []float32 // by group: its traffic within its hub for each leaf, as last seen
	// spare is what the budget has left. It may be overdrawn a little, and each new
	// link costs a fine, so that it is spent where it gains most.
	spare int
	fine  float64

	chain []step
	work  int64
}

type step struct{ group, from int32 }

func (e *seating) newMover(g *groups, hasSeatCosts bool, fine float64, random *rand.Rand) *mover {
	m := &mover{seating: e, groups: g, random: random, free: make([]int32, len(e.room)), members: make([][]int32, len(e.room)),
		hold: make([]float32, len(g.size)), spare: e.spare, fine: fine}
	for h, room := range e.room {
		m.free[h] = int32(room)
	}
	for a, h := range g.hub {
		m.free[h] -= g.size[a]
		m.members[h] = append(m.members[h], int32(a))
	}
	if hasSeatCosts {
		m.leavesOf = make([][]int32, len(g.size))
		for u, a := range g.of {
			m.leavesOf[a] = append(m.leavesOf[a], int32(u))
			m.spare -= e.isNew(u, int(g.hub[a]))
		}
	}
	for a, h := range g.hub {
		m.delta(int32(a), h)
	}
	return m
}

// delta returns what it costs to move a group, ports aside.
func (m *mover) delta(a, to int32) (delta float64) {
	from := m.hub[a]
	before, after, held := m.apart[from], m.apart[to], 0.0
	for _, t := range m.groups.ties[a] {
		h := m.hub[t.to]
		delta += t.amount * (after[h] - before[h])
		if h == from {
			held += t.amount
		}
	}
	m.work += int64(10 + 2*len(m.groups.ties[a]))
	if m.leavesOf != nil {
		for _, u := range m.leavesOf[a] {
			held += m.fine * float64(1-m.isNew(int(u), int(from)))
			delta += m.own[u][to] - m.own[u][from] + m.fine*float64(m.isNew(int(u), int(to))-m.isNew(int(u), int(from)))
		}
		m.work += int64(10 * m.size[a])
	}
	m.hold[a] = float32(held) / float32(m.size[a])
	return delta
}

func (m *mover) shift(a, to int32) {
	m.free[m.hub[a]] += m.size[a]
	m.free[to] -= m.size[a]
	m.hub[a] = to
}

// drawnTo returns the hub of one of a group's peers.
func (m *mover) drawnTo(a int32) int32 {
	const atRandom = 16 // one time in so many
	ties, draw := m.groups.ties[a], m.random.Uint64()
	if m.cabledTo != nil && draw%4 == 1 { // or back to where its first leaf is today
		if today := m.cabledTo[m.leavesOf[a][0]]; today != nil {
			return int32(today[pick(draw, len(today))])
		}
	}
	if len(ties) == 0 || draw%atRandom == 0 {
		return int32(pick(draw, len(m.room)))
	}
	return m.hub[ties[pick(draw, len(ties))].to]
}

// pick turns the upper half of a draw into a number below n.
func pick(draw uint64, n int) int { return int((draw >> 32) * uint64(n) >> 32) }

// try draws a chain, and returns what it added to the cost if it was accepted.
func (m *mover) try(temperature float64) float64 {
	const longest = 6
	m.work += 25
	a := int32(pick(m.random.Uint64(), len(m.size)))
	to := m.drawnTo(a)
	if to == m.hub[a] {
		return 0
	}
	total := m.delta(a, to)
	const hopeless = 8 // temperatures
	if total > hopeless*temperature {
		return 0
	}
	tolerated := temperature * m.random.ExpFloat64()
	for m.chain = m.chain[:0]; total <= tolerated && len(m.chain) < longest; {
		m.chain = append(m.chain, step{a, m.hub[a]})
		m.shift(a, to)
		full := slices.IndexFunc(m.chain, func(s step) bool { return m.free[m.hub[s.group]] < 0 })
		if spare := m.spare; full < 0 && m.commit() {
			return total - m.fine*float64(spare-m.spare)
		} else if full < 0 {
			break
		}
		var delta float64
		a, to, delta = m.ejection(m.hub[m.chain[full].group])
		total += delta
	}
	for _, s := range slices.Backward(m.chain) {
		m.shift(s.group, s.from)
	}
	return 0
}

// ejection picks a loose group of a hub that is too full, and where it is to go:
// to free ports, or on to where it gains.
func (m *mover) ejection(hub int32) (a, to int32, delta float64) {
	const tournament = 5
	a, least := int32(-1), float32(math.Inf(1))
	members, excess := m.members[hub], -m.free[hub]
	for i := 0; i < tournament && len(members) > 0; i++ {
		b := members[pick(m.random.Uint64(), len(members))]
		hold := m.hold[b] + math.SmallestNonzeroFloat32
		if m.size[b] != excess {
			hold *= 1 + float32(max(m.size[b]-excess, 0)) + 0.5
		}
		if hold < least && m.hub[b] == hub {
			a, least = b, hold
		}
	}
	m.work += 12 * tournament
	if a < 0 {
		return 0, 0, math.Inf(1)
	}
	to = m.chain[0].from
	for _, s := range m.chain {
		if m.free[s.from] > m.free[to] {
			to = s.from
		}
	}
	delta = m.delta(a, to)
	if other := m.drawnTo(a); other != hub && other != to {
		if onward := m.delta(a, other); onward < delta && (m.free[other] >= m.size[a] || m.random.Uint64()%2 == 0) {
			return a, other, onward
		}
	}
	if to == hub {
		delta = math.Inf(1)
	}
	return a, to, delta
}

// commit makes a chain final, unless it overdraws the budget too far.
func (m *mover) commit() bool {
	spare := m.spare
	for i := 0; i < len(m.chain) && m.leavesOf != nil; i++ {
		s := m.chain[i]
		for _, u := range m.leavesOf[s.group] {
			spare += m.isNew(int(u), int(s.from)) - m.isNew(int(u), int(m.hub[s.group]))
		}
	}
	const overdraft = 2
	if spare < -overdraft {
		return false
	}
	m.spare = spare
	for _, s := range m.chain {
		list := m.members[s.from]
		list[slices.Index(list, s.group)] = list[len(list)-1]
		m.members[s.from], m.members[m.hub[s.group]] = list[:len(list)-1], append(m.members[m.hub[s.group]], s.group)
		m.work += int64(30 + len(list))
	}
	return true
}
