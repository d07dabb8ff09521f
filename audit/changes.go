package audit

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
	"github.com/dot-gorst/dot-gorst/network"
)

// A ChangedCable is between the same hosts before and after, but differs.
type ChangedCable struct {
	Before, After network.Cable // each by the ranks of its own network
	// What lists the differences: "ports", "bandwidth", "duplex", "bond", "metric",
	// "length", "delay", "srlg", "stp_cost" or "standby".
	What []string
}

// against lists the cables that were added, removed and changed since an earlier report, by the
// names of their hosts. It compares no findings.
func (r *Report) against(before *Report) *Comparison {
	c := &Comparison{Before: before}
	old, current := before.cablesByNames(), r.cablesByNames()
	links := slices.AppendSeq(slices.Collect(maps.Keys(old)), maps.Keys(current))
	slices.SortFunc(links, func(x, y [2]string) int { return slices.Compare(x[:], y[:]) })
	for _, link := range slices.Compact(links) {
		c.pairCables(r.Network, old[link], current[link])
	}
	return c
}

// cablesByNames lists the cables of each link, in the direction that the network lists the link.
func (r *Report) cablesByNames() map[[2]string][]network.Cable {
	links := map[[2]string][]network.Cable{}
	for i, cable := range r.Cables {
		c := r.Network.Cable(i)
		if r.Links[cable.Link].Reversed {
			c = c.Reversed()
		}
		x, y := r.Network.Hosts[c.A].Name, r.Network.Hosts[c.B].Name
		key := [2]string{min(x, y), max(x, y)}
		links[key] = append(links[key], c)
	}
	return links
}

// pairCables pairs the cables of one link: first those that are the same,
// then those on the same ports, then any.
func (c *Comparison) pairCables(net *network.Ranked, old, current []network.Cable) {
	for _, pairs := range []func(what []string) bool{
		func(what []string) bool { return what == nil },
		func(what []string) bool { return !slices.Contains(what, "ports") },
		func([]string) bool { return true },
	} {
		current = slices.DeleteFunc(current, func(after network.Cable) bool {
			for i, was := range old {
				if c.Before.Network.Hosts[was.A].Name != net.Hosts[after.A].Name {
					was = was.Reversed()
				}
				what := differences(was.CableFacts, after.CableFacts)
				if !pairs(what) {
					continue
				}
				if what != nil {
					c.Changed = append(c.Changed, ChangedCable{was, after, what})
				}
				old = slices.Delete(old, i, i+1)
				return true
			}
			return false
		})
	}
	c.Added, c.Removed = append(c.Added, current...), append(c.Removed, old...)
}

// differences compares two cables that run the same way.
func differences(a, b network.CableFacts) (what []string) {
	sameNumber := func(x, y float64) bool { return !routing.Exceeds(max(x, y), min(x, y)) }
	sameFigure := func(x, y *float64) bool { return x == y || x != nil && y != nil && sameNumber(*x, *y) }
	metrics := func(f network.CableFacts) [2]float64 {
		return [2]float64{cmp.Or(f.Metric, 1), cmp.Or(f.BackMetric, f.Metric, 1)}
	}
	for _, fact := range []struct {
		name string
		same bool
	}{
		{"ports", spelling.Port(a.APort) == spelling.Port(b.APort) && spelling.Port(a.BPort) == spelling.Port(b.BPort)},
		{"bandwidth", sameNumber(a.Rate, b.Rate) && sameNumber(cmp.Or(a.BackRate, a.Rate), cmp.Or(b.BackRate, b.Rate))},
		{"duplex", a.HalfDuplex == b.HalfDuplex},
		{"bond", a.Bond == b.Bond || a.Bond != nil && b.Bond != nil && *a.Bond == *b.Bond},
		{"metric", metrics(a) == metrics(b)},
		{"length", sameFigure(a.Length, b.Length)},
		{"delay", sameFigure(a.Delay, b.Delay)},
		{"srlg", slices.Equal(a.Groups, b.Groups)},
		{"stp_cost", a.STPCost == b.STPCost},
		{"standby", a.Standby == b.Standby},
	} {
		if !fact.same {
			what = append(what, fact.name)
		}
	}
	return what
}
