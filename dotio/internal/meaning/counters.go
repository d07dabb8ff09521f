package meaning

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/estimate"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/counters"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
	"github.com/dot-gorst/dot-gorst/network"
)

// SourceCounters is an estimate from the counters of ports.
const SourceCounters Source = "counters"

// Counters are the readings of ports, to be joined to any graph.
type Counters struct {
	Table   *counters.Table
	Options estimate.Options
	// Today, if not nil, is the graph that they were read on. Its estimate then stands for them.
	Today *Reading
}

// estimateTraffic gives the network the traffic that the counters show, and what they show of its cables.
func (r *reader) estimateTraffic(c *Counters) (err error) {
	r.Source, r.options.Over = SourceCounters, 0 // volumes became rates as they were read
	if c.Today == nil {
		err = r.estimateFrom(c)
	} else {
		r.Estimate, err = c.Today.Estimate, r.join(c.Today.Traffic())
	}
	if err != nil {
		return err
	}
	r.markEstimated(r.Estimate.CounterError)
	for _, warning := range r.Estimate.Warnings {
		r.warn("%s", warning)
	}
	r.adoptCables(cmp.Or(c.Today, r.Reading).Network)
	return nil
}

// markEstimated has every result say, once, that it rests on an estimate.
func (r *reader) markEstimated(counterError float64) {
	if r.CounterError != nil {
		return
	}
	r.Network.Traffic.Estimated, r.CounterError = true, &counterError
	const shown = 0.0005
	miss := "by " + words.Percent(counterError)
	if counterError < shown {
		miss = "by under " + words.Percent(shown)
	}
	r.warn("the traffic is an estimate from port counters, and misses them %s; what any one pair exchanges may be far off", miss)
}

// readStoredEstimate marks the traffic of an earlier plan as the estimate that it was.
func (r *reader) readStoredEstimate() error {
	counterError, err := strconv.ParseFloat(r.root.Get(stored.CounterError), 64)
	if err != nil || !(0 <= counterError && counterError < 1e9) {
		return r.badValue(r.root.Find(stored.Source),
			"needs a "+stored.CounterError+" from 0; put it back, or give --counters again")
	}
	r.markEstimated(counterError)
	return nil
}

// estimateFrom estimates from counters that were read on this very graph.
func (r *reader) estimateFrom(c *Counters) error {
	r.Notices = append(r.Notices, c.Table.Notices...)
	ports, warnings, err := r.portsOf(c.Table)
	if err != nil {
		return err
	}
	r.Estimate, err = estimate.Traffic(r.Network, ports, c.Options)
	if err != nil {
		return source.Errorf(c.Table.File, source.Place{}, "%v", err)
	}
	r.Estimate.Warnings = slices.Concat(c.Table.Warnings, warnings, r.Estimate.Warnings)
	r.Network.Traffic, r.Unit = r.Estimate.Traffic, amount.Rate
	return nil
}

// portsOf matches the rows' names to hosts. A peer that is no host is just a part of its host's own traffic.
func (r *reader) portsOf(t *counters.Table) (ports []estimate.Port, warnings []string, err error) {
	names, found := newMatcher(r.Graph), map[string][]int32{}
	var loose, unknown []string
	nodesOf := func(name string) []int32 {
		if _, seen := found[name]; seen || name == "" {
			return found[name]
		}
		if node, exact := r.nodeNamed(name); exact {
			found[name] = []int32{node}
		} else if found[name] = names.loosely(name); len(found[name]) == 1 {
			loose = append(loose, name)
		}
		return found[name]
	}
	for _, row := range t.Rows {
		switch nodes, matters := nodesOf(row.Host), row.In > 0 || row.Out > 0; {
		case len(nodes) == 1 && r.HostOf[nodes[0]] >= 0:
			p := estimate.Port{Host: int(r.HostOf[nodes[0]]), Name: row.Port, Description: row.Description,
				Type: row.Type, Down: row.Down, In: row.In, Out: row.Out, Speed: row.Speed}
			if peers := nodesOf(row.Peer); len(peers) == 1 && r.HostOf[peers[0]] >= 0 {
				p.Peer = new(int(r.HostOf[peers[0]]))
			}
			ports = append(ports, p)
		case len(nodes) == 1 || !matters:
		case len(nodes) > 1:
			return nil, nil, source.Errorf(t.File, row.Place(), "%s fits both %s and %s; use the node's exact id",
				source.Quote(row.Host), source.Quote(names.of(nodes[0])), source.Quote(names.of(nodes[1])))
		case r.options.SkipUnknown:
			unknown = append(unknown, row.Host)
		default:
			return nil, nil, source.Errorf(t.File, row.Place(), "%s", names.explainUnknown(row.Host))
		}
	}
	if loose != nil {
		r.notice("%s: matched %s by spelling, label or ip, such as %s as %s", t.File, words.Count(len(loose), "name"),
			source.Quote(loose[0]), source.Quote(names.of(found[loose[0]][0])))
	}
	if slices.Sort(unknown); unknown != nil {
		warnings = append(warnings, "left out the counters of unknown hosts: "+words.List(slices.Compact(unknown)))
	}
	return ports, warnings, nil
}

// A cableKey names a cable in any graph, by its hosts and ports.
type cableKey struct {
	ends    [2][2]string
	earlier int // the parallel cables before it, where ports do not tell them apart
}

func keysOfCables(net *network.Network) []cableKey {
	keys, seen := make([]cableKey, len(net.Cables)), map[[2][2]string]int{}
	for i := range keys {
		var ends [2][2]string
		for side, s := range net.Cable(i).Sockets() {
			ends[side] = [2]string{net.Hosts[s.Host].Name, spelling.Port(s.Port)}
		}
		if ends[0][0] > ends[1][0] {
			ends[0], ends[1] = ends[1], ends[0]
		}
		keys[i] = cableKey{ends, seen[ends]}
		seen[ends]++
	}
	return keys
}

// adoptCables marks those of today's cables that are blocked, and gives those without a rate their ports' speed.
func (r *reader) adoptCables(today *network.Network) {
	const speedsName = "the ports' speeds"
	net, todays := r.Network, keysOfCables(today)
	speeds, blocked := map[cableKey]float64{}, map[cableKey]bool{}
	for i, speed := range r.Estimate.Speeds {
		speeds[todays[i]] = speed
	}
	for _, i := range r.Estimate.Blocked {
		blocked[todays[i]] = true
	}
	if net.CableFacts == nil {
		net.CableFacts = make([]*network.CableFacts, len(net.Cables))
	}
	for i, key := range keysOfCables(net) {
		facts := net.Cable(i).CableFacts
		facts.Blocked = blocked[key]
		if facts.Rate == 0 && speeds[key] > 0 && !net.Bare.Rates {
			facts.Rate = speeds[key]
			// On the edge too, so that a result which is read again still has it.
			edge := r.Edge(r.Cables[i].First)
			edge.Own = append(slices.Clip(edge.Own), dot.NewAttr("bandwidth", amount.RateText(facts.Rate)))
			if !slices.Contains(r.rateAttrs, speedsName) {
				r.rateAttrs = append(r.rateAttrs, speedsName)
			}
		}
		net.CableFacts[i] = &facts
	}
}
