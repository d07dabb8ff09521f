// Package address reads the addresses that flow exports name hosts by, and finds
// the subnet that each belongs to.
package address

import (
	"net/netip"
	"slices"
	"strings"
)

// Parse reads an address, with or without a port, or a subnet. An address comes
// back as the prefix of all its bits.
func Parse(text string) (netip.Prefix, bool) {
	if strings.IndexByte(text, '/') >= 0 {
		prefix, err := netip.ParsePrefix(text)
		return prefix, err == nil
	}
	host := withoutPort(text)
	if host == "" || (host[0] > '9' || strings.IndexByte(host, '.') < 0) && strings.IndexByte(host, ':') < 0 {
		return netip.Prefix{}, false // most names end here, without the allocation of an error
	}
	addr, err := netip.ParseAddr(host)
	return Of(addr), err == nil
}

// Of returns the prefix of one address, the same however it was written.
func Of(addr netip.Addr) netip.Prefix {
	addr = addr.Unmap().WithZone("")
	return netip.PrefixFrom(addr, addr.BitLen())
}

func withoutPort(text string) string {
	first := strings.IndexByte(text, ':')
	switch {
	case first < 0:
		return text
	case text[0] == '[':
		inside, _, _ := strings.Cut(text[1:], "]")
		return inside
	case strings.LastIndexByte(text, ':') == first:
		return text[:first]
	}
	// nfdump and tcpdump put a point before the port of an IPv6 address, and
	// nfdump another within the type and code of ICMP.
	if points := strings.Count(text, "."); points == 1 || points == 2 {
		return text[:strings.IndexByte(text, '.')]
	}
	return text
}

// Bare returns a name without its port, and an address in its usual spelling.
func Bare(name string) string {
	if prefix, ok := Parse(name); ok && prefix.IsSingleIP() {
		return prefix.Addr().String()
	}
	host, port, _ := strings.Cut(name, ":")
	if host != "" && port != "" && strings.Trim(port, "0123456789") == "" {
		return host
	}
	return name
}

// A Table maps subnets to values. The zero Table is empty.
type Table[V string | []int32] struct {
	values  map[netip.Prefix]V
	lengths [2][]int // in use by IPv4 and by IPv6, in rising order
}

// family returns 0 for IPv4 and 1 for IPv6.
func family(p netip.Prefix) int { return p.Addr().BitLen() / 128 }

// Get returns the value of exactly this subnet.
func (t *Table[V]) Get(subnet netip.Prefix) V { return t.values[subnet.Masked()] }

// Set gives a subnet its value.
func (t *Table[V]) Set(subnet netip.Prefix, value V) {
	if t.values == nil {
		t.values = map[netip.Prefix]V{}
	}
	t.values[subnet.Masked()] = value
	lengths := &t.lengths[family(subnet)]
	if i, found := slices.BinarySearch(*lengths, subnet.Bits()); !found {
		*lengths = slices.Insert(*lengths, i, subnet.Bits())
	}
}

// Longest returns the smallest subnet that holds all of a prefix, and its value.
func (t *Table[V]) Longest(p netip.Prefix) (subnet netip.Prefix, value V, found bool) {
	for _, bits := range slices.Backward(t.lengths[family(p)]) {
		if bits > p.Bits() {
			continue
		}
		subnet = netip.PrefixFrom(p.Addr(), bits).Masked()
		if value, found = t.values[subnet]; found {
			break
		}
	}
	return subnet, value, found
}
