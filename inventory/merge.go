package inventory

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
)

// subinterface matches a unit of a port, as in ge-0/0/1.0, which some devices advertise for the port.
var subinterface = regexp.MustCompile(`^(\pL.*/[\d:]+)\.\d+$`)

// physicalPort returns the port that a neighbour protocol means, or "" if it gives only a MAC address.
func physicalPort(port string) string {
	if macAddress.MatchString(port) {
		return ""
	}
	if !strings.Contains(port, ".") {
		return port
	}
	return subinterface.ReplaceAllString(port, "$1")
}

// isOnBond reports whether a row is of a bond, which some devices list beside its members.
func (c cable) isOnBond() bool {
	return c.isObserved() && slices.ContainsFunc(c.ends[:], func(e end) bool {
		kind, _ := spelling.SplitPort(e.port)
		return !e.isAdvertised && isOneOf(kind, "portchannel bundleether bridgeaggregation ethtrunk ae bond")
	})
}

// A listing is a cable that has been turned to start at its host of lower rank.
type listing struct {
	cable
	isTurned    bool
	ports       [2]string // as keys
	isSeenTwice bool      // it has been listed from both ends
	wasObserved bool
	order       string // set by sortListings
}

// merge makes one cable of the rows that describe the same, and returns the cables in order.
func (im *importer) merge(cables []cable) (merged []cable) {
	links := map[[2]int][]*listing{}
	for _, c := range cables {
		l := &listing{cable: c, isTurned: c.ends[0].host.rank > c.ends[1].host.rank, wasObserved: c.isObserved()}
		if l.isTurned {
			l.cable = c.reversed()
		}
		l.ports = [2]string{spelling.Port(l.ends[0].port), spelling.Port(l.ends[1].port)}
		if link := [2]int{l.ends[0].host.rank, l.ends[1].host.rank}; link[0] != link[1] {
			links[link] = append(links[link], l)
		} else {
			im.notices.add("left out, as both ends are on one host", c.String())
		}
	}
	byRanks := func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }
	for _, link := range slices.SortedFunc(maps.Keys(links), byRanks) {
		listings := links[link]
		if slices.ContainsFunc(listings, func(l *listing) bool { return !l.isOnBond() }) {
			listings = slices.DeleteFunc(listings, func(l *listing) bool { return l.isOnBond() })
		}
		sortListings(listings)
		for _, l := range im.pairOpposites(im.mergeByPort(listings)) {
			merged = append(merged, l.cable)
		}
	}
	return merged
}

// sortListings puts today's cables first, by their ports, so that the order of the rows decides nothing.
func sortListings(listings []*listing) {
	if len(listings) == 1 {
		return
	}
	const last = "\U0010ffff" // for a port with no name
	for _, l := range listings {
		l.order = strconv.FormatBool(l.isCandidate()) + sortKey(cmp.Or(l.ports[0], last)) + " " + sortKey(l.ports[1]) +
			strconv.FormatBool(l.isTurned)
	}
	slices.SortFunc(listings, func(a, b *listing) int {
		if a.order != b.order {
			return strings.Compare(a.order, b.order)
		}
		return strings.Compare(fmt.Sprint(a.attrs), fmt.Sprint(b.attrs))
	})
}

// mergeByPort joins the listings that share a port, since a port takes one cable. In a table that
// people keep, a port with two far ports is a breakout cable, and candidates that differ are alternatives.
func (im *importer) mergeByPort(listings []*listing) (kept []*listing) {
	type socket struct {
		side        int
		port        string
		isCandidate bool
	}
	holders := map[socket]*listing{}
	for _, l := range listings {
		var same *listing
		for side, port := range l.ports {
			holder := holders[socket{side, port, l.isCandidate()}]
			switch {
			case holder == nil || l.isCandidate() && holder.attrs.differences(l.attrs) != nil:
			case holder.agrees(l), holder.isAdvertisedAt(1-side) || l.isAdvertisedAt(1-side):
				same = cmp.Or(same, holder)
			}
		}
		if same == nil {
			same, kept = l, append(kept, l)
		} else {
			im.mergeInto(same, l)
		}
		for side, port := range l.ports {
			if port != "" {
				holders[socket{side, port, l.isCandidate()}] = same
			}
		}
	}
	return kept
}

func (l *listing) isAdvertisedAt(side int) bool { return l.ends[side].isAdvertised }

// agrees reports whether two listings differ in no port that both name.
func (l *listing) agrees(other *listing) bool {
	for side, port := range l.ports {
		areNamed := port != "" && other.ports[side] != ""
		if areNamed && port != other.ports[side] && !l.isIndexOf(other, side) && !other.isIndexOf(l, side) {
			return false
		}
	}
	return true
}

// isIndexOf reports whether a neighbour gives a number for a port that has a name, as Junos does by default.
func (l *listing) isIndexOf(other *listing, side int) bool {
	return l.isAdvertisedAt(side) && isDigits(l.ports[side]) && !isDigits(other.ports[side])
}

// pairOpposites joins each row from a to b with one from b to a that does not contradict it.
func (im *importer) pairOpposites(listings []*listing) (kept []*listing) {
	const mostTried = 64 // parallel cables, which keeps the time linear
	waiting := map[bool][]*listing{}
	for _, l := range listings {
		opposites := waiting[!l.isTurned]
		i := slices.IndexFunc(opposites[:min(len(opposites), mostTried)], func(other *listing) bool {
			isAlike := (l.wasObserved || other.wasObserved) && !l.isCandidate() || other.attrs.differences(l.attrs) == nil
			return !l.isSeenTwice && l.isCandidate() == other.isCandidate() && other.agrees(l) && isAlike
		})
		switch {
		case i >= 0:
			im.mergeInto(opposites[i], l)
			waiting[!l.isTurned] = slices.Delete(opposites, i, i+1)
			continue
		case !l.isSeenTwice:
			waiting[l.isTurned] = append(waiting[l.isTurned], l)
		}
		kept = append(kept, l)
	}
	return kept
}

// mergeInto completes a listing from another of the same cable. A host's own name for its port wins.
func (im *importer) mergeInto(l, other *listing) {
	if !l.agrees(other) {
		im.notices.add("taken for one cable, though the rows differ in a port", l.String()+" and "+other.String())
	}
	for side, e := range other.ends {
		if e.port != "" && (l.ports[side] == "" || l.ends[side].isAdvertised && !e.isAdvertised) {
			l.ends[side], l.ports[side] = e, other.ports[side]
		}
	}
	isOpposite := l.isTurned != other.isTurned
	l.attrs = l.attrs.combined(other.attrs, func(name, first, second string) string {
		switch {
		case first == second:
		case name == "metric" && isOpposite && l.wasObserved && !strings.Contains(first+second, "/"):
			if l.isTurned { // each host gave the metric of its own port
				first, second = second, first
			}
			return first + "/" + second
		case name == "bandwidth" || name == "duplex":
			im.notices.add("the worse "+name+" is used where two rows of a cable differ", l.String())
		case isOneOf(name, "length delay price metric stp_cost"):
			im.notices.add("one "+name+" is used where two rows of a cable differ", l.String())
		}
		return reconcile(name, first, second)
	})
	l.isSeenTwice, l.wasObserved = l.isSeenTwice || isOpposite, l.wasObserved || other.wasObserved
}

// checkPorts names the ports that have several cables, which would be counted as several ports.
func (im *importer) checkPorts(cables []cable) {
	type socket struct {
		host *host
		port string
	}
	taken := map[socket]bool{}
	for _, c := range cables {
		for _, e := range c.ends {
			s := socket{e.host, spelling.Port(e.port)}
			if e.port == "" || c.isCandidate() {
				continue
			}
			if taken[s] {
				im.notices.add("ports with several cables (an unlisted switch may lie between, or a row be stale)",
					e.String())
			}
			taken[s] = true
		}
	}
}
