package address

import (
	"math/rand/v2"
	"net/netip"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"10.0.0.1":             "10.0.0.1/32",
		"10.0.0.1:443":         "10.0.0.1/32",
		"10.1.0.0/16":          "10.1.0.0/16",
		"::ffff:10.0.0.1":      "10.0.0.1/32",
		"2001:DB8:0::1":        "2001:db8::1/128",
		"[2001:db8::1]:443":    "2001:db8::1/128",
		"2001:db8::1.443":      "2001:db8::1/128",
		"2001:db8::1.128.0":    "2001:db8::1/128",
		"fe80::1%eth0":         "fe80::1/128",
		"2001:db8::/32":        "2001:db8::/32",
		"[::ffff:10.0.0.1]:53": "10.0.0.1/32",
	} {
		if got, ok := Parse(text); !ok || got.String() != want {
			t.Errorf("%s: got %v, %v; want %s", text, got, ok, want)
		}
	}
	for _, name := range []string{"", "core", "db.example.com", "db:5432", "10.0.0", "10.0.0.256", "Gi0/1", ":", "["} {
		if got, ok := Parse(name); ok {
			t.Errorf("%q was read as %v", name, got)
		}
	}
}

func TestBare(t *testing.T) {
	for name, want := range map[string]string{
		"db:5432": "db", "sw:eth0": "sw:eth0", ":80": ":80", "db:": "db:",
		"[2001:DB8::1]:443": "2001:db8::1", "10.0.0.0/8": "10.0.0.0/8",
	} {
		if got := Bare(name); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

// randomPrefix draws from so few addresses of either family that prefixes often nest.
func randomPrefix(random *rand.Rand) netip.Prefix {
	bytes := make([]byte, []int{4, 16}[random.IntN(2)])
	bytes[0] = byte(random.IntN(256))
	addr, _ := netip.AddrFromSlice(bytes)
	return netip.PrefixFrom(addr, random.IntN(10))
}

func TestLongestAgainstAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for size := range 40 {
		var table Table[string]
		subnets := make([]netip.Prefix, size)
		for i := range subnets {
			subnets[i] = randomPrefix(random)
			table.Set(subnets[i], subnets[i].Masked().String())
		}
		for range 50 {
			p, want := randomPrefix(random), netip.Prefix{}
			for _, s := range subnets {
				if s.Contains(p.Addr()) && s.Bits() <= p.Bits() && s.Bits() > want.Bits() {
					want = s.Masked()
				}
			}
			got, value, found := table.Longest(p)
			if found != want.IsValid() || found && (got != want || value != want.String() || table.Get(want) != value) {
				t.Fatalf("%v in %v: got %v, %q, %v; want %v", p, subnets, got, value, found, want)
			}
		}
	}
}
