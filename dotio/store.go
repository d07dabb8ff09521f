package dotio

import (
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// setData adds an attribute at the top of the graph, unless its value is empty.
func (c *canvas) setData(name, value string) {
	if value != "" {
		c.out.Root.Attrs = append(c.out.Root.Attrs, dot.NewAttr(name, value))
	}
}

func (c *canvas) storeSettings(cost planner.Cost) {
	c.setData(attrFormat, formatVersion)
	// A program's own function cannot be read back, so its plan reopens in hops.
	if _, err := planner.ParseCost(cost.String(), 1); err == nil {
		c.setData(attrObjective, cost.String())
	}
	if failures, ok := cost.Failures(); ok {
		c.setData(attrFailureRatio, strconv.FormatFloat(failures.Ratio, 'g', -1, 64))
	}
	c.setData(attrSource, string(c.Source))
	c.setData(attrUnit, c.Unit)
	c.setData(attrCapacityAttr, c.capacityAttr)
	if c.trafficAttr != "traffic" {
		c.setData(attrTrafficAttr, c.trafficAttr)
	}
	var ignored []string
	for _, name := range slices.Sorted(slices.Values(c.ignoredByName)) {
		ignored = append(ignored, escapeName(name))
	}
	c.setData(attrIgnore, strings.Join(ignored, " "))
}

// hostData returns the function that gives each host its figures, and its pairs
// and rules with the hosts that rank below it.
func (c *canvas) hostData() func(node int, attrs []dot.Attr) []dot.Attr {
	r, rankOf := c.ranked, inverse(c.ranked.Index)
	var words []string
	if len(r.Traffic.Pairs)+len(r.Keep)+len(r.Forbid) > 0 {
		for _, h := range r.Hosts {
			words = append(words, escapeName(h.Name))
		}
	}
	peers := func(links []network.Link, rank int) string {
		var names []string
		for i := sort.Search(len(links), func(i int) bool { return links[i].A >= rank }); i < len(links) && links[i].A == rank; i++ {
			names = append(names, words[links[i].B])
		}
		return strings.Join(names, " ")
	}
	var list []byte
	flows := func(node, rank int) string {
		pairs := r.Traffic.Pairs
		list = list[:0]
		for i := sort.Search(len(pairs), func(i int) bool { return pairs[i].A >= rank }); i < len(pairs) && pairs[i].A == rank; i++ {
			list = amount.AppendExact(append(append(append(list, ' '), words[pairs[i].B]...), '='), pairs[i].Amount)
		}
		for _, flow := range c.dormant[int32(node)] {
			list = append(append(list, ' '), flow...)
		}
		return string(list[min(len(list), 1):])
	}
	return func(node int, attrs []dot.Attr) []dot.Attr {
		host := c.hostOf[node]
		if host < 0 {
			return attrs
		}
		set := func(name, value string) {
			if value != "" {
				attrs = append(attrs, dot.NewAttr(name, value))
			}
		}
		h, rank, limit := &c.Network.Hosts[host], rankOf[host], unlimited
		if h.Limit != network.Unlimited {
			limit = strconv.Itoa(h.Limit)
		}
		if c.Relabel || c.out.Nodes[node].Text != h.Name {
			set(attrName, h.Name)
		}
		set("gorst_rank", strconv.Itoa(rank))
		set("gorst_traffic", amount.Exact(r.Totals[rank]))
		set("gorst_degree", strconv.Itoa(c.degrees[rank]))
		set(attrLimit, limit)
		set(attrFlows, flows(node, rank))
		if c.Source == SourceFile && r.Traffic.Volumes != nil {
			set(attrVolume, amount.Exact(r.Traffic.Volumes[rank]))
		}
		set(attrKeep, peers(r.Keep, rank))
		set(attrForbid, peers(r.Forbid, rank))
		return attrs
	}
}
