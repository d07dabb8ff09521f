package dotio

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A socket is a named port of a host.
type socket struct {
	host int
	name string
}

// A portLedger tracks what each host still needs unplugged: enough cables to
// get within its limit, and enough named ports for its new cables. A negative
// need is a surplus.
type portLedger struct {
	anyPort, namedPort []int
	freeable           map[socket]int // the removed cable that frees it
}

// freePorts unplugs as few removed cables as will do, marks the rest spare, and
// gives the freed ports to the new cables.
func (d *Document) freePorts(c *Cabling, r *network.Ranked) {
	if len(d.cables) == 0 {
		return
	}
	ledger, claimed := d.newLedger(c, r)
	settle := func(i, sign int) {
		c.Removed[i].Spare = sign > 0
		for side, host := range c.Removed[i].hosts() {
			if ledger.anyPort[host] += sign; ledger.frees(c, i, side) {
				ledger.namedPort[host] += sign
			}
		}
	}
	endsInNeed := func(i int) (ends int) {
		for side, host := range c.Removed[i].hosts() {
			if ledger.anyPort[host] > 0 || ledger.namedPort[host] > 0 && ledger.frees(c, i, side) {
				ends++
			}
		}
		return ends
	}
	// Forbidden cables are the first to go, and the last to be put back.
	order := make([]int, len(c.Removed))
	for i := range order {
		order[i], c.Removed[i].Spare = i, true
	}
	if len(r.Forbid) > 0 {
		forbidden := func(i int) int { return count(r.Forbid, network.Link{A: c.Removed[i].A, B: c.Removed[i].B}) }
		slices.SortStableFunc(order, func(i, j int) int { return forbidden(j) - forbidden(i) })
	}
	for i := range claimed {
		settle(i, -1)
	}
	for _, ends := range []int{2, 1} {
		for _, i := range order {
			if c.Removed[i].Spare && endsInNeed(i) >= ends {
				settle(i, -1)
			}
		}
	}
	for _, i := range slices.Backward(order) {
		if !c.Removed[i].Spare && !claimed[i] {
			if settle(i, 1); endsInNeed(i) > 0 {
				settle(i, -1)
			}
		}
	}
	ledger.handOut(c)
}

// newLedger also returns the removed cables that sit in a port which the input
// names for a new one.
func (d *Document) newLedger(c *Cabling, r *network.Ranked) (ledger *portLedger, claimed map[int]bool) {
	n := len(r.Hosts)
	ledger = &portLedger{anyPort: make([]int, n), namedPort: make([]int, n), freeable: map[socket]int{}}
	for i := range c.Removed {
		for side, host := range c.Removed[i].hosts() {
			ledger.anyPort[host]++
			s := socket{host, c.Removed[i].port(side).name}
			if _, seen := ledger.freeable[s]; s.name != "" && !seen {
				ledger.freeable[s] = i
			}
		}
	}
	claimed = map[int]bool{}
	for i := range c.Plan {
		for side, host := range c.Plan[i].hosts() {
			ledger.anyPort[host]++
			s := socket{host, c.Plan[i].port(side).name}
			if holder, held := ledger.freeable[s]; held && c.Plan[i].Added {
				claimed[holder] = true
			} else if s.name == "" && c.Plan[i].Added {
				ledger.namedPort[host]++
			}
			delete(ledger.freeable, s)
		}
	}
	rankOf := inverse(r.Index)
	for _, i := range d.passed {
		e := d.edge(i)
		for node, p := range map[int32]port{e.Tail: tailEnd.port(e), e.Head: headEnd.port(e)} {
			if host := d.hostOf[node]; host >= 0 {
				delete(ledger.freeable, socket{rankOf[host], p.name})
			}
		}
	}
	available := make([]int, n)
	for s := range ledger.freeable {
		available[s.host]++
	}
	for v, h := range r.Hosts {
		ledger.namedPort[v] = min(ledger.namedPort[v], available[v])
		ledger.anyPort[v] -= cmp.Or(h.Limit, ledger.anyPort[v])
	}
	return ledger, claimed
}

// frees reports whether unplugging a removed cable frees a named port at one end.
func (l *portLedger) frees(c *Cabling, i, side int) bool {
	holder, found := l.freeable[socket{c.Removed[i].hosts()[side], c.Removed[i].port(side).name}]
	return found && holder == i
}

func (l *portLedger) handOut(c *Cabling) {
	freed, namesPorts := map[int][]port{}, map[int]bool{}
	for i := range c.Removed {
		for side, host := range c.Removed[i].hosts() {
			if !c.Removed[i].Spare && l.frees(c, i, side) {
				freed[host] = append(freed[host], c.Removed[i].port(side))
			}
		}
	}
	for _, ports := range freed {
		slices.SortFunc(ports, func(a, b port) int { return comparePorts(a.name, b.name) })
	}
	for _, cables := range [][]Cable{c.Plan, c.Removed} {
		for i := range cables {
			for side, host := range cables[i].hosts() {
				if cables[i].port(side).name != "" {
					namesPorts[host] = true
				}
			}
		}
	}
	for i := range c.Plan {
		for side, host := range c.Plan[i].hosts() {
			switch {
			case !c.Plan[i].Added || c.Plan[i].port(side).name != "":
			case len(freed[host]) > 0:
				c.Plan[i].setPort(side, freed[host][0])
				freed[host] = freed[host][1:]
			case namesPorts[host]:
				c.Unnamed = append(c.Unnamed, host)
			}
		}
	}
	slices.Sort(c.Unnamed)
	c.Unnamed = slices.Compact(c.Unnamed)
}
