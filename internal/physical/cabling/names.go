package cabling

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// nameNewPorts gives the named ports that are freed to the new cables. A new cable does without
// a name where waiting for one would strand more traffic than taking a port that is free already.
func (sh *shortage) nameNewPorts() {
	namesPorts := map[int]bool{}
	for _, cables := range [][]Cable{sh.inUse, sh.Removed} {
		for i := range cables {
			for _, s := range cables[i].Sockets() {
				if s.Port != "" {
					namesPorts[s.Host] = true
				}
			}
		}
	}
	if len(namesPorts) == 0 {
		return
	}
	unnamed := slices.Clone(sh.inUse)
	sh.handOut(sh.unorderedChanges())
	waiting := sh.orderChanges()
	if stranded(waiting) > 0 {
		named := slices.Clone(sh.inUse)
		copy(sh.inUse, unnamed)
		if free := sh.orderChanges(); routing.Exceeds(stranded(waiting), stranded(free)) {
			sh.handOut(free)
			sh.keepUnclaimed()
			waiting = sh.orderChanges()
		} else {
			copy(sh.inUse, named)
		}
	}
	sh.changes = func() []Step { return waiting }
	for _, c := range sh.inUse {
		for _, s := range c.Sockets() {
			if c.Added && s.Port == "" && namesPorts[s.Host] {
				sh.Unnamed = append(sh.Unnamed, s.Host)
			}
		}
	}
	slices.Sort(sh.Unnamed)
	sh.Unnamed = slices.Compact(sh.Unnamed)
}

// keepUnclaimed leaves those cables plugged that were to free a named port which nobody took.
func (sh *shortage) keepUnclaimed() {
	for _, c := range sh.inUse {
		for _, s := range c.Sockets() {
			if holder, isFreeable := sh.freeable[s]; isFreeable {
				sh.inTheWay[holder] = true
			}
		}
	}
	clear(sh.freeable)
	sh.keepNeedless()
}

// handOut gives each new cable the first of the ports that the steps before it have freed.
func (sh *shortage) handOut(steps []Step) {
	freed := map[portClass][]string{}
	for _, step := range steps {
		c := step.Cable
		for side, s := range c.Sockets() {
			ports := freed[c.class(side)]
			holder, isFreeable := sh.freeable[s]
			switch {
			case step.Action == Unplug && isFreeable && &sh.Removed[holder] == c:
				at, _ := slices.BinarySearchFunc(ports, s.Port, network.ComparePorts)
				freed[c.class(side)] = slices.Insert(ports, at, s.Port)
			case step.Action == Plug && s.Port == "" && len(ports) > 0:
				c.setPort(side, ports[0])
				freed[c.class(side)] = ports[1:]
			}
		}
	}
}

func stranded(steps []Step) (sum float64) {
	for _, step := range steps {
		sum += step.Stranded
	}
	return sum
}
