package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/unionfind"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// differ reports whether two rates are further apart than polling at different moments explains.
func differ(a, b, floor float64) bool {
	const tolerance = 0.2
	return math.Abs(a-b) > tolerance*max(a, b)+floor
}

// negligible returns a rate that is too small to matter beside the measured loads.
func (e *estimator) negligible() float64 { return meanOfKnown(e.loads) / 100 }

// measureLinks gives each lane a load, from what its first host sent and its second received.
func (e *estimator) measureLinks() {
	surplus := make([]float64, e.mesh.N) // what each host receives and does not send on, by its own readings
	for v, h := range e.hosts {
		surplus[v] = h.own.in - h.own.out
	}
	for lane, end := range e.ends {
		from, _ := e.hostsOf(lane)
		surplus[from] += end.in - end.out
		e.loads = append(e.loads, meanOfKnown([]float64{end.out, e.ends[lane^1].in}))
	}
	// The scale of the loads is their median, since an absurd reading may be among them.
	known := slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(e.loads), math.IsNaN)))
	if len(known) == 0 {
		return
	}
	var disputed []int
	for lane := range e.loads {
		sent, received := e.ends[lane].out, e.ends[lane^1].in
		if !differ(sent, received, max(known[len(known)/2]/100, keepalives)) {
			continue
		}
		disputed = append(disputed, lane)
		// The larger reading stands, unless its own host's other ports contradict it.
		from, to := e.hostsOf(lane)
		high, low, excess := from, to, -surplus[from]
		if received > sent {
			high, low, excess = to, from, surplus[to]
		}
		if min(sent, received) > 0 && excess > math.Abs(sent-received)/2 && e.hosts[high].listsOthers {
			e.loads[lane] = min(sent, received)
		} else {
			e.loads[lane], e.hosts[low].isUnreliable = max(sent, received), true
		}
	}
	describe := func(lane int) string {
		return fmt.Sprintf("%s (%s sent, %s received, %s taken)", e.laneName(lane),
			amount.Short(e.ends[lane].out), amount.Short(e.ends[lane^1].in), amount.Short(e.loads[lane]))
	}
	warnOf(e, disputed, "the two ends of a link disagree, so a counter was reset or the diagram is wrong: %s", describe)
}

// checkCoverage names the ports that would measure the links without a reading.
func (e *estimator) checkCoverage() error {
	var unread []int
	var toAdd []string
	for link := range e.mesh.Links {
		if !math.IsNaN(e.loads[2*link] + e.loads[2*link+1]) {
			continue
		}
		unread = append(unread, link)
		first, end := e.mesh.Span(link)
		for i := first; i < end; i++ {
			c := e.mesh.Cable(i)
			if e.mesh.IsEndHost(c.A) || e.hosts[c.B].polled && !e.hosts[c.A].polled {
				c = c.Reversed()
			}
			name := e.mesh.SocketName(c.Sockets()[0])
			if c.APort == "" {
				name = fmt.Sprintf("%s's port to %s (with a peer column)", name, e.mesh.HostName(c.B))
			}
			toAdd = append(toAdd, name)
		}
	}
	links := len(e.mesh.Links)
	switch {
	case 2*len(unread) > links:
		return fmt.Errorf("counters for only %d of %s are too few for an estimate; add those of %s",
			links-len(unread), words.Count(links, "link"), words.List(toAdd))
	case meanOfKnown(e.loads) == 0:
		return errors.New("the counters show no traffic on any link; export rates from a time when the network is busy")
	case len(unread) > 0:
		e.Warnings = append(e.Warnings, fmt.Sprintf("the load is a guess on %s without counters; add those of %s",
			words.Count(len(unread), "link"), words.List(toAdd)))
	}
	return nil
}

// keepalives is the most that a blocked port sends, in bit/s: LLDP and the like.
const keepalives = 10e3

// idleLinks says of each link whether it carries next to nothing, also beside its hosts' other links.
func (e *estimator) idleLinks() []bool {
	const idleShare = 0.05
	busiest := make([]float64, e.mesh.N)
	for lane, load := range e.loads {
		if from, to := e.hostsOf(lane); load > 0 {
			busiest[from], busiest[to] = max(busiest[from], load), max(busiest[to], load)
		}
	}
	idle, floor := make([]bool, len(e.mesh.Links)), e.negligible()
	for link, l := range e.mesh.Links {
		// The end that does not block still floods broadcasts into the link.
		there, back := e.loads[2*link], e.loads[2*link+1]
		nothing := min(keepalives, idleShare*min(busiest[l.A], busiest[l.B]))
		idle[link] = min(there, back) <= nothing && max(there, back) < floor
	}
	return idle
}

// idleLoops returns the idle links that the network is connected without. Where there is a choice, it
// returns the least busy.
func (e *estimator) idleLoops() (links []int) {
	parts, attached := unionfind.New(e.mesh.N), make([]bool, e.mesh.N)
	// join reports whether a link connects anything that is not yet.
	join := func(link int) bool {
		l := e.mesh.Links[link]
		if e.mesh.Relays(l.A) && e.mesh.Relays(l.B) {
			return parts.Union(l.A, l.B)
		}
		needed := !e.mesh.Relays(l.A) && !attached[l.A] || !e.mesh.Relays(l.B) && !attached[l.B]
		attached[l.A], attached[l.B] = true, true
		return needed
	}
	var idle []int
	for link, isIdle := range e.idleLinks() {
		if isIdle {
			idle = append(idle, link)
		} else {
			join(link)
		}
	}
	total := func(link int) float64 { return e.loads[2*link] + e.loads[2*link+1] }
	slices.SortStableFunc(idle, func(a, b int) int { return cmp.Compare(total(b), total(a)) })
	return slices.DeleteFunc(idle, join)
}

// today returns the mesh that carried the traffic, and fills in Blocked.
func (e *estimator) today(blockIdle bool) *routing.Mesh {
	isDown := func(link int) bool {
		return (e.ends[2*link].down || e.ends[2*link+1].down) && e.loads[2*link]+e.loads[2*link+1] == 0
	}
	var down []int
	for link := range e.mesh.Links {
		if isDown(link) {
			down = append(down, link)
		}
	}
	warnOf(e, down, "ports are down on %s, which the diagram has as up; remove such links, or audit with --fail",
		e.linkName)
	idle, forwarding := e.idleLoops(), e.mesh.Forwarding().LinksUp()
	forwards := func(link int) bool {
		_, found := slices.BinarySearchFunc(forwarding, e.mesh.Links[link], network.Link.Compare)
		return found
	}
	unexpected := slices.DeleteFunc(slices.Clone(idle), func(link int) bool { return isDown(link) || !forwards(link) })
	if !blockIdle {
		if len(forwarding)-len(idle) < e.mesh.N { // what is busy is a tree
			warnOf(e, unexpected, "%s is idle, as if spanning tree blocked it; if so, use --routing stp", e.linkName)
		}
		return e.without(down)
	}
	warnOf(e, unexpected, "taken for blocked, as idle and on a loop: %s", e.linkName)
	// Where the file's own settings block the same links, nothing needs to overrule them.
	if slices.ContainsFunc(idle, forwards) {
		for _, cable := range e.cablesOf(idle) {
			e.Blocked = append(e.Blocked, e.mesh.CableIndex[cable])
		}
	}
	return e.without(slices.Concat(down, idle))
}

func (e *estimator) without(links []int) *routing.Mesh {
	return e.mesh.With(routing.Failure{Cables: e.cablesOf(links)})
}

func (e *estimator) cablesOf(links []int) (cables []int) {
	for _, link := range links {
		first, end := e.mesh.Span(link)
		for cable := first; cable < end; cable++ {
			cables = append(cables, cable)
		}
	}
	return cables
}
