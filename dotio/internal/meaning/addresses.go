package meaning

import (
	"net/netip"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/address"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

func listedAddresses(node *dot.Node) []string {
	ip := node.FindFold("ip")
	if ip == nil {
		return nil
	}
	isSeparator := func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }
	return strings.FieldsFunc(strings.ReplaceAll(ip.Text, `\n`, " "), isSeparator)
}

// A claim is an address or a subnet that a node stands for.
type claim struct {
	netip.Prefix
	// byInterface marks the subnet of an address such as 10.0.0.2/24.
	byInterface bool
}

// claimsIn reads a node's name, one of its labels, or one of its addresses.
func claimsIn(text string) []claim {
	text = strings.TrimSpace(text)
	prefix, ok := address.Parse(text)
	if host, _, hasMask := strings.Cut(text, "/"); !ok && hasMask {
		prefix, ok = address.Parse(host) // as in 10.0.0.2/255.255.255.0
	}
	switch isPointToPoint := prefix.Bits() == prefix.Addr().BitLen()-1; {
	case !ok:
		return nil
	case prefix.IsSingleIP() || prefix == prefix.Masked() && !isPointToPoint:
		return []claim{{prefix, false}}
	}
	return []claim{{address.Of(prefix.Addr()), false}, {prefix.Masked(), true}}
}

func textsOf(node *dot.Node) []string { return append(aliases(node), stored.NameOf(node)) }

// addressTable gives an interface's subnet to its host only if no other claims it.
func addressTable(nodes []dot.Node) *address.Table[[]int32] {
	claimed, byInterface := new(address.Table[[]int32]), map[netip.Prefix][]int32{}
	for i := range nodes {
		for _, text := range textsOf(&nodes[i]) {
			for _, c := range claimsIn(text) {
				if c.byInterface {
					byInterface[c.Prefix] = claimedBy(byInterface[c.Prefix], i)
				} else {
					claimed.Set(c.Prefix, claimedBy(claimed.Get(c.Prefix), i))
				}
			}
		}
	}
	for subnet, nodes := range byInterface {
		if len(nodes) == 1 && claimed.Get(subnet) == nil {
			claimed.Set(subnet, nodes)
		}
	}
	return claimed
}

// Canonical returns a function that gives one name for all the addresses which none
// of the graphs tells apart: the first of them that it is asked for. So a table can
// add them up as it is read.
func Canonical(graphs []*dot.Graph) func(name string) string {
	subnets, literal := new(address.Table[string]), map[string]bool{}
	for _, g := range graphs {
		if len(g.Nodes) == 0 { // it will have a host for each address
			return func(name string) string {
				if _, isAddress := address.Parse(name); isAddress {
					return address.Bare(name)
				}
				return name
			}
		}
		for i := range g.Nodes {
			for _, text := range textsOf(&g.Nodes[i]) {
				for _, c := range claimsIn(text) {
					subnets.Set(c.Prefix, "")
				}
				if address.Bare(text) != text {
					literal[text] = true
				}
			}
			if name := stored.NameOf(&g.Nodes[i]); claimsIn(name) != nil {
				literal[name] = true // an id wins over any address
			}
		}
	}
	subnets.Set(netip.MustParsePrefix("0.0.0.0/0"), "")
	subnets.Set(netip.MustParsePrefix("::/0"), "")
	return func(name string) string {
		if len(literal) > 0 && literal[name] {
			return name
		}
		prefix, isAddress := address.Parse(name)
		if !isAddress {
			return address.Bare(name)
		}
		subnet, first, _ := subnets.Longest(prefix)
		if first == "" {
			first = strings.Clone(name)
			subnets.Set(subnet, first)
		}
		return first
	}
}
