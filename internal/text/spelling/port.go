// Package spelling knows how vendors write the names of ports, and rates.
package spelling

import (
	"strings"
	"unicode"
)

// portKinds lists each kind of port in full, with the abbreviations that devices print.
var portKinds = [][]string{
	{"ethernet", "eth", "et", "e"},
	{"fastethernet", "fa", "fas", "fast", "fe"},
	{"gigabitethernet", "gi", "gig", "gige", "ge", "g"},
	{"twogigabitethernet", "tw", "two", "twogige"},
	{"fivegigabitethernet", "fi", "fiv", "fivegige"},
	{"tengigabitethernet", "te", "ten", "tengig", "tengige", "xge", "xgigabitethernet"},
	{"twentyfivegigabitethernet", "twe", "tf", "twentyfivegige"},
	{"fortygigabitethernet", "fo", "for", "fortygig", "fortygige", "fge"},
	{"hundredgigabitethernet", "hu", "hun", "hundredgig", "hundredgige", "hge"},
	{"fourhundredgigabitethernet", "fh", "fou", "fourhundredgige"},
	{"portchannel", "po"},
	{"bundleether", "be"},
	{"bridgeaggregation", "bagg"},
	{"management", "ma", "mgmt"},
	{"serial", "se"},
	{"loopback", "lo"},
	{"vlan", "vl"},
	{"tunnel", "tu"},
}

var fullKind = func() map[string]string {
	full := map[string]string{}
	for _, kind := range portKinds {
		for _, spelling := range kind {
			full[spelling] = kind[0]
		}
	}
	return full
}()

// Port returns a key that is the same for every spelling of one port's name, such as
// Gi1/0/1 and GigabitEthernet1/0/1. The key is for comparing, and not for showing.
func Port(name string) string {
	kind, number := SplitPort(name)
	return kind + number
}

// SplitPort returns the kind of a port, spelt in full and in lower case, and its number:
// "portchannel" and "12" for Po12.
func SplitPort(name string) (kind, number string) {
	name = strings.ToLower(strings.TrimSpace(name))
	at := strings.IndexFunc(name, unicode.IsDigit)
	if at <= 0 {
		return name, ""
	}
	kind, number = name[:at], name[at:]
	// To Junos, whose names end in a hyphen, et- and ge- are kinds of their own.
	if strings.HasSuffix(kind, "-") {
		return kind, strings.TrimSuffix(number, ".0") // unit 0 is the port itself
	}
	if name == "eth0" { // SONiC has this for management, beside an Ethernet0 for data
		return kind, number
	}
	kind = strings.ReplaceAll(strings.ReplaceAll(kind, " ", ""), "-", "")
	if full, known := fullKind[kind]; known {
		return full, number
	}
	return kind, number
}
