package meaning

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A standing says whether a node is a host, and if not, why.
type standing uint8

const (
	isHost standing = iota
	isIgnored
	isLegend
	isSpacer
	isManagement
)

func (r *reader) nodeNamed(name string) (int32, bool) {
	if r.named == nil {
		return r.Graph.Lookup(name)
	}
	node, found := r.named[name]
	return node, found
}

// readHosts sorts the nodes into hosts and those to ignore.
func (r *reader) readHosts() error {
	nodes := r.Graph.Nodes
	if len(nodes) == 0 {
		return r.errorAt(r.Graph.Root.At, "the graph has no hosts; add some, or take them from a table with --traffic")
	}
	if err := r.indexNames(); err != nil {
		return err
	}
	standings, err := r.readStandings()
	if err != nil {
		return err
	}
	r.HostOf, r.NodeOf = slices.Repeat([]int32{-1}, len(nodes)), make([]int32, 0, len(nodes))
	r.Network.Hosts = make([]network.Host, 0, len(nodes))
	for i := range nodes {
		if standings[i] != isHost {
			continue
		}
		transit, err := r.flag(nodes[i].FindFold("transit"), true)
		if err != nil {
			return err
		}
		r.HostOf[i], r.NodeOf = int32(len(r.NodeOf)), append(r.NodeOf, int32(i))
		r.Network.Hosts = append(r.Network.Hosts, network.Host{Name: stored.NameOf(&nodes[i]), NoTransit: !transit})
	}
	if len(r.NodeOf) == 0 {
		return r.errorAt(r.Graph.Root.At, "every node is ignored, which leaves no hosts; ignore fewer")
	}
	return nil
}

func (r *reader) readStandings() ([]standing, error) {
	standings := make([]standing, len(r.Graph.Nodes))
	if err := r.markListed(standings); err != nil {
		return nil, err
	}
	inLegend := legendMembers(r.Graph)
	var v values
	for i := range standings {
		node := &r.Graph.Nodes[i]
		v.read(node.Attrs)
		ignored, err := r.flag(v[fieldIgnore], false)
		switch {
		case err != nil:
			return nil, err
		case standings[i] == isIgnored:
			r.Ignored = append(r.Ignored, stored.NameOf(node))
		case ignored:
			standings[i] = isIgnored
		case v[fieldIgnore] == nil:
			standings[i] = r.presumedStanding(node, &v, inLegend[int32(i)])
		}
	}
	r.settlePresumed(standings)
	return standings, nil
}

func (r *reader) indexNames() error {
	nodes := r.Graph.Nodes
	if !slices.ContainsFunc(nodes, func(n dot.Node) bool { return n.Get(stored.Name) != "" }) {
		return nil
	}
	r.named, r.Renamed = make(map[string]int32, len(nodes)), true
	for i := range nodes {
		name := stored.NameOf(&nodes[i])
		if other, taken := r.named[name]; taken {
			return r.errorAt(nodes[i].At, "the nodes %q and %q are both named %q; change or remove a %s",
				nodes[other].Text, nodes[i].Text, name, stored.Name)
		}
		r.named[name] = int32(i)
	}
	return nil
}

// markListed marks the nodes that a pattern matches or an earlier plan lists.
func (r *reader) markListed(standings []standing) error {
	for word := range stored.Words(r.root.Get(stored.Ignore)) {
		if node, found := r.nodeNamed(stored.Unescape(word)); found {
			standings[node] = isIgnored
		}
	}
	// In a name such as 10.0.0.0/8 a slash is nothing special.
	plain := strings.NewReplacer("/", "\x00")
	for _, pattern := range r.options.Ignore {
		glob, matches := plain.Replace(pattern), 0
		if _, err := path.Match(glob, ""); err != nil {
			return fmt.Errorf(`the pattern %q to ignore is malformed; close each [ and write \[ for a bracket itself`, pattern)
		}
		for i := range standings {
			name := stored.NameOf(&r.Graph.Nodes[i])
			if matched, _ := path.Match(glob, plain.Replace(name)); matched || name == pattern {
				standings[i] = isIgnored
				matches++
			}
		}
		if matches == 0 {
			r.notice("no host matches the pattern %q to ignore", pattern)
		}
	}
	return nil
}

// factsOf returns a host's facts to add to.
func (r *reader) factsOf(host int) *network.HostFacts {
	net := r.Network
	if net.HostFacts == nil {
		net.HostFacts = make([]*network.HostFacts, len(net.Hosts))
	}
	if net.HostFacts[host] == nil {
		net.HostFacts[host] = new(network.HostFacts)
	}
	return net.HostFacts[host]
}
