package cabling

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
)

// A portClass is the ports of one speed on a host. The speed is 0 if unknown.
type portClass struct {
	host  int
	speed float64
}

func (c *Cable) class(side int) portClass { return portClass{c.Sockets()[side].Host, c.Speeds[side]} }

// A ledger tracks what still needs unplugging: enough cables to get each host
// within its limit, and within its fast ports, and enough named ports for its
// new cables. A negative need is a surplus.
type ledger struct {
	*Work
	anyPort             []int
	fastPort, namedPort map[portClass]int
	freeable            map[network.Socket]int // the removed cable that frees it
	inTheWay            map[int]bool           // removed cables whose very port is needed
}

// freePorts unplugs as few removed cables as will do, marks the rest spare, and
// gives the freed ports to the new cables.
func (w *Work) freePorts() {
	if len(w.Model.Cables) == 0 {
		return
	}
	l := w.newLedger()
	// Forbidden cables are the first to go, and the last to be put back.
	order := make([]int, len(w.Removed))
	for i := range order {
		order[i], w.Removed[i].Spare = i, true
	}
	if len(w.Model.Forbid) > 0 {
		forbidden := func(i int) int {
			_, count := fit.Count(w.Model.Forbid, w.Removed[i].Link)
			return count
		}
		slices.SortStableFunc(order, func(i, j int) int { return forbidden(j) - forbidden(i) })
	}
	for i := range l.inTheWay {
		l.setSpare(i, false)
	}
	for _, ends := range []int{2, 1} {
		for _, i := range order {
			if w.Removed[i].Spare && l.endsInNeed(i) >= ends {
				l.setSpare(i, false)
			}
		}
	}
	for _, i := range slices.Backward(order) {
		if w.Removed[i].Spare || l.inTheWay[i] {
			continue
		}
		l.setSpare(i, true)
		if l.endsInNeed(i) > 0 {
			l.setSpare(i, false)
		}
	}
	l.handOut()
}

func (w *Work) newLedger() *ledger {
	l := &ledger{Work: w, anyPort: slices.Clone(w.Degrees), fastPort: map[portClass]int{}, namedPort: map[portClass]int{},
		freeable: map[network.Socket]int{}, inTheWay: map[int]bool{}}
	taken, staying, wanted := w.heldPorts(), map[int32]bool{}, map[portClass]bool{}
	for i := range w.inUse {
		c := &w.inUse[i]
		if c.Added && c.Today != fit.None {
			staying[c.Today] = true
		}
		for side, s := range c.Sockets() {
			l.countFast(c.class(side), 1)
			if c.Added && c.Speeds[side] > 0 {
				wanted[c.class(side)] = true
			}
			if s.Port != "" {
				taken[s] = true
			}
		}
	}
	available := map[portClass]int{}
	for i := range w.Removed {
		c := &w.Removed[i]
		for side, s := range c.Sockets() {
			l.anyPort[s.Host]++
			l.countFast(c.class(side), 1)
			if s.Port != "" && !taken[s] {
				l.freeable[s], taken[s] = i, true
				available[c.class(side)]++
			} else if s.Port != "" || staying[c.Today] {
				l.inTheWay[i] = true
			}
		}
	}
	for i := 0; i < len(w.inUse) && len(available) > 0; i++ {
		for side := range 2 {
			if c := &w.inUse[i]; c.Added && c.Port(side) == "" && l.namedPort[c.class(side)] < available[c.class(side)] {
				l.namedPort[c.class(side)]++
			}
		}
	}
	for v, h := range w.Model.Hosts {
		l.anyPort[v] -= cmp.Or(h.Limit, l.anyPort[v])
	}
	for v, ports := range w.Model.Ports {
		for _, g := range ports {
			class := portClass{v, g.Speed}
			if !wanted[class] { // today's cables have such ports, however many are stated
				g.Count = max(g.Count, l.fastPort[class])
			}
			l.countFast(class, -g.Count)
		}
	}
	return l
}

// countFast leaves out a host's slowest ports, which only its limit caps.
func (l *ledger) countFast(class portClass, change int) {
	if class.speed > 0 && class.speed > l.Model.Ports[class.host].Slowest() {
		l.fastPort[class] += change
	}
}

// setSpare plugs a removed cable back in, or unplugs it.
func (l *ledger) setSpare(i int, spare bool) {
	c, change := &l.Removed[i], -1
	if spare {
		change = 1
	}
	c.Spare = spare
	for side, s := range c.Sockets() {
		l.anyPort[s.Host] += change
		l.countFast(c.class(side), change)
		if l.frees(i, side) {
			l.namedPort[c.class(side)] += change
		}
	}
}

// endsInNeed counts the ends at which unplugging a removed cable would help.
func (l *ledger) endsInNeed(i int) (ends int) {
	c := &l.Removed[i]
	for side, s := range c.Sockets() {
		if l.anyPort[s.Host] > 0 || l.fastPort[c.class(side)] > 0 || l.frees(i, side) && l.namedPort[c.class(side)] > 0 {
			ends++
		}
	}
	return ends
}

// frees reports whether unplugging a removed cable frees a named port at one end.
func (l *ledger) frees(i, side int) bool {
	holder, found := l.freeable[l.Removed[i].Sockets()[side]]
	return found && holder == i
}

func (l *ledger) handOut() {
	freed, namesPorts := map[portClass][]string{}, map[int]bool{}
	for i := range l.Removed {
		c := &l.Removed[i]
		for side := range 2 {
			if !c.Spare && l.frees(i, side) {
				freed[c.class(side)] = append(freed[c.class(side)], c.Port(side))
			}
		}
	}
	for _, ports := range freed {
		slices.SortFunc(ports, network.ComparePorts)
	}
	for _, cables := range [][]Cable{l.inUse, l.Removed} {
		for i := range cables {
			for _, s := range cables[i].Sockets() {
				if s.Port != "" {
					namesPorts[s.Host] = true
				}
			}
		}
	}
	for i := 0; i < len(l.inUse) && len(namesPorts) > 0; i++ {
		c := &l.inUse[i]
		for side, s := range c.Sockets() {
			switch ports := freed[c.class(side)]; {
			case !c.Added || s.Port != "":
			case len(ports) > 0:
				c.setPort(side, ports[0])
				freed[c.class(side)] = ports[1:]
			case namesPorts[s.Host]:
				l.Unnamed = append(l.Unnamed, s.Host)
			}
		}
	}
	slices.Sort(l.Unnamed)
	l.Unnamed = slices.Compact(l.Unnamed)
}
