package audit

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// An outage works out what traffic is left without a path when some hosts and
// cables are down, in O(n + m) plus the pairs of the hosts that are cut off.
//
// The hosts that forward fall into connected parts. A host that does not
// forward touches the parts it is linked to. Two hosts can talk if they touch
// the same part, or have a link of their own.
type outage struct {
	*topology
	hostDown   []bool
	cablesDown []int // by link

	touches [][]int32 // parts, by host
	store   []int32
	sizes   []int // the hosts that touch each part
	queue   []int32
}

func newOutage(t *topology) *outage {
	return &outage{topology: t, hostDown: make([]bool, t.n), cablesDown: make([]int, len(t.links)),
		touches: make([][]int32, t.n), store: make([]int32, 0, t.n+2*len(t.links))}
}

func (o *outage) setHost(v int, down bool) { o.hostDown[v] = down }

// setCable fails or restores one of a link's cables.
func (o *outage) setCable(link int, down bool) {
	if down {
		o.cablesDown[link]++
	} else {
		o.cablesDown[link]--
	}
}

func (o *outage) open(p port) bool {
	return !o.hostDown[p.to] && o.cablesDown[p.link] < o.cables[p.link]
}

// label finds the parts that each host touches.
func (o *outage) label() {
	clear(o.touches)
	o.store, o.sizes = o.store[:0], o.sizes[:0]
	for root, h := range o.Hosts {
		if h.NoTransit || o.hostDown[root] || o.touches[root] != nil {
			continue
		}
		o.store = append(o.store, int32(len(o.sizes)))
		part := o.store[len(o.store)-1:]
		o.touches[root], o.queue = part, append(o.queue[:0], int32(root))
		for i := 0; i < len(o.queue); i++ {
			for _, p := range o.ports[o.queue[i]] {
				if o.touches[p.to] == nil && !o.Hosts[p.to].NoTransit && o.open(p) {
					o.touches[p.to], o.queue = part, append(o.queue, p.to)
				}
			}
		}
		o.sizes = append(o.sizes, len(o.queue))
	}
	for v, h := range o.Hosts {
		if !h.NoTransit || o.hostDown[v] {
			continue
		}
		start := len(o.store)
		for _, p := range o.ports[v] {
			if !o.Hosts[p.to].NoTransit && o.open(p) && !slices.Contains(o.store[start:], o.touches[p.to][0]) {
				o.store = append(o.store, o.touches[p.to][0])
				o.sizes[o.touches[p.to][0]]++
			}
		}
		o.touches[v] = o.store[start:]
	}
}

func (o *outage) sharePart(a, b int32) bool {
	for _, part := range o.touches[a] {
		if slices.Contains(o.touches[b], part) {
			return true
		}
	}
	return false
}

// lost labels the hosts and returns the traffic that has no path.
func (o *outage) lost() float64 {
	if o.label(); o.Traffic.Volumes != nil {
		return o.lostOfVolumes()
	}
	main := int32(-1)
	if len(o.sizes) > 0 {
		main = int32(slices.Index(o.sizes, slices.Max(o.sizes)))
	}
	inMain := func(v int32) bool { return slices.Contains(o.touches[v], main) }
	lost := 0.0
	for v, peers := range o.peers() {
		a := int32(v)
		if inMain(a) {
			continue
		}
		for _, p := range peers {
			if (a < p.host || inMain(p.host)) && !o.sharePart(a, p.host) && !o.linked(a, p.host) {
				lost += p.amount
			}
		}
	}
	return lost
}

// linked reports whether two hosts that share no part have a working link.
func (o *outage) linked(a, b int32) bool {
	if !o.Hosts[a].NoTransit || o.hostDown[a] {
		return false
	}
	i, found := slices.BinarySearchFunc(o.links, network.Link{A: int(a), B: int(b)}.Sorted(), network.Link.Compare)
	return found && o.open(port{b, int32(i)})
}

// lostOfVolumes adds up hosts that touch the same parts before it multiplies.
func (o *outage) lostOfVolumes() float64 {
	volumes, inPart := o.Traffic.Volumes, make([]float64, len(o.sizes))
	var bridging []int32 // a host for each set of several parts
	var bridgingVolume []float64
	var lost, alone float64
	for v, p := range volumes {
		switch parts := o.touches[v]; len(parts) {
		case 0:
			lost, alone = lost+p*alone, alone+p
		case 1:
			inPart[parts[0]] += p
		default:
			i := slices.IndexFunc(bridging, func(u int32) bool { return slices.Equal(o.touches[u], parts) })
			if i < 0 {
				i, bridging, bridgingVolume = len(bridging), append(bridging, int32(v)), append(bridgingVolume, 0)
			}
			bridgingVolume[i] += p
		}
	}
	earlier := alone
	for _, p := range inPart {
		lost, earlier = lost+p*earlier, earlier+p
	}
	for i, v := range bridging {
		apart := alone
		for part, p := range inPart {
			if !slices.Contains(o.touches[v], int32(part)) {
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
	for _, l := range o.links {
		if a, b := int32(l.A), int32(l.B); o.Hosts[b].NoTransit && !o.sharePart(a, b) && o.linked(a, b) {
			lost -= volumes[a] * volumes[b]
		}
	}
	if lost <= 0 {
		return 0
	}
	return lost / o.volume
}
