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

// A shortage tracks what still needs unplugging: enough cables to get each host
// within its limit, and within its fast ports, and enough named ports for its
// new cables. A negative need is a surplus.
type shortage struct {
	*Work
	anyPort             []int
	fastPort, namedPort map[portClass]int
	freeable            map[network.Socket]int // the removed cable that frees it
	inTheWay            map[int]bool           // removed cables that must go in any case
}

// freePorts unplugs as few removed cables as will do, marks the rest spare, and
// gives the freed ports to the new cables.
func (w *Work) freePorts() {
	if len(w.Model.Cables) == 0 {
		return
	}
	sh := w.newShortage()
	for i := range w.Removed {
		w.Removed[i].Spare = true
		_, forbidden := fit.Count(w.Model.Forbid, w.Removed[i].Link)
		// With standby cables, whatever could stay is among them.
		if forbidden > 0 || w.terms.SurviveLinks || slices.Contains(w.upgraded, w.Removed[i].Link) {
			sh.inTheWay[i] = true
		}
	}
	for i := range sh.inTheWay {
		sh.setSpare(i, false)
	}
	for _, ends := range []int{2, 1} {
		for i := range w.Removed {
			if w.Removed[i].Spare && sh.endsInNeed(i) >= ends {
				sh.setSpare(i, false)
			}
		}
	}
	sh.keepNeedless()
	sh.nameNewPorts()
}

// keepNeedless marks each cable spare whose ports no other needs.
func (sh *shortage) keepNeedless() {
	for i, c := range slices.Backward(sh.Removed) {
		if c.Spare || sh.inTheWay[i] {
			continue
		}
		sh.setSpare(i, true)
		if sh.endsInNeed(i) > 0 {
			sh.setSpare(i, false)
		}
	}
}

func (w *Work) newShortage() *shortage {
	sh := &shortage{Work: w, anyPort: slices.Clone(w.Degrees), fastPort: map[portClass]int{}, namedPort: map[portClass]int{},
		freeable: map[network.Socket]int{}, inTheWay: map[int]bool{}}
	taken, staying, wanted := w.heldPorts(), map[int32]bool{}, map[portClass]bool{}
	for i := range w.inUse {
		c := &w.inUse[i]
		if c.Added && c.Today != fit.None {
			staying[c.Today] = true
		}
		for side, s := range c.Sockets() {
			sh.countFast(c.class(side), 1)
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
			sh.anyPort[s.Host]++
			sh.countFast(c.class(side), 1)
			if s.Port != "" && !taken[s] {
				sh.freeable[s], taken[s] = i, true
				available[c.class(side)]++
			} else if s.Port != "" || staying[c.Today] {
				sh.inTheWay[i] = true
			}
		}
	}
	for i := range w.inUse {
		for side := range 2 {
			c := &w.inUse[i]
			if len(available) > 0 && c.Added && c.Port(side) == "" && sh.namedPort[c.class(side)] < available[c.class(side)] {
				sh.namedPort[c.class(side)]++
			}
		}
	}
	for v, h := range w.Model.Hosts {
		sh.anyPort[v] -= cmp.Or(h.Limit, sh.anyPort[v])
	}
	for v, ports := range w.Model.Ports {
		for _, g := range ports {
			class := portClass{v, g.Speed}
			if !wanted[class] { // today's cables have such ports, however many are stated
				g.Count = max(g.Count, sh.fastPort[class])
			}
			sh.countFast(class, -g.Count)
		}
	}
	return sh
}

// countFast leaves out a host's slowest ports, which only its limit caps.
func (sh *shortage) countFast(class portClass, change int) {
	if class.speed > 0 && class.speed > sh.Model.Ports[class.host].Slowest() {
		sh.fastPort[class] += change
	}
}

// setSpare plugs a removed cable back in, or unplugs it.
func (sh *shortage) setSpare(i int, spare bool) {
	c, change := &sh.Removed[i], -1
	if spare {
		change = 1
	}
	c.Spare = spare
	for side, s := range c.Sockets() {
		sh.anyPort[s.Host] += change
		sh.countFast(c.class(side), change)
		if sh.frees(i, side) {
			sh.namedPort[c.class(side)] += change
		}
	}
}

// endsInNeed counts the ends at which unplugging a removed cable would help.
func (sh *shortage) endsInNeed(i int) (ends int) {
	c := &sh.Removed[i]
	for side, s := range c.Sockets() {
		if sh.anyPort[s.Host] > 0 || sh.fastPort[c.class(side)] > 0 || sh.frees(i, side) && sh.namedPort[c.class(side)] > 0 {
			ends++
		}
	}
	return ends
}

// frees reports whether unplugging a removed cable frees a named port at one end.
func (sh *shortage) frees(i, side int) bool {
	holder, found := sh.freeable[sh.Removed[i].Sockets()[side]]
	return found && holder == i
}
