package spelling

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

// namedRates gives the bit/s of lines that go by a name.
var namedRates = map[string]float64{
	"t1": 1.544e6, "ds1": 1.544e6, "e1": 2.048e6, "e3": 34.368e6, "t3": 44.736e6, "ds3": 44.736e6,
	"fe": 100e6, "faste": 100e6, "fastethernet": 100e6,
	"ge": 1e9, "gbe": 1e9, "gig": 1e9, "gige": 1e9, "gigabit": 1e9, "gigabitethernet": 1e9,
	"tengige": 10e9, "tengigabitethernet": 10e9, "twentyfivegige": 25e9, "fortygige": 40e9, "hundredgige": 100e9,
}

// infiniBandLanes gives the bit/s that one lane carries, after its line code. A port has four.
var infiniBandLanes = map[string]float64{
	"sdr": 2e9, "ddr": 4e9, "qdr": 8e9, "fdr10": 10e9, "fdr": 13.64e9, "edr": 25e9, "hdr": 50e9, "ndr": 100e9, "xdr": 200e9,
}

// carrierSteps gives the bit/s of OC-1 and STM-1, of which the others are multiples.
var carrierSteps = map[string]float64{"oc": 51.84e6, "sts": 51.84e6, "stm": 155.52e6}

var (
	multiple   = regexp.MustCompile(`^([1-9]\d{0,3})\s*[xX×*]\s*(.+)$`)
	duplex     = regexp.MustCompile(`(?i)\s*[/,\s-]\s*(full|half)([\s-]?duplex)?$`)
	carrier    = regexp.MustCompile(`^(oc|sts|stm)[\s-]?([1-9]\d{0,3})c?$`)
	ethernet   = regexp.MustCompile(`^([\d.]+)\s*(?:(g)(?:be|e|ig|ige|igabit)|(g?)base[-\w]*)$`) // 10GbE, 1000BASE-T
	negotiated = regexp.MustCompile(`^a-([\d.]+)(g?)$`)                                          // as Cisco prints it
)

// A Rate is a line's rate, taken apart.
type Rate struct {
	// Count is how many cables or lanes there are of it: 2 for 2x10G, and else 1.
	Count int
	// Bits is the bit/s of one, if it goes by a name such as OC-48 or 10GBASE-SR. Else it
	// is 0, and Plain holds the number and its unit.
	Bits  float64
	Plain string
	Half  bool // it says that the line is half duplex, as 100baseT/Half does
}

// SplitRate takes a rate apart.
func SplitRate(text string) Rate {
	rate := Rate{Count: 1, Plain: strings.TrimSpace(text)}
	if match := duplex.FindStringSubmatch(rate.Plain); match != nil {
		rate.Plain, rate.Half = strings.TrimSuffix(rate.Plain, match[0]), strings.EqualFold(match[1], "half")
	}
	lanes := 4.0
	if match := multiple.FindStringSubmatch(rate.Plain); match != nil {
		rate.Count, _ = strconv.Atoi(match[1])
		rate.Plain, lanes = match[2], 1
	}
	name := strings.ToLower(rate.Plain)
	rate.Bits = max(namedRates[strings.ReplaceAll(name, " ", "")], lanes*infiniBandLanes[name])
	if match := carrier.FindStringSubmatch(name); match != nil {
		level, _ := strconv.ParseFloat(match[2], 64)
		rate.Bits = level * carrierSteps[match[1]]
	}
	for _, pattern := range []*regexp.Regexp{ethernet, negotiated} {
		if match := pattern.FindStringSubmatch(name); match != nil {
			rate.Plain = match[1] + strings.ToUpper(cmp.Or(strings.Join(match[2:], ""), "m"))
		}
	}
	return rate
}
