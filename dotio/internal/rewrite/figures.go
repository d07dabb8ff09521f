package rewrite

import (
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/meaning"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// set gives an edge an attribute in place of all of that name, in any letter case.
func set(e *dot.Edge, name, value string) {
	without(e, func(a dot.Attr) bool { return strings.EqualFold(a.Name, name) })
	e.Own = append(e.Own, dot.NewAttr(name, value))
}

func (d *Draft) rateText(rate float64) string {
	if d.ranked.Bare.Rates {
		return amount.Exact(rate)
	}
	return amount.RateText(rate)
}

// restateRate writes the rates that the network has for an edge, from its tail to its head.
func (d *Draft) restateRate(e *dot.Edge, facts network.CableFacts) {
	if facts.Rate == 0 {
		return
	}
	text := d.rateText(facts.Rate)
	if facts.BackRate != 0 && facts.BackRate != facts.Rate {
		text = amount.RateText(facts.Rate) + "/" + amount.RateText(facts.BackRate)
	}
	name := "bandwidth"
	if strings.EqualFold(d.in.TrafficAttr, name) {
		name = "speed"
	}
	without(e, func(a dot.Attr) bool {
		_, _, notRate := amount.ParseRates(a.Text)
		return meaning.IsRate(a.Name) && notRate == nil
	})
	set(e, name, text)
	if facts.HalfDuplex {
		set(e, "duplex", "half")
	}
}

func restateMetric(e *dot.Edge, facts network.CableFacts) {
	switch {
	case facts.BackMetric != 0:
		set(e, "metric", amount.Exact(facts.Metric)+"/"+amount.Exact(facts.BackMetric))
	case facts.Metric != 0:
		set(e, "metric", amount.Exact(facts.Metric))
	}
}

// restate writes the other figures of an edge as the network has them.
func (d *Draft) restate(e *dot.Edge, facts network.CableFacts) {
	quantity := func(name string, value *float64, unit string, bare bool) {
		if bare {
			unit = ""
		}
		if value != nil {
			set(e, name, amount.Exact(*value)+unit)
		}
	}
	quantity("length", facts.Length, "m", d.ranked.Bare.Lengths)
	quantity("delay", facts.Delay, "s", d.ranked.Bare.Delays)
	quantity("price", facts.Price, d.ranked.Currency, false)
	if facts.HalfDuplex {
		set(e, "duplex", "half")
	}
	if facts.Bond != nil {
		set(e, "bond", strconv.FormatBool(*facts.Bond))
	}
	if facts.Groups != nil {
		set(e, "srlg", strings.Join(facts.Groups, " "))
	}
	if facts.STPCost > 0 {
		set(e, "stp_cost", strconv.Itoa(facts.STPCost))
	}
}
