package racks

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A mover anneals groups by ejection chains (Glover, 1996): a group moves to the hub of a
// peer, and weakly attached groups move out of full hubs until no hub is over its ports.
type mover struct {
	*seating
	*groups
	random *rand.Rand

	leavesOf   [][]int32 // by group; nil unless seats have costs or count in a budget
	free       []int32   // ports, by hub
	members    [][]int32 // by hub
	attachment []float32 // by group: its traffic within its hub, per leaf, when last evaluated
	// spare is the new links left in the budget, and may fall a little below 0. Each new
	// link also costs a penalty, so that the budget goes where it saves most.
	spare   int
	penalty float64

	chain []step
	work  int64
}

type step struct{ group, from int32 }

func (e *seating) newMover(g *groups, hasSeatCosts bool, penalty float64, random *rand.Rand) *mover {
	m := &mover{
		seating: e, groups: g, random: random, spare: e.spare, penalty: penalty,
		free: make([]int32, len(e.room)), members: make([][]int32, len(e.room)), attachment: make([]float32, len(g.size)),
	}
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

// delta returns the change in cost of moving a group to a hub, ignoring ports. It also
// updates the group's attachment.
func (m *mover) delta(a, to int32) (delta float64) {
	from := m.hub[a]
	before, after, attached := m.unitCost[from], m.unitCost[to], 0.0
	for _, t := range m.groups.peers[a] {
		h := m.hub[t.to]
		delta += t.amount * (after[h] - before[h])
		if h == from {
			attached += t.amount
		}
	}
	m.work += int64(10 + 2*len(m.groups.peers[a]))
	if m.leavesOf != nil {
		for _, u := range m.leavesOf[a] {
			attached += m.penalty * float64(1-m.isNew(int(u), int(from)))
			delta += m.own[u][to] - m.own[u][from] + m.penalty*float64(m.isNew(int(u), int(to))-m.isNew(int(u), int(from)))
		}
		m.work += int64(10 * m.size[a])
	}
	m.attachment[a] = float32(attached) / float32(m.size[a])
	return delta
}

func (m *mover) shift(a, to int32) {
	m.free[m.hub[a]] += m.size[a]
	m.free[to] -= m.size[a]
	m.hub[a] = to
}

// pickHub picks a hub for a group: mostly that of a peer, sometimes any, and under a
// budget sometimes one that its first leaf is cabled to today.
func (m *mover) pickHub(a int32) int32 {
	const anyOneIn, todayOneIn = 16, 4
	peers, draw := m.groups.peers[a], m.random.Uint64()
	if m.cabledTo != nil && draw%todayOneIn == 1 {
		if today := m.cabledTo[m.leavesOf[a][0]]; today != nil {
			return int32(today[pick(draw, len(today))])
		}
	}
	if len(peers) == 0 || draw%anyOneIn == 0 {
		return int32(pick(draw, len(m.room)))
	}
	return m.hub[peers[pick(draw, len(peers))].to]
}

// pick turns the upper half of a draw into a number below n.
func pick(draw uint64, n int) int { return int((draw >> 32) * uint64(n) >> 32) }

// try draws a chain, and returns what it added to the cost if it was accepted.
func (m *mover) try(temperature float64) float64 {
	const longest = 6
	m.work += 25
	a := int32(pick(m.random.Uint64(), len(m.size)))
	to := m.pickHub(a)
	if to == m.hub[a] {
		return 0
	}
	total := m.delta(a, to)
	const negligible = 8 // temperatures: such a rise is accepted once in 3,000 tries
	if total > negligible*temperature {
		return 0
	}
	tolerated := temperature * m.random.ExpFloat64()
	m.chain = m.chain[:0]
	for total <= tolerated && len(m.chain) < longest {
		m.chain = append(m.chain, step{a, m.hub[a]})
		m.shift(a, to)
		full := slices.IndexFunc(m.chain, func(s step) bool { return m.free[m.hub[s.group]] < 0 })
		if full < 0 {
			spare := m.spare
			if !m.commit() {
				break
			}
			return total - m.penalty*float64(spare-m.spare)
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

// ejection picks a weakly attached group of a hub that is too full, and a hub for it: one
// that the chain has left, or another if that is cheaper. delta is +Inf if there is none.
func (m *mover) ejection(hub int32) (a, to int32, delta float64) {
	const (
		tournament = 5   // groups that are drawn and compared
		misfit     = 0.5 // counts against a group that is not of the very size that must go
	)
	a, least := int32(-1), float32(math.Inf(1))
	members, excess := m.members[hub], -m.free[hub]
	for range tournament {
		if len(members) == 0 {
			break
		}
		b := members[pick(m.random.Uint64(), len(members))]
		attachment := m.attachment[b] + math.SmallestNonzeroFloat32
		if m.size[b] != excess {
			attachment *= 1 + float32(max(m.size[b]-excess, 0)) + misfit
		}
		if attachment < least && m.hub[b] == hub {
			a, least = b, attachment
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
	if other := m.pickHub(a); other != hub && other != to {
		if onward := m.delta(a, other); onward < delta && (m.free[other] >= m.size[a] || m.random.Uint64()%2 == 0) {
			return a, other, onward
		}
	}
	if to == hub {
		delta = math.Inf(1)
	}
	return a, to, delta
}

// commit makes the chain final, and reports true, unless it exceeds the budget too far.
func (m *mover) commit() bool {
	spare := m.spare
	if m.leavesOf != nil {
		for _, s := range m.chain {
			for _, u := range m.leavesOf[s.group] {
				spare += m.isNew(int(u), int(s.from)) - m.isNew(int(u), int(m.hub[s.group]))
			}
		}
	}
	const overrun = 2
	if spare < -overrun {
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
