package meaning

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A quantity is rates, lengths or delays. Bare numbers stand, but do not mix
// with units: a first pass learns which the file has, and if it has both, a
// second leaves the bare ones out.
type quantity struct{ hasBare, hasUnit, refusesBare bool }

type quantities struct{ rates, lengths, delays quantity }

// takes notes a value, and reports whether to use it.
func (q *quantity) takes(value float64, bare bool) bool {
	if value == 0 {
		return true
	}
	q.hasBare, q.hasUnit = q.hasBare || bare, q.hasUnit || !bare
	return !bare || !q.refusesBare
}

func (r *reader) readFacts() error {
	faults, q := slices.Clone(r.faults), &r.quantities
	r.notePrices()
	if err := r.readLinkPrice(); err != nil {
		return err
	}
	r.readAllFacts()
	mixed := false
	for _, each := range []*quantity{&q.rates, &q.lengths, &q.delays} {
		each.refusesBare = each.hasBare && each.hasUnit
		mixed = mixed || each.refusesBare
	}
	if mixed {
		r.faults = faults
		r.readAllFacts()
	}
	bare := func(q quantity) bool { return q.hasBare && !q.hasUnit }
	r.Network.Bare = network.Bare{Rates: bare(q.rates), Lengths: bare(q.lengths), Delays: bare(q.delays)}
	reconciled := len(slices.DeleteFunc(slices.Clone(r.Cables), func(c Edges) bool { return !c.Reconciled }))
	if reconciled > 0 {
		r.notice("listed twice with different figures, of which the worse count both ways: %s", words.Count(reconciled, "cable"))
	}
	r.applyRoles()
	r.findRateHint()
	r.readForwarding()
	return r.reportFaults()
}

func (r *reader) readAllFacts() {
	net := r.Network
	r.readHostFacts()
	for i := range r.Cables {
		facts, known := r.cableFacts(&r.Cables[i])
		if known && net.CableFacts == nil {
			net.CableFacts = make([]*network.CableFacts, len(r.Cables))
		}
		if known {
			net.CableFacts[i] = new(facts)
		}
	}
	net.Candidates = nil
	for i := range r.Candidates {
		l, _ := r.hostsOf(r.Edge(r.Candidates[i].First))
		facts, _ := r.cableFacts(&r.Candidates[i])
		net.Candidates = append(net.Candidates, network.Cable{Link: l, CableFacts: facts})
	}
}

// cableFacts reports whether anything is known of the cable.
func (r *reader) cableFacts(c *Edges) (facts network.CableFacts, known bool) {
	facts, known = r.edgeFacts(c.First)
	if c.Twin >= 0 {
		if other, more := r.edgeFacts(c.Twin); more {
			opposite := r.Edge(c.Twin).Tail != r.Edge(c.First).Tail
			if opposite {
				other = network.Cable{CableFacts: other}.Reversed().CableFacts
			}
			if opposite && r.Graph.Directed {
				facts, other = byDirection(facts, other)
			}
			facts, c.Reconciled = reconcile(facts, other)
			known = true
		}
	}
	ports := r.Ports(*c)
	facts.APort, facts.BPort, facts.Keep = ports[0].Name, ports[1].Name, c.Keep
	return facts, known || c.Keep || facts.APort != "" || facts.BPort != ""
}

func (r *reader) edgeFacts(edge int32) (facts network.CableFacts, known bool) {
	var v values
	v.read(r.Edge(edge).Attrs)
	if a := r.chosenRate(r.Edge(edge)); a != nil {
		v[fieldBandwidth] = a
	}
	facts.Added = r.goesByPrice && r.Edge(edge).Attrs.Get(stored.Change) == "added"
	if !v.hasFacts() {
		return facts, facts.Added
	}
	for f := fieldBandwidth; f <= fieldStandby; f++ {
		if v[f] != nil && strings.EqualFold(v[f].Name, r.TrafficAttr) {
			v[f] = nil
		}
	}
	for _, a := range v[fieldBandwidth : fieldCapacity+1] {
		if a != nil && facts.Rate == 0 {
			r.readRates(a, &facts)
		} else if a != nil {
			r.noteSlowerRate(a, facts.Rate)
		}
	}
	switch strings.ToLower(v.text(fieldDuplex)) {
	case "half":
		facts.HalfDuplex = true
	case "", "full", "auto":
	default:
		r.passOver(v[fieldDuplex], "is neither half nor full", "bandwidth")
	}
	if a := v[fieldBond]; a != nil {
		if bond, ok := parseBool(a, false); ok {
			facts.Bond = &bond
		} else {
			r.passOver(a, notBool)
		}
	}
	facts.Metric, facts.BackMetric = r.readMetrics(v[fieldMetric])
	facts.Length = r.readQuantity(v[fieldLength], amount.ParseLength, &r.quantities.lengths, "length", "delay")
	facts.Delay = r.readQuantity(v[fieldDelay], amount.ParseDelay, &r.quantities.delays, "delay")
	facts.Price = r.readPrice(v[fieldPrice])
	facts.Groups = groupsOf(v.text(fieldGroups))
	facts.STPCost, _ = r.readWhole(v[fieldSTPCost], 1, routing.MaxSTPCost,
		"is not a port cost; write a whole number from 1 to 200000000", "stp")
	facts.Standby, _ = parseBool(v[fieldStandby], false)
	return facts, true
}

func (r *reader) readQuantity(a *dot.Attr, parse func(string) (float64, bool, error), q *quantity, topics ...string) *float64 {
	if a == nil {
		return nil
	}
	value, bare, err := parse(a.Text)
	if err != nil {
		r.passOver(a, err.Error(), topics...)
		return nil
	}
	taken := q.takes(value, bare)
	if !taken {
		r.passOver(a, "has no unit, while others do; add one", topics...)
		return nil
	}
	return &value
}

func (r *reader) readNumber(a *dot.Attr, least, most float64, predicate string, topics ...string) (value float64, ok bool) {
	if a == nil {
		return 0, false
	}
	text := strings.TrimSpace(a.Text)
	value, err := strconv.ParseFloat(text, 64)
	if strings.HasPrefix(strings.ToLower(text), "0x") { // as RouterOS prints a priority
		whole, notHex := strconv.ParseUint(text[2:], 16, 32)
		value, err = float64(whole), notHex
	}
	if err != nil || !(least <= value && value <= most) {
		r.passOver(a, predicate, topics...)
		return 0, false
	}
	return value, true
}

func (r *reader) readWhole(a *dot.Attr, least, most float64, predicate string, topics ...string) (whole int, ok bool) {
	value, ok := r.readNumber(a, least, most, predicate, topics...)
	if value != math.Trunc(value) {
		r.passOver(a, predicate, topics...)
		return 0, false
	}
	return int(value), ok
}

func groupsOf(text string) []string {
	names := strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
	return slices.Compact(slices.Sorted(names))
}
