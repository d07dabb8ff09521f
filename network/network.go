// Package network describes what is planned or audited: hosts with their port
// limits, today's cables, the links a plan must or must not have, and traffic.
//
// A cable is one physical connection. A link is a pair of hosts joined by one
// or more cables.
package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// Unlimited is the Limit of a host that may have any number of cables.
const Unlimited = 0

// A Host is a node of the network.
type Host struct {
	Name      string // unique in its network
	Limit     int    // the most cables it can take, or Unlimited
	NoTransit bool   // it forwards nothing for others
}

// A Link names two hosts by their indexes in Network.Hosts.
type Link struct{ A, B int }

// Sorted returns the link with its lower index first.
func (l Link) Sorted() Link { return Link{min(l.A, l.B), max(l.A, l.B)} }

// Compare orders links by A, then by B.
func (l Link) Compare(m Link) int { return cmp.Or(cmp.Compare(l.A, m.A), cmp.Compare(l.B, m.B)) }

// A Demand is end-to-end traffic between two hosts, in either direction.
type Demand struct {
	A, B   int
	Amount float64
}

// Traffic is given per pair or per host, not both.
type Traffic struct {
	// Pairs lists the pairs that have traffic. Repeats add up.
	Pairs []Demand
	// Volumes has an entry p for each host. The traffic between v and u is
	// then p(v)·p(u)/Σp.
	Volumes []float64
}

// Uniform returns traffic of 1 between every two of n hosts.
func Uniform(n int) Traffic {
	volumes := make([]float64, n)
	for v := range volumes {
		volumes[v] = float64(n)
	}
	return Traffic{Volumes: volumes}
}

// A Network is the input of planning and auditing. A link or demand from a
// host to itself has no effect.
type Network struct {
	Name    string
	Hosts   []Host
	Cables  []Link // today's cables; parallel ones repeat
	Keep    []Link // cables a plan must have; parallel ones repeat
	Forbid  []Link // links a plan must not have
	Traffic Traffic
}

// maxVolume keeps the product of two sums of volumes finite.
const maxVolume = 1e150

func (n *Network) validate() error {
	if len(n.Hosts) == 0 {
		return errors.New("the network has no hosts")
	}
	for _, h := range n.Hosts {
		if h.Limit < 0 {
			return fmt.Errorf("host %q has the negative limit %d", h.Name, h.Limit)
		}
	}
	for _, links := range [][]Link{n.Cables, n.Keep, n.Forbid} {
		for _, l := range links {
			if !n.has(l) {
				return fmt.Errorf("link %d-%d names a host outside 0..%d", l.A, l.B, len(n.Hosts)-1)
			}
		}
	}
	if len(n.Traffic.Volumes) > 0 {
		return n.validateVolumes()
	}
	return n.validatePairs()
}

func (n *Network) validatePairs() error {
	total := 0.0
	for _, d := range n.Traffic.Pairs {
		if !n.has(Link{d.A, d.B}) {
			return fmt.Errorf("traffic %d-%d names a host outside 0..%d", d.A, d.B, len(n.Hosts)-1)
		}
		if !(d.Amount >= 0) {
			return fmt.Errorf("traffic between %q and %q is %v; it must be 0 or more",
				n.Hosts[d.A].Name, n.Hosts[d.B].Name, d.Amount)
		}
		total += d.Amount
	}
	if math.IsInf(total*float64(len(n.Hosts)), 0) {
		return errTooLarge
	}
	return nil
}

func (n *Network) validateVolumes() error {
	if len(n.Traffic.Pairs) > 0 {
		return errors.New("traffic has both pairs and volumes; give one of them")
	}
	if len(n.Traffic.Volumes) != len(n.Hosts) {
		return fmt.Errorf("%d volumes for %d hosts", len(n.Traffic.Volumes), len(n.Hosts))
	}
	total := 0.0
	for v, p := range n.Traffic.Volumes {
		if !(p >= 0) {
			return fmt.Errorf("the volume of %q is %v; it must be 0 or more", n.Hosts[v].Name, p)
		}
		total += p
	}
	if total > maxVolume {
		return errTooLarge
	}
	return nil
}

var errTooLarge = errors.New("the sum of the traffic overflows; state it in a larger unit")

func (n *Network) has(l Link) bool { return min(l.A, l.B) >= 0 && max(l.A, l.B) < len(n.Hosts) }
