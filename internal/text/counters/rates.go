package counters

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

var unitAfterDirection = regexp.MustCompile(`(?i)(in|out|rx|tx)([kmgt]?i?(octet|byte|bit|bps))`)

// unitOf returns the unit in a title, also where it runs into the direction, as in ifInOctets.
func unitOf(title string) amount.Scale {
	return table.TitleScale(unitAfterDirection.ReplaceAllString(title, "$1 $2"))
}

// namesVolume reports whether a title is that of a total, as ifInOctets is and ifInOctets_rate is not.
func namesVolume(title string) bool {
	unit := unitOf(title).Unit
	return (unit == amount.Bits || unit == amount.Bytes) && !strings.Contains(table.TitleKey(title), "rate")
}

// perSecond makes a unit of volumes that of rates.
func perSecond(s amount.Scale) amount.Scale {
	const bitsOfByte = 3 // as a power of two
	if s.Unit == amount.Bytes {
		s.Binary += bitsOfByte
	}
	s.Unit = amount.Rate
	return s
}

// A scale turns the numbers of one column into bit/s.
type scale struct {
	amount.Scale         // of rates
	seconds      float64 // 1, unless the numbers are volumes
}

// scaleOf returns the scale of a column: the one that the options give, or else the title's.
func (r *reader) scaleOf(title string, column int) (scale, error) {
	given, err := amount.ParseUnit(r.options.Unit)
	if err != nil {
		return scale{}, fmt.Errorf("the traffic unit %q %w", r.options.Unit, err)
	}
	s := given
	if s == (amount.Scale{}) {
		s = unitOf(title)
	}
	hasBare := slices.ContainsFunc(r.records.Rows, func(row table.Record) bool { return bare(row.Cell(column)) > 0 })
	isVolume := namesVolume(title) && given.Unit != amount.Rate
	switch {
	case strings.Contains(title, "%"):
		return scale{}, r.records.Errorf("%s holds percentages; export the rates themselves", source.Quote(title))
	case r.options.Seconds > 0 && (isVolume || given.Unit == amount.Bits || given.Unit == amount.Bytes):
		return scale{perSecond(s), r.options.Seconds}, nil
	case isVolume:
		return scale{}, r.records.Errorf("%s holds raw totals, which tell nothing of now; "+
			"export rates, such as ifInOctets_rate (if these are rates, say so with --traffic-unit B/s; "+
			"if they are the increase over some time, give that with --over)",
			source.Quote(title))
	case s == amount.Scale{} && hasBare:
		r.warn("the counters have no unit, and are taken for bit/s (--traffic-unit gives another, such as B/s)")
	}
	if r.options.Seconds > 0 && hasBare {
		r.warn("--over has no effect, because the counters are taken for rates (--traffic-unit B says that they are volumes)")
	}
	return scale{perSecond(s), 1}, nil
}

func (r *reader) warn(warning string) {
	if !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
}

// bare returns the number in a cell that holds no more than that, and else 0.
func bare(cell string) float64 {
	if a, err := amount.Parse(cell); err == nil && a.IsBare() {
		return a.Value
	}
	return 0
}

// noReading lists what pollers and spreadsheets write where they have none.
var noReading = strings.Fields(`null \n nan none n/a na #n/a #div/0! u unknown inf +inf`)

// rateAt returns a cell in bit/s, or NaN if it has no reading. A negative one is a counter's reset.
func (r *reader) rateAt(record table.Record, column int, s scale) (float64, error) {
	cell := record.Cell(column)
	if cell == "" || cell[0] == '-' || slices.Contains(noReading, strings.ToLower(cell)) {
		return math.NaN(), nil
	}
	// The CSV export of LibreNMS writes bit/s as in "1.5 MiBbps".
	a, err := amount.Parse(strings.Replace(cell, "Bbps", "bps", 1))
	if err == nil {
		a, err = s.Complete(a)
	}
	switch {
	case err != nil:
		return 0, source.Errorf(r.File, record.Place(column), "%s %v", source.Quote(cell), err)
	case a.Unit != amount.Rate && r.options.Seconds > 0:
		return a.Value / r.options.Seconds, nil
	case a.Unit != amount.Rate:
		return 0, source.Errorf(r.File, record.Place(column), "%s is a total, and no rate; "+
			"export rates, or give the time that it covers with --over", source.Quote(cell))
	}
	return a.Value / s.seconds, nil
}

// megabits is the unit of ifHighSpeed.
var megabits = amount.Scale{Unit: amount.Rate, Decimal: 6}

// speedReader returns what gives a row's speed in bit/s, or 0.
func (r *reader) speedReader() func(table.Record) float64 {
	const fastestInMegabits = 1.6e6
	var unit amount.Scale
	if r.speed >= 0 {
		title := r.records.Titles[r.speed]
		unit = table.TitleScale(title)
		inBits := func(row table.Record) bool { return bare(row.Cell(r.speed)) > fastestInMegabits }
		if unit == (amount.Scale{}) && table.TitleKey(title) != "ifspeed" && !slices.ContainsFunc(r.records.Rows, inBits) {
			unit = megabits
			if slices.ContainsFunc(r.records.Rows, func(row table.Record) bool { return bare(row.Cell(r.speed)) == 1e6 }) {
				r.warn("a speed of 1000000 is taken for 1 Tbit/s; if the speeds are in kbit/s, title their column speed_kbps")
			}
		}
	}
	return func(row table.Record) float64 {
		if speed := speedIn(row.Cell(r.highSpeed), megabits); speed > 0 && r.highSpeed != r.speed {
			return speed
		}
		return speedIn(row.Cell(r.speed), unit)
	}
}

// speedIn reads a speed whose bare numbers have a unit. It returns 0 for one such as "auto".
func speedIn(cell string, unit amount.Scale) float64 {
	// The export of LibreNMS writes 1 Gbit/s as "1 GB", and SNMP's ifSpeed stops at 32 bits.
	speed, err := amount.ParseRate(strings.TrimSuffix(cell, "B"))
	if err != nil || speed.Value == math.MaxUint32 {
		return 0
	}
	speed, _ = perSecond(unit).Complete(speed)
	return speed.Value
}
