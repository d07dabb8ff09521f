package audit

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// checkPrice adds up what the new cables cost, if that is the cost or has a gate.
func (a *auditor) checkPrice() {
	total, unpriced := 0.0, 0
	for _, c := range a.newCables() {
		if price := cmp.Or(c.Price, a.given.LinkPrice); price != nil {
			total += *price
		} else {
			unpriced++
		}
	}
	total = routing.Rounded(total) // whatever the order of the cables
	if a.Objective.IsPrice() && a.Connected {
		a.Cost = total
	}
	unknown := words.Count(unpriced, "new cable") + " of unknown price"
	if unpriced > 0 {
		a.Warnings = append(a.Warnings, "the price leaves out "+unknown+"; give each a price, or --link-price")
	}
	switch limit, currency := a.options.MaxPrice, a.given.Currency; {
	case limit == nil:
	case routing.Exceeds(total, *limit):
		a.addOnHosts(OverPrice, nil, total, "the new cables cost %s, and the budget is %s",
			amount.Price(total, currency), amount.Price(*limit, currency))
	case unpriced > 0:
		a.addOnHosts(OverPrice, nil, total, "the budget cannot be checked, with %s", unknown)
	}
}

// A newCable is one that is not paid for, with its index in the given network.
type newCable struct {
	network.Cable
	index int
}

// newCables lists those that the baseline lacks, or without one those marked as added. It lists
// none in an audit that does not go by price.
func (a *auditor) newCables() (added []newCable) {
	if a.isBaseline || !a.Objective.IsPrice() && a.options.MaxPrice == nil {
		return nil
	}
	for i := range a.given.Cables {
		if c := a.given.Cable(i); c.Added || a.before != nil {
			added = append(added, newCable{c, i})
		}
	}
	if a.before == nil {
		return added
	}
	baseline, paid := a.before.given, map[cableKind]int{}
	for i := range baseline.Cables {
		paid[kindOf(baseline, baseline.Cable(i))]++
	}
	// A cable of another rate has replaced the baseline's, unless that one stated none.
	for _, keepsRate := range []bool{true, false} {
		added = slices.DeleteFunc(added, func(c newCable) bool {
			kind := kindOf(a.given, c.Cable)
			if !keepsRate {
				kind.rate = 0
			}
			paid[kind]--
			return paid[kind] >= 0
		})
	}
	a.priceAsOffered(added, baseline)
	return added
}

// priceAsOffered gives each new cable that states no price that of one of the baseline's candidates. Where it
// could be any of several it takes the dearest that is left, so that a budget is never passed by a guess.
func (a *auditor) priceAsOffered(added []newCable, baseline *network.Network) {
	offered := map[cableKind][]float64{}
	for _, c := range baseline.Candidates {
		if kind := kindOf(baseline, c); c.Price != nil {
			place, _ := slices.BinarySearch(offered[kind], *c.Price)
			offered[kind] = slices.Insert(offered[kind], place, *c.Price)
		}
	}
	take := func(kind cableKind, i int) {
		if len(offered[kind]) > 1 { // the last stands for any further cable
			offered[kind] = slices.Delete(offered[kind], i, i+1)
		}
	}
	for _, c := range added {
		kind := kindOf(a.given, c.Cable)
		if i := slices.Index(offered[kind], *cmp.Or(c.Price, new(-1.0))); i >= 0 {
			take(kind, i)
		}
	}
	for i, c := range added {
		kind := kindOf(a.given, c.Cable)
		if last := len(offered[kind]) - 1; c.Price == nil && last >= 0 {
			added[i].Price = new(offered[kind][last])
			take(kind, last)
		}
	}
}

// A cableKind tells a cable from the others in two networks.
type cableKind struct {
	a, b string
	rate float64
}

func kindOf(net *network.Network, c network.Cable) cableKind {
	a, b := net.Hosts[c.A].Name, net.Hosts[c.B].Name
	return cableKind{min(a, b), max(a, b), max(c.Rate, c.BackRate)}
}

// beforeBuilding returns the network with its new cables as candidates, so that the best tree by price
// must pay for those that it uses.
func (a *auditor) beforeBuilding() *network.Network {
	added := a.newCables()
	if len(added) == 0 || !a.Objective.IsPrice() {
		return a.given
	}
	net, isNew := *a.given, make([]bool, len(a.given.Cables))
	net.NewLinks, net.Cables, net.CableFacts = a.given.Policy(), nil, nil
	net.Candidates = slices.Clone(net.Candidates)
	for _, c := range added {
		net.Candidates, isNew[c.index] = append(net.Candidates, c.Cable), true
	}
	for i := range a.given.Cables {
		if c := a.given.Cable(i); !isNew[i] {
			net.Cables, net.CableFacts = append(net.Cables, c.Link), append(net.CableFacts, &c.CableFacts)
		}
	}
	return &net
}
