package network

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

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
	if err := n.validateFacts(); err != nil {
		return err
	}
	if err := n.validateSeries(); err != nil {
		return err
	}
	if len(n.Traffic.Volumes) > 0 {
		return n.validateVolumes()
	}
	return n.validatePairs()
}

func (n *Network) validateFacts() error {
	switch {
	case n.HostFacts != nil && len(n.HostFacts) != len(n.Hosts):
		return fmt.Errorf("facts on %d hosts for %d hosts", len(n.HostFacts), len(n.Hosts))
	case n.CableFacts != nil && len(n.CableFacts) != len(n.Cables):
		return fmt.Errorf("facts on %d cables for %d cables", len(n.CableFacts), len(n.Cables))
	case !slices.Contains([]LinkPolicy{AnyLinks, SiteLinks, ListedLinks}, n.Policy()):
		return fmt.Errorf("unknown link policy %q: choose any, site or listed", n.NewLinks)
	case !slices.Contains([]string{"", "ecmp", "stp"}, n.Routing):
		return fmt.Errorf("unknown routing %q: choose ecmp or stp", n.Routing)
	case !slices.Contains([]PathCosts{"", LongCosts, ShortCosts}, n.PathCosts):
		return fmt.Errorf("unknown path costs %q: choose long or short", n.PathCosts)
	case n.LinkPrice != nil && !isMagnitude(*n.LinkPrice):
		return fmt.Errorf("the price of a link is %v; it must be 0 or more", *n.LinkPrice)
	case !isMagnitude(n.Traffic.RateFactor):
		return fmt.Errorf("the rate factor is %v; it must be 0 or more", n.Traffic.RateFactor)
	}
	for v, facts := range n.HostFacts {
		isInvalid := func(g PortGroup) bool { return g.Count < 1 || g.Speed == 0 || !isMagnitude(g.Speed) }
		if facts != nil && slices.ContainsFunc(facts.Speeds, isInvalid) {
			return fmt.Errorf("host %q has a group of ports whose count or speed is not above 0", n.Hosts[v].Name)
		}
	}
	for i := range n.CableFacts {
		if err := n.validateCable(n.Cable(i)); err != nil {
			return err
		}
	}
	for _, c := range n.Candidates {
		if err := n.validateCable(c); err != nil {
			return err
		}
	}
	return nil
}

func (n *Network) validateCable(c Cable) error {
	if !n.has(c.Link) {
		return fmt.Errorf("cable %d-%d names a host outside 0..%d", c.A, c.B, len(n.Hosts)-1)
	}
	if c.BackRate != 0 && c.Rate == 0 {
		return fmt.Errorf("the cable %s has a rate in one direction only; set Rate too", n.LinkName(c.Link))
	}
	figures := [...]*float64{&c.Rate, &c.BackRate, &c.Metric, &c.BackMetric, c.Length, c.Delay, c.Price, new(float64(c.STPCost))}
	for _, value := range figures {
		if value != nil && !isMagnitude(*value) {
			return fmt.Errorf("the cable %s has a figure of %v; each must be 0 or more", n.LinkName(c.Link), *value)
		}
	}
	return nil
}

func isMagnitude(x float64) bool { return x >= 0 && !math.IsInf(x, 0) }

func (n *Network) validatePairs() error {
	forward, total := n.Traffic.Forward, 0.0
	if forward != nil && len(forward) != len(n.Traffic.Pairs) {
		return fmt.Errorf("%d directions for %d pairs", len(forward), len(n.Traffic.Pairs))
	}
	for i, d := range n.Traffic.Pairs {
		if !n.has(Link{d.A, d.B}) {
			return fmt.Errorf("traffic %d-%d names a host outside 0..%d", d.A, d.B, len(n.Hosts)-1)
		}
		if !(d.Amount >= 0) {
			return fmt.Errorf("traffic between %q and %q is %v; it must be 0 or more",
				n.Hosts[d.A].Name, n.Hosts[d.B].Name, d.Amount)
		}
		if forward != nil && !(0 <= forward[i] && forward[i] <= d.Amount) {
			return fmt.Errorf("of the traffic between %q and %q, %v of %v flows forward",
				n.Hosts[d.A].Name, n.Hosts[d.B].Name, forward[i], d.Amount)
		}
		total += d.Amount
	}
	if math.IsInf(total*float64(len(n.Hosts)), 0) {
		return errTooLarge
	}
	return nil
}

func (n *Network) validateSeries() error {
	s := n.Traffic.Series
	switch {
	case s == nil:
		return nil
	case len(s.Times) == 0:
		return errors.New("the series has no snapshots")
	case !(0 <= s.Percentile && s.Percentile <= 100):
		return fmt.Errorf("the percentile is %v; it must be from 0 to 100", s.Percentile)
	}
	for _, f := range s.Flows {
		if !n.has(Link{f.From, f.To}) || len(f.Amounts) != len(s.Times) ||
			slices.ContainsFunc(f.Amounts, func(x float64) bool { return !isMagnitude(x) }) {
			return fmt.Errorf("the flow %d-%d must join two hosts, and have an amount of 0 or more in each of %d snapshots",
				f.From, f.To, len(s.Times))
		}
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
