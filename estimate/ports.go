package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
	"github.com/dot-gorst/dot-gorst/network"
)

// A rate is what a host receives and sends through some ports. Either may be NaN, if it is unknown.
type rate struct{ in, out float64 }

var unknown = rate{math.NaN(), math.NaN()}

func (r rate) plus(s rate) rate { return rate{r.in + s.in, r.out + s.out} }

func (r rate) isKnown() bool { return !math.IsNaN(r.in + r.out) }

// A port is a Port with its Host and Peer by rank, and its place in the network.
type port struct {
	Port
	key   string
	lane  int // the lane that starts at it, or −1
	cable int // the cable that names it, or −1
}

// A host is what the ports that no cable uses show of one host.
type host struct {
	polled bool
	// listsOthers means that the readings go beyond the host's cables, if only to a port that is down.
	listsOthers bool
	ownPorts    int // those that are busy
	own         rate
	// isUnreliable means that own may be wrong, since a reading is missing or may count twice.
	isUnreliable bool
}

// An end is one host's ports on one link, taken together.
type end struct {
	rate
	down bool
	skew rate // the busiest port's rate over the mean of them all; 0 if they carry nothing
}

// readPorts fills in the hosts, the ends and the Speeds.
func (e *estimator) readPorts(readings []Port) error {
	ports, err := e.byRank(readings)
	if err != nil {
		return err
	}
	e.plug(ports)
	if err := e.dropAbsurd(ports); err != nil {
		return err
	}
	e.hosts = make([]host, e.mesh.N)
	byHost, byLane := make([][]port, e.mesh.N), make([][]port, 2*len(e.mesh.Links))
	for _, p := range e.meanOfRepeats(ports) {
		byHost[p.Host] = append(byHost[p.Host], p)
		if p.lane >= 0 {
			byLane[p.lane] = append(byLane[p.lane], p)
		}
	}
	for v, ports := range byHost {
		e.hosts[v] = hostOf(ports)
	}
	var downMembers []port
	for lane, ports := range byLane {
		e.ends = append(e.ends, e.endOf(lane, ports))
		if !e.ends[lane].down {
			downMembers = append(downMembers, slices.DeleteFunc(ports, func(p port) bool { return !p.Down || p.cable < 0 })...)
		}
	}
	warnOf(e, downMembers, "some ports of parallel cables are down, and so protect nothing: %s; "+
		"remove their cables, or audit with --fail", e.portName)
	return nil
}

// byRank returns the readings in order, so that those of one port stand together.
func (e *estimator) byRank(readings []Port) ([]port, error) {
	rank := make([]int, e.mesh.N)
	for r, v := range e.mesh.Index {
		rank[v] = r
	}
	ports := make([]port, len(readings))
	for i, p := range readings {
		peer := *cmp.Or(p.Peer, &p.Host)
		if min(p.Host, peer) < 0 || max(p.Host, peer) >= len(rank) {
			return nil, fmt.Errorf("port %q names a host that the network lacks", p.Name)
		}
		p.Host, p.Peer = rank[p.Host], &rank[peer]
		if p.Down {
			p.In, p.Out = 0, 0 // a poller may keep the last rates that it saw
		}
		ports[i] = port{Port: p, key: spelling.Port(cmp.Or(p.Name, p.Description)), lane: -1, cable: -1}
	}
	slices.SortFunc(ports, func(a, b port) int {
		return cmp.Or(a.Host-b.Host, strings.Compare(a.key, b.key), *a.Peer-*b.Peer,
			cmp.Compare(a.In, b.In), cmp.Compare(a.Out, b.Out))
	})
	return ports, nil
}

// plug finds each port's lane: by a cable that names the port, or else by its peer.
func (e *estimator) plug(ports []port) {
	type place struct{ lane, cable int }
	places := map[network.Socket]place{}
	for link := range e.mesh.Links {
		first, end := e.mesh.Span(link)
		for cable := first; cable < end; cable++ {
			for side, s := range e.mesh.Cable(cable).Sockets() {
				if s.Port != "" {
					places[network.Socket{Host: s.Host, Port: spelling.Port(s.Port)}] = place{2*link + side, cable}
				}
			}
		}
	}
	for i := range ports {
		p := &ports[i]
		at, named := places[network.Socket{Host: p.Host, Port: p.key}]
		if !named {
			at, named = places[network.Socket{Host: p.Host, Port: spelling.Port(p.Description)}]
		}
		link, adjacent := e.mesh.Find(network.Link{A: p.Host, B: *p.Peer})
		switch {
		case named:
			p.lane, p.cable = at.lane, at.cable
		case adjacent && p.Host < *p.Peer:
			p.lane = 2 * link
		case adjacent:
			p.lane = 2*link + 1
		}
	}
}

// ceiling returns the most that a port can be believed to carry.
func (e *estimator) ceiling(p *port) float64 {
	const (
		pollingJitter = 1.5 // a late poll makes a full port read over its speed
		statedSlack   = 10  // a cable's stated rate may be a contract's, and not its port's
		fastestPort   = 1.6e12
	)
	if p.Speed > 0 {
		return pollingJitter * p.Speed
	}
	if p.cable < 0 || e.mesh.Bare.Rates {
		return fastestPort
	}
	c := e.mesh.Cable(p.cable)
	return cmp.Or(statedSlack*max(c.Rate, c.BackRate), fastestPort)
}

// dropAbsurd marks as unknown the rates that a counter's reset or wrap gave. If there are many,
// the readings are not rates, and that is an error.
func (e *estimator) dropAbsurd(ports []port) error {
	var absurd, missing []port
	busy := 0
	for i := range ports {
		p := &ports[i]
		if p.lane < 0 && kindOf(p) != physical {
			continue
		}
		was, ceiling := *p, e.ceiling(p)
		for _, value := range []*float64{&p.In, &p.Out} {
			if *value < 0 || *value > ceiling {
				*value = math.NaN()
			}
		}
		switch {
		case was.In > ceiling || was.Out > ceiling:
			absurd, p.Speed = append(absurd, was), 0 // or else the speed is what is wrong
		case math.IsNaN(p.In + p.Out):
			missing = append(missing, was)
		}
		if was.In > 0 || was.Out > 0 {
			busy++
		}
	}
	withRate := func(p port) string {
		larger := slices.MaxFunc([]float64{p.In, p.Out}, cmp.Compare) // unlike max, it passes over NaN
		return fmt.Sprintf("%s (%s)", e.portName(p), amount.Rate.Format(larger))
	}
	if len(absurd) > 2 && 3*len(absurd) > busy {
		return fmt.Errorf("%d of %s read more than they can carry, such as %s, "+
			"so these are raw totals or have another unit; export rates, or give their unit with --traffic-unit",
			len(absurd), words.Count(busy, "busy port"), withRate(absurd[0]))
	}
	warnOf(e, absurd, "left out readings of more than the port can carry: %s", withRate)
	warnOf(e, missing, "left out readings that are missing or negative: %s", e.portName)
	return nil
}

func (e *estimator) portName(p port) string {
	return e.mesh.SocketName(network.Socket{Host: p.Host, Port: cmp.Or(p.Name, p.Description)})
}

// meanOfRepeats leaves one entry for each port, with the mean of its known rates.
func (e *estimator) meanOfRepeats(ports []port) (merged []port) {
	most := 1
	for len(ports) > 0 {
		p := ports[0]
		// Rows without a port's name are each a port of their own.
		count := slices.IndexFunc(ports, func(q port) bool { return q.Host != p.Host || q.key != p.key || q.key == "" })
		if count < 0 {
			count = len(ports)
		}
		count = max(count, 1)
		var in, out []float64
		for _, q := range ports[:count] {
			in, out = append(in, q.In), append(out, q.Out)
			p.Down, p.Speed, p.lane = p.Down && q.Down, max(p.Speed, q.Speed), max(p.lane, q.lane)
		}
		p.In, p.Out = meanOfKnown(in), meanOfKnown(out)
		merged, ports, most = append(merged, p), ports[count:], max(most, count)
	}
	if most > 1 {
		e.Warnings = append(e.Warnings,
			fmt.Sprintf("ports have up to %d readings each, and count at their mean, not their peak", most))
	}
	return merged
}

// meanOfKnown returns the mean of the values that are not NaN, or NaN if there are none.
func meanOfKnown(values []float64) float64 {
	var sum, count float64
	for _, value := range values {
		if !math.IsNaN(value) {
			sum, count = sum+value, count+1
		}
	}
	return sum / count
}

// hostOf sums those of a host's ports that no cable uses, and that count no other port's traffic again.
func hostOf(ports []port) host {
	h := host{polled: len(ports) > 0}
	listed, hasCabledUnit := map[string]bool{}, map[string]bool{}
	hasPhysical := false
	for _, p := range ports {
		listed[p.key] = true
		hasPhysical = hasPhysical || kindOf(&p) == physical
		if p.lane >= 0 {
			hasCabledUnit[parentOf(p.key)] = true
		}
		// A cable that names a bond leaves its members looking like the host's own ports.
		h.isUnreliable = h.isUnreliable || p.cable >= 0 && kindOf(&p) == bond
	}
	for _, p := range ports {
		if p.lane >= 0 {
			continue
		}
		kind := kindOf(&p)
		repeats := p.key != "" && (hasCabledUnit[p.key] || parentOf(p.key) != "" && listed[parentOf(p.key)])
		if repeats || kind == virtual || kind == bond && hasPhysical {
			continue
		}
		h.own, h.listsOthers = h.own.plus(rate{p.In, p.Out}), true
		if p.In+p.Out > 0 {
			h.ownPorts++
		}
	}
	return h
}

// endOf sums the ports at which a lane starts, and gives their speeds to its cables.
func (e *estimator) endOf(lane int, ports []port) end {
	first, last := e.mesh.Span(lane / 2)
	cables := last - first
	// A port that only its peer places may be a bond beside its members, or a VLAN on them.
	direct := slices.DeleteFunc(slices.Clone(ports), func(p port) bool { return p.cable < 0 && kindOf(&p) != physical })
	bonds := slices.DeleteFunc(slices.Clone(ports), func(p port) bool { return kindOf(&p) != bond })
	switch {
	case len(direct) >= cables:
		ports = direct
	case len(bonds) > 0:
		ports = bonds
	case len(ports) == 0 || slices.ContainsFunc(ports, func(p port) bool { return p.cable >= 0 }):
		// Some cable has no reading. It may hide among the host's own ports, under another name.
		from, _ := e.hostsOf(lane)
		e.hosts[from].isUnreliable = true
		e.takeSpeeds(first, cables, ports)
		return end{rate: unknown}
	case len(direct) > 0:
		ports = direct
	}
	e.takeSpeeds(first, cables, ports)
	sum, busiest := end{down: true}, rate{}
	for _, p := range ports {
		sum.rate, sum.down = sum.plus(rate{p.In, p.Out}), sum.down && p.Down
		busiest = rate{max(busiest.in, p.In), max(busiest.out, p.Out)}
	}
	if count := float64(len(ports)); sum.isKnown() {
		sum.skew = rate{count * busiest.in / max(sum.in, 1), count * busiest.out / max(sum.out, 1)}
	}
	return sum
}

// takeSpeeds gives a link's cables the speeds of their ports at one end, unless the other end's are lower.
func (e *estimator) takeSpeeds(first, cables int, ports []port) {
	for i, p := range ports {
		// Ports that no cable names go to the cables in order, if there is one for each.
		if p.cable < 0 && len(ports) == cables && !slices.ContainsFunc(ports, func(q port) bool { return q.cable >= 0 }) {
			p.cable = first + i
		}
		if p.cable >= 0 && p.Speed > 0 && !p.Down {
			speed := &e.Speeds[e.mesh.CableIndex[p.cable]]
			*speed = min(cmp.Or(*speed, p.Speed), p.Speed)
		}
	}
}
