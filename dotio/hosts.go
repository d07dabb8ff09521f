package dotio

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/network"
)

func nameOf(node *dot.Node) string {
	if name := node.Get(attrName); name != "" {
		return name
	}
	return node.Text
}

func (d *Document) nodeNamed(name string) (int32, bool) {
	if d.named == nil {
		return d.graph.Lookup(name)
	}
	node, found := d.named[name]
	return node, found
}

// flag reads a true-or-false attribute.
func (d *Document) flag(attrs dot.Attrs, name string, otherwise bool) (bool, error) {
	a := attrs.FindFold(name)
	if a == nil {
		return otherwise, nil
	}
	switch strings.ToLower(strings.TrimSpace(a.Text)) {
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, d.badValue(a, "is neither true nor false; write one of those, or rename the attribute if it means something else")
}

// readHosts sorts the nodes into hosts and those to ignore.
func (d *Document) readHosts(o ReadOptions) error {
	nodes := d.graph.Nodes
	if err := d.indexNames(); err != nil {
		return err
	}
	listed, err := d.listedToIgnore(o.Ignore)
	if err != nil {
		return err
	}
	d.hostOf, d.nodeOf = make([]int32, len(nodes)), make([]int32, 0, len(nodes))
	d.Network.Hosts = make([]network.Host, 0, len(nodes))
	for i := range nodes {
		node := &nodes[i]
		ignored, err := d.flag(node.Attrs, "ignore", false)
		if err != nil {
			return err
		}
		if listed[i] {
			d.ignoredByName = append(d.ignoredByName, nameOf(node))
		}
		if d.hostOf[i] = -1; ignored || listed[i] {
			continue
		}
		transit, err := d.flag(node.Attrs, "transit", true)
		if err != nil {
			return err
		}
		d.hostOf[i], d.nodeOf = int32(len(d.nodeOf)), append(d.nodeOf, int32(i))
		d.Network.Hosts = append(d.Network.Hosts, network.Host{Name: nameOf(node), NoTransit: !transit})
	}
	switch {
	case len(nodes) == 0:
		return d.errorAt(d.graph.Root.At, "the graph has no hosts; add some, or take them from a table with --traffic")
	case len(d.nodeOf) == 0:
		return d.errorAt(d.graph.Root.At, "every node is ignored, which leaves no hosts; ignore fewer")
	}
	return nil
}

func (d *Document) indexNames() error {
	nodes := d.graph.Nodes
	if !slices.ContainsFunc(nodes, func(n dot.Node) bool { return n.Get(attrName) != "" }) {
		return nil
	}
	d.named = make(map[string]int32, len(nodes))
	for i := range nodes {
		name := nameOf(&nodes[i])
		if other, taken := d.named[name]; taken {
			return d.errorAt(nodes[i].At, "the nodes %q and %q are both named %q; change or remove a %s",
				nodes[other].Text, nodes[i].Text, name, attrName)
		}
		d.named[name] = int32(i)
	}
	return nil
}

// listedToIgnore marks the nodes that a pattern matches or an earlier plan lists.
func (d *Document) listedToIgnore(patterns []string) ([]bool, error) {
	listed := make([]bool, len(d.graph.Nodes))
	for word := range storedWords(d.graph.Root.Attr(attrIgnore)) {
		if node, found := d.nodeNamed(unescapeName(word)); found {
			listed[node] = true
		}
	}
	// In a name such as 10.0.0.0/8 a slash is nothing special.
	plain := strings.NewReplacer("/", "\x00")
	for _, pattern := range patterns {
		glob, matches := plain.Replace(pattern), 0
		if _, err := path.Match(glob, ""); err != nil {
			return nil, fmt.Errorf(`the pattern %q to ignore is malformed; close each [ and write \[ for a bracket itself`, pattern)
		}
		for i := range listed {
			name := nameOf(&d.graph.Nodes[i])
			if matched, _ := path.Match(glob, plain.Replace(name)); matched || name == pattern {
				listed[i] = true
				matches++
			}
		}
		if matches == 0 {
			d.notice("no host matches the pattern %q to ignore", pattern)
		}
	}
	return listed, nil
}

// readLimits needs today's cables to be read.
func (d *Document) readLimits(o ReadOptions) (err error) {
	hosts := d.Network.Hosts
	unstated := make([]int32, 0, len(hosts))
	for v := range hosts {
		node := &d.graph.Nodes[d.nodeOf[v]]
		stated := d.statedLimit(node)
		if stated == nil && o.MaxDegree == 0 {
			stated = node.FindFold(attrLimit)
		}
		if stated == nil {
			unstated = append(unstated, int32(v))
		} else if hosts[v].Limit, err = d.parseLimit(stated); err != nil {
			return err
		}
	}
	degree := o.MaxDegree
	if degree == 0 && len(unstated) > 0 {
		degree = DegreeCurrent
		assumed := "each may use as many ports as it has cables today"
		if _, parts := network.Parts(len(hosts), d.Network.Cables); parts > 1 {
			degree, assumed = DegreeUnlimited, "today's cables do not connect all hosts, so each is unlimited"
		}
		d.notice("no port limit on %s: %s (set capacity, or use --max-degree)", phrase.Count(len(unstated), "host"), assumed)
	}
	today := network.Degrees(len(hosts), d.Network.Cables)
	for _, v := range unstated {
		if hosts[v].Limit = max(degree, network.Unlimited); degree == DegreeCurrent {
			hosts[v].Limit = max(today[v], 1)
		}
	}
	return nil
}

func (d *Document) statedLimit(node *dot.Node) *dot.Attr {
	if d.capacityAttr != "" {
		return node.FindFold(d.capacityAttr)
	}
	if a := node.FindFold("capacity"); a != nil {
		return a
	}
	return node.FindFold("ports")
}

const unlimited = "unlimited"

func (d *Document) parseLimit(a *dot.Attr) (int, error) {
	text := strings.TrimSpace(a.Text)
	limit, err := amount.Parse(text)
	switch {
	case strings.EqualFold(text, unlimited):
		return network.Unlimited, nil
	case err == nil && strings.TrimRight(text, "0123456789.") == text:
		return 0, d.badValue(a, "is a bandwidth, not a number of ports; rename the attribute, or name the one that counts ports with --capacity-attr")
	case err != nil || limit.Value < 1 || limit.Value != math.Trunc(limit.Value):
		return 0, d.badValue(a, "is not a number of ports; write a whole number from 1, or name another attribute with --capacity-attr")
	}
	return int(min(limit.Value, math.MaxInt32)), nil
}
