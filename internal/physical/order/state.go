package order

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A state is a network part of the way through a job. The hosts that stay together
// throughout are one node in it, which makes it about as small as the job.
type state struct {
	Job
	*routing.Outage         // of the nodes
	hostsOf         [][]int // by node
	nodeOf          []int   // by host
	linkOf          []int   // by change, its link between nodes; −1 if it lies within one
	done            []bool  // by change
	free            []int
	wasReached      []bool // by node, at the start
	sizes           []int  // scratch, by part
}

func newState(job Job) *state {
	s := &state{Job: job, done: make([]bool, len(job.Changes)), free: slices.Clone(job.Free)}
	s.groupHosts()
	mesh := routing.New(s.contracted(), routing.STP)
	s.Outage = routing.NewOutage(mesh)
	for _, c := range job.Changes {
		link, found := mesh.Find(s.between(c.Link))
		if !found {
			link = -1
		} else if c.Plug {
			s.SetCable(link, true)
		}
		s.linkOf = append(s.linkOf, link)
	}
	s.Label()
	main := s.mainPart()
	for node := range s.hostsOf {
		s.wasReached = append(s.wasReached, s.Touches(node, main))
	}
	return s
}

// groupHosts makes a node of the bridges that staying cables join, with the end hosts that
// have cables to them alone. Every other end host is a node of its own.
func (s *state) groupHosts() {
	r := s.Job.Network
	hasEndHost := func(l network.Link) bool { return r.IsEndHost(l.A) || r.IsEndHost(l.B) }
	joins := slices.DeleteFunc(slices.Clone(s.Staying), hasEndHost)
	partOf, _ := network.Parts(len(r.Hosts), joins)
	changes := make([]bool, len(r.Hosts))
	for _, c := range s.Changes {
		changes[c.A], changes[c.B] = true, true
	}
	for v, peers := range network.Neighbors(len(r.Hosts), s.Staying) {
		isElsewhere := func(u int) bool { return r.IsEndHost(u) || partOf[u] != partOf[peers[0]] }
		if r.IsEndHost(v) && !changes[v] && len(peers) > 0 && !slices.ContainsFunc(peers, isElsewhere) {
			joins = append(joins, network.Link{A: v, B: peers[0]})
		}
	}
	var count int
	s.nodeOf, count = network.Parts(len(r.Hosts), joins)
	s.hostsOf = make([][]int, count)
	for v, node := range s.nodeOf {
		s.hostsOf[node] = append(s.hostsOf[node], v)
	}
}

func (s *state) between(l network.Link) network.Link {
	return network.Link{A: s.nodeOf[l.A], B: s.nodeOf[l.B]}.Sorted()
}

// contracted returns the network of the nodes, with the cables of before and after.
func (s *state) contracted() *network.Ranked {
	r, nodes := s.Job.Network, new(network.Ranked)
	nodes.Totals = make([]float64, len(s.hostsOf))
	for node, hosts := range s.hostsOf {
		nodes.Hosts = append(nodes.Hosts, network.Host{NoTransit: len(hosts) == 1 && r.IsEndHost(hosts[0])})
		for _, v := range hosts {
			nodes.Totals[node] += r.Totals[v]
		}
	}
	links := slices.Clone(s.Staying)
	for _, c := range s.Changes {
		links = append(links, c.Link)
	}
	for _, l := range links {
		if l = s.between(l); l.A != l.B {
			nodes.Cables = append(nodes.Cables, l)
		}
	}
	slices.SortFunc(nodes.Cables, network.Link.Compare)
	if r.Traffic.Volumes != nil {
		nodes.Traffic.Volumes = make([]float64, len(s.hostsOf))
		for v, volume := range r.Traffic.Volumes {
			nodes.Traffic.Volumes[s.nodeOf[v]] += volume
		}
	}
	places := map[network.Link]int{}
	for _, d := range r.Traffic.Pairs {
		l := s.between(network.Link{A: d.A, B: d.B})
		if l.A == l.B {
			continue
		}
		if _, seen := places[l]; !seen {
			places[l], nodes.Traffic.Pairs = len(places), append(nodes.Traffic.Pairs, network.Demand{A: l.A, B: l.B})
		}
		nodes.Traffic.Pairs[places[l]].Amount += d.Amount
	}
	return nodes
}

// toggle makes a change, or takes it back.
func (s *state) toggle(change int) {
	s.done[change] = !s.done[change]
	plugged := s.done[change] == s.Changes[change].Plug
	for _, held := range s.Changes[change].Holds {
		if plugged {
			s.free[held]--
		} else {
			s.free[held]++
		}
	}
	if link := s.linkOf[change]; link >= 0 {
		s.SetCable(link, !plugged)
	}
}

// isPossible reports whether a change is still to be made, and has the room that it needs.
func (s *state) isPossible(change int) bool {
	c := s.Changes[change]
	return !s.done[change] && !(c.Plug && slices.ContainsFunc(c.Holds, func(held int) bool { return s.free[held] < 1 }))
}

// A harm is what a state strands, or the sum of that over some steps.
type harm struct {
	traffic float64
	hosts   int // that are apart from the main part
}

func (h harm) plus(g harm) harm { return harm{h.traffic + g.traffic, h.hosts + g.hosts} }

func (h harm) compare(g harm) int {
	if routing.Exceeds(h.traffic, g.traffic) || routing.Exceeds(g.traffic, h.traffic) {
		return cmp.Compare(h.traffic, g.traffic)
	}
	return h.hosts - g.hosts
}

// harm labels the parts anew, and judges them.
func (s *state) harm() harm {
	s.Label()
	h := harm{s.Stranded(), len(s.nodeOf)}
	if main := s.mainPart(); main >= 0 {
		h.hosts -= s.sizes[main]
	}
	return h
}

// mainPart returns the part that the most hosts touch, or −1 if no host is a bridge.
func (s *state) mainPart() int32 {
	s.sizes = append(s.sizes[:0], make([]int, len(s.hostsOf))...)
	for node, hosts := range s.hostsOf {
		for _, part := range s.PartsOf(node) {
			s.sizes[part] += len(hosts)
		}
	}
	if most := slices.Max(s.sizes); most > 0 {
		return int32(slices.Index(s.sizes, most))
	}
	return -1
}

// namedCutOff caps the hosts that are listed for one step.
const namedCutOff = 20

// describe carries out a sequence of changes.
func (s *state) describe(sequence []int) (steps []Step) {
	stranded := s.harm().traffic
	for _, change := range sequence {
		c, l := s.Changes[change], s.between(s.Changes[change].Link)
		joinsBridges := !s.Job.Network.IsEndHost(c.A) && !s.Job.Network.IsEndHost(c.B)
		step := Step{change, State{Loop: c.Plug && joinsBridges && s.CanTalk(l.A, l.B), StrandedBefore: stranded}}
		s.toggle(change)
		stranded = s.harm().traffic
		step.Stranded, step.BreaksLoop = stranded, !c.Plug && joinsBridges && s.CanTalk(l.A, l.B)
		main := s.mainPart()
		for node, hosts := range s.hostsOf {
			if s.wasReached[node] && !s.Touches(node, main) {
				step.CutOff += len(hosts)
				step.CutOffHosts = append(step.CutOffHosts, hosts[:min(len(hosts), namedCutOff-len(step.CutOffHosts))]...)
			}
		}
		steps = append(steps, step)
	}
	return steps
}
