// Package estimate infers traffic from end to end out of the rates that ports count.
//
// Counters do not determine that traffic: many matrices explain them equally well. The
// estimate is the one that assumes least. It may be far off for one pair of hosts, and
// still give the loads of links, after failures too, within a few per cent.
// docs/counters.md has the method and its limits.
package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Port is one reading of a port's counters. Several readings of a port count as their mean.
type Port struct {
	Host int // its index in Network.Hosts
	// Name is the port's name in any spelling. Description is a second name that
	// a cable may know it by, such as SNMP's ifDescr.
	Name, Description string
	// Peer is the index of the host at the far end, if it is known. It serves where cables name no ports.
	Peer *int
	Type string // SNMP's ifType, if it is known
	Down bool

	In, Out float64 // in bit/s; NaN if there is no reading
	Speed   float64 // in bit/s; 0 if unknown
}

// Options say how the network forwarded while its ports were read.
type Options struct {
	// Routing is "ecmp" or "stp". If it is empty, it is the network's own, and else "ecmp".
	Routing string
	// BlockIdle takes a link that is idle and lies on a loop for blocked, as "stp" always does.
	BlockIdle bool
}

// A Result is an estimate, with what else the counters show.
type Result struct {
	Traffic network.Traffic // in bit/s
	// CounterError is Σ|modelled − measured| ÷ Σ measured, over both directions of the measured links.
	CounterError float64
	// Speeds is parallel to Network.Cables: the speed of each cable's slower port, or 0.
	Speeds []float64
	// Blocked lists the cables, by index, that are idle although the routing would use them. The
	// estimate takes them for blocked, so set their CableFacts.Blocked before an audit or a plan.
	Blocked []int
	// Warnings say what was left out or does not fit. Each is a clause without a capital or a full stop.
	Warnings []string
}

// An estimator works by the hosts' ranks, so that the order of the input does not matter.
type estimator struct {
	Result
	mesh     *routing.Mesh
	protocol routing.Protocol
	hosts    []host
	ends     []end     // by lane: the ports at which it starts
	loads    []float64 // by lane, as measured; NaN if unknown
}

// Traffic returns the traffic that explains the ports' rates and assumes least. It ignores the
// network's own traffic, and leaves the network unchanged. A port that no cable uses counts
// as its host's own traffic. It is an error if fewer than half of the links have a reading, or
// if the readings are too large to be rates.
//
// On n hosts and m links it takes O(n·m) time and memory.
func Traffic(net *network.Network, ports []Port, o Options) (*Result, error) {
	o.Routing = cmp.Or(o.Routing, net.Routing)
	protocol, known := map[string]routing.Protocol{"": routing.ECMP, "ecmp": routing.ECMP, "stp": routing.STP}[o.Routing]
	if !known {
		return nil, fmt.Errorf("the routing is %q; it must be ecmp or stp", o.Routing)
	}
	cabled := *net
	cabled.Traffic = network.Traffic{}
	ranked, err := cabled.Rank()
	if err != nil {
		return nil, err
	}
	if len(ranked.Cables) == 0 {
		return nil, errors.New("the network has no cables, so the counters tell nothing of where traffic goes; add them")
	}
	e := &estimator{mesh: routing.New(ranked, protocol), protocol: protocol}
	e.Speeds = make([]float64, len(net.Cables))
	if err := e.readPorts(ports); err != nil {
		return nil, err
	}
	e.measureLinks()
	e.warnOfSlowPorts()
	if err := e.checkCoverage(); err != nil {
		return nil, err
	}
	today := e.today(o.BlockIdle || protocol == routing.STP)
	warnings := slices.Clip(e.Warnings)
	err = e.explain(today, true)
	// The export may lack hosts' own ports, although nothing showed that.
	const poorFit = 0.5
	if err == nil && !(e.CounterError <= poorFit) {
		e.Warnings = warnings
		err = e.explain(today, false)
	}
	if err != nil {
		return nil, err
	}
	return &e.Result, nil
}

// explain fits the traffic to the loads, and says how well that went.
func (e *estimator) explain(today *routing.Mesh, trustOwnPorts bool) error {
	model, err := newModel(today, e.loads, e.ownTraffic(trustOwnPorts))
	if err != nil {
		return err
	}
	model.fit()
	e.Traffic = model.traffic(e.mesh.Index)
	e.compare(model.modelled[:len(e.loads)])
	e.warnOfUnderstated(model.modelled)
	return nil
}

// warnOf gives a warning that lists some items, if there are any.
func warnOf[T any](e *estimator, items []T, format string, name func(T) string) {
	if len(items) > 0 {
		e.Warnings = append(e.Warnings, fmt.Sprintf(format, words.ListOf(items, name)))
	}
}

// hostsOf returns the hosts at which a lane starts and ends.
func (e *estimator) hostsOf(lane int) (from, to int) {
	l := e.mesh.Links[lane/2]
	if lane%2 == 0 {
		return l.A, l.B
	}
	return l.B, l.A
}

func (e *estimator) laneName(lane int) string {
	from, to := e.hostsOf(lane)
	return e.mesh.HostName(from) + " -> " + e.mesh.HostName(to)
}

func (e *estimator) linkName(link int) string { return e.mesh.LinkName(e.mesh.Links[link]) }
