package spelling_test

import (
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
)

func TestSpellingsOfOnePortAgreeAndOthersDiffer(t *testing.T) {
	portOf := map[string]string{}
	for _, spellings := range [][]string{
		{"Ethernet1/47", "Eth1/47", "et1/47", "ETHERNET 1/47"}, {"Ethernet1/4"}, {"et-1/47"},
		{"GigabitEthernet1/0/1", "Gi1/0/1", "gig1/0/1"}, {"TenGigabitEthernet1/0/1", "Te1/0/1", "TenGigE1/0/1"},
		{"FastEthernet0/1", "Fa0/1"}, {"HundredGigE1/0/1", "Hu1/0/1"}, {"Port-channel12", "Po12", "port-channel 12"},
		{"xe-0/0/1", "xe-0/0/1.0"}, {"xe-0/0/1.10"}, {"eth0"}, {"Ethernet0", "Et0"},
		{"swp1", "SWP1"}, {"swp1.100"}, {"1"},
	} {
		key := spelling.Port(spellings[0])
		if other, taken := portOf[key]; taken {
			t.Errorf("%s is taken for %s", spellings[0], other)
		}
		portOf[key] = spellings[0]
		for _, name := range spellings {
			if spelling.Port(name) != key {
				t.Errorf("%s is not taken for %s", name, spellings[0])
			}
		}
	}
}
