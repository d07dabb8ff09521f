package routing

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// An Outage works out who can still talk when further hosts and cables of a
// mesh are down, in O(n + m) plus the pairs of the hosts that are cut off.
//
// The hosts that forward fall into connected parts. A host that does not
// forward touches the parts it is linked to. Two hosts can talk if they touch
// the same part, or have a link of their own.
type Outage struct {
	*Mesh
	failed     []bool // by host
	cablesLeft []int  // by link

	touches [][]int32 // parts, by host
	store   []int32
	sizes   []int // the hosts that touch each part
	queue   []int32
}

// NewOutage starts with nothing more down. Call Label after each change.
func NewOutage(m *Mesh) *Outage {
	o := &Outage{Mesh: m, failed: make([]bool, m.N), cablesLeft: make([]int, len(m.Links)),
		touches: make([][]int32, m.N), store: make([]int32, 0, m.N+2*len(m.Links))}
	for link := range o.cablesLeft {
		o.cablesLeft[link] = m.CablesUp(link)
	}
	return o
}

// SetHost fails or restores a host.
func (o *Outage) SetHost(v int, down bool) { o.failed[v] = down }

// SetCable fails or restores one of a link's cables.
func (o *Outage) SetCable(link int, down bool) {
	if down {
		o.cablesLeft[link]--
	} else {
		o.cablesLeft[link]++
	}
}

// CablesLeft counts the cables of a link that are not down.
func (o *Outage) CablesLeft(link int) int { return o.cablesLeft[link] }

// IsUp reports whether a host works.
func (o *Outage) IsUp(v int) bool { return !o.failed[v] && !o.IsHostDown(v) }

func (o *Outage) open(arc Arc) bool { return !o.failed[arc.To] && o.cablesLeft[arc.Link()] > 0 }

// Label finds the parts that each host touches.
func (o *Outage) Label() {
	clear(o.touches)
	o.store, o.sizes = o.store[:0], o.sizes[:0]
	for root, relays := range o.relays {
		if !relays || o.touches[root] != nil || !o.IsUp(root) {
			continue
		}
		o.store = append(o.store, int32(len(o.sizes)))
		part := o.store[len(o.store)-1:]
		o.touches[root], o.queue = part, append(o.queue[:0], int32(root))
		for i := 0; i < len(o.queue); i++ {
			for _, arc := range o.Arcs[o.queue[i]] {
				if o.touches[arc.To] == nil && o.relays[arc.To] && o.open(arc) {
					o.touches[arc.To], o.queue = part, append(o.queue, arc.To)
				}
			}
		}
		o.sizes = append(o.sizes, len(o.queue))
	}
	for v, relays := range o.relays {
		if relays || o.failed[v] {
			continue
		}
		start := len(o.store)
		for _, arc := range o.Arcs[v] {
			if o.relays[arc.To] && o.open(arc) && !slices.Contains(o.store[start:], o.touches[arc.To][0]) {
				o.store = append(o.store, o.touches[arc.To][0])
				o.sizes[o.touches[arc.To][0]]++
			}
		}
		o.touches[v] = o.store[start:]
	}
}

// Touches reports whether a host is in a part, or linked to it.
func (o *Outage) Touches(v int, part int32) bool { return slices.Contains(o.touches[v], part) }

// PartsOf lists the parts that a host touches. The list is good until the next Label.
func (o *Outage) PartsOf(v int) []int32 { return o.touches[v] }

// LargestPart returns the largest part that some of the hosts touch, or −1.
func (o *Outage) LargestPart(among func(host int) bool) int32 {
	largest := int32(-1)
	for v, parts := range o.touches {
		for _, part := range parts {
			if (largest < 0 || o.sizes[part] > o.sizes[largest]) && among(v) {
				largest = part
			}
		}
	}
	return largest
}

// CanTalk reports whether two hosts have a path.
func (o *Outage) CanTalk(a, b int) bool { return o.sharePart(a, b) || o.linked(a, b) }

func (o *Outage) sharePart(a, b int) bool {
	for _, part := range o.touches[a] {
		if o.Touches(b, part) {
			return true
		}
	}
	return false
}

// linked reports whether two hosts that share no part have a working link.
func (o *Outage) linked(a, b int) bool {
	if o.relays[a] || o.failed[a] {
		return false
	}
	return slices.ContainsFunc(o.Arcs[a], func(arc Arc) bool { return int(arc.To) == b && o.open(arc) })
}

// Lost returns the traffic that has no path, that of failed hosts included.
func (o *Outage) Lost() float64 { return o.lostAmong(func(int) bool { return true }) }

// Stranded returns the traffic that has no path though both its hosts work.
func (o *Outage) Stranded() float64 { return o.lostAmong(o.IsUp) }

func (o *Outage) lostAmong(counts func(host int) bool) float64 {
	if o.Traffic.Volumes != nil {
		return o.lostOfVolumes(counts)
	}
	main := int32(-1)
	if len(o.sizes) > 0 {
		main = int32(slices.Index(o.sizes, slices.Max(o.sizes)))
	}
	lost := 0.0
	for a, peers := range o.peers() {
		if o.Touches(a, main) || !counts(a) {
			continue
		}
		for _, p := range peers {
			if b := int(p.Host); (a < b || o.Touches(b, main)) && !o.CanTalk(a, b) && counts(b) {
				lost += p.Amount
			}
		}
	}
	return lost
}

// lostOfVolumes adds up hosts that touch the same parts before it multiplies.
func (o *Outage) lostOfVolumes(counts func(host int) bool) float64 {
	volumes, inPart := o.Traffic.Volumes, make([]float64, len(o.sizes))
	var bridging []int // a host for each set of several parts
	var bridgingVolume []float64
	var lost, alone float64
	for v, p := range volumes {
		switch parts := o.touches[v]; {
		case len(parts) == 1:
			inPart[parts[0]] += p
		case len(parts) > 1:
			i := slices.IndexFunc(bridging, func(u int) bool { return slices.Equal(o.touches[u], parts) })
			if i < 0 {
				i, bridging, bridgingVolume = len(bridging), append(bridging, v), append(bridgingVolume, 0)
			}
			bridgingVolume[i] += p
		case counts(v):
			lost, alone = lost+p*alone, alone+p
		}
	}
	earlier := alone
	for _, p := range inPart {
		lost, earlier = lost+p*earlier, earlier+p
	}
	for i, v := range bridging {
		apart := alone
		for part, p := range inPart {
			if !o.Touches(v, int32(part)) {
				apart += p
			}
		}
		for j, u := range bridging[:i] {
			if !o.sharePart(v, u) {
				apart += bridgingVolume[j]
			}
		}
		lost += bridgingVolume[i] * apart
	}
	for _, l := range o.Links {
		if o.onlyLinked(l) {
			lost -= volumes[l.A] * volumes[l.B]
		}
	}
	if lost <= 0 {
		return 0
	}
	return lost / o.Volume
}

// onlyLinked reports whether a link is all that joins its hosts.
func (o *Outage) onlyLinked(l network.Link) bool {
	return !o.relays[l.B] && !o.sharePart(l.A, l.B) && o.linked(l.A, l.B)
}
