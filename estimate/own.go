package estimate

import "math"

// A terminal is a host as a source and a destination: it holds the traffic that starts and ends there.
type terminal struct {
	sent, received float64
	measured       bool // else the two are only a first guess
	// local means that some of it may pass between the host's own ports, and never reach a link.
	local bool
}

// ownTraffic returns what starts and ends at each host. That is measured by the host's own ports,
// where those can be trusted.
func (e *estimator) ownTraffic(trustOwnPorts bool) []terminal {
	through, busyLinks := e.linkTotals()
	complete := trustOwnPorts && e.hasAllPorts(busyLinks)
	var guessed, unbalanced []int
	terminals, floor := make([]terminal, e.mesh.N), e.negligible()
	for v, h := range e.hosts {
		links := through[v]
		trusted := complete && h.polled && !h.isUnreliable && h.own.isKnown()
		balanced := !isUnbalanced(links.plus(h.own), floor)
		switch {
		case links.isKnown() && (busyLinks[v] <= 1 || !e.mesh.Relays(v)):
			terminals[v] = terminal{sent: links.out, received: links.in}
		case trusted && balanced:
			terminals[v] = terminal{sent: h.own.in, received: h.own.out, measured: true, local: h.ownPorts > 1}
		case trusted:
			terminals[v], unbalanced = e.guess(links), append(unbalanced, v)
		default:
			terminals[v] = e.guess(links)
			if busyLinks[v] > 1 && e.mesh.Relays(v) {
				guessed = append(guessed, v)
			}
		}
	}
	warnOf(e, unbalanced, "what enters and what leaves do not add up at %s, so a port is missing or wrong there",
		e.mesh.HostName)
	warnOf(e, guessed, "the traffic that starts or ends at %s is a guess, which can put a plan well off; "+
		"give the counters of all ports there, not only the cables'", e.mesh.HostName)
	return terminals
}

// hasAllPorts reports whether a polled host without own ports has no own traffic. It may have
// some if the export holds only the cables' ports.
func (e *estimator) hasAllPorts(busyLinks []int) bool {
	var listsOthers, hasEndHost, hasLeafSwitch bool
	for v, h := range e.hosts {
		if h.ownPorts > 0 {
			return true
		}
		listsOthers = listsOthers || h.listsOthers
		hasEndHost = hasEndHost || e.mesh.IsEndHost(v)
		hasLeafSwitch = hasLeafSwitch || !e.mesh.IsEndHost(v) && busyLinks[v] == 1
	}
	// No other port is busy, so the diagram would have to show every source of traffic.
	if hasLeafSwitch {
		return listsOthers
	}
	return hasEndHost
}

// linkTotals returns what each host's links carry, and how many of them may be busy.
func (e *estimator) linkTotals() (through []rate, busy []int) {
	through, busy = make([]rate, e.mesh.N), make([]int, e.mesh.N)
	for lane, load := range e.loads {
		from, _ := e.hostsOf(lane)
		link := rate{in: e.loads[lane^1], out: load}
		through[from] = through[from].plus(link)
		if link.in+link.out != 0 {
			busy[from]++
		}
	}
	return through, busy
}

// isUnbalanced reports whether all of a host's ports are known, and it sends much more or less than it receives.
func isUnbalanced(all rate, floor float64) bool {
	const tolerance = 0.15
	return math.Abs(all.in-all.out) > tolerance*max(all.in, all.out)+floor
}

// guess gives a host what its links carry one way and not the other, and a share of the rest.
func (e *estimator) guess(links rate) terminal {
	const ownShare = 0.5
	if !links.isKnown() {
		typical := ownShare * meanOfKnown(e.loads)
		return terminal{sent: typical, received: typical}
	}
	transit := (1 - ownShare) * min(links.in, links.out)
	return terminal{sent: links.out - transit, received: links.in - transit}
}
