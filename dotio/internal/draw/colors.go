package draw

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// A band is a range of utilisation.
type band struct {
	upTo        float64
	color, name string
}

// Each band is darker than the last, so that they read in grey too. Blue against brown
// and red holds for every common kind of colour blindness.
var bands = []band{{0.5, "#8fc1e3", "up to 50%"}, {0.8, "#3585c0", "to 80%"}, {1, "#b35c00", "to 100%"}, {0, "#9c0014", "over 100%"}}

func bandOf(utilization float64) band {
	i := slices.IndexFunc(bands, func(b band) bool { return !routing.Exceeds(utilization, b.upTo) })
	return bands[(i+len(bands))%len(bands)]
}

func (s *stylist) colorOf(l *line) string {
	switch {
	case l.showsUtilization():
		return bandOf(l.highest()).color
	case l.Rules != nil:
		return red
	case (l.State == Added || l.State == Built) && !s.banded:
		return blue
	case l.State == Removed:
		return faint
	case l.SinglePoint && l.Idle == "":
		return amber
	}
	return grey
}

func (s *stylist) textColorOf(l *line) string {
	switch {
	case l.isAlarming():
		return red
	case l.State == Added || l.State == Built && !s.banded:
		return blue
	case l.Idle != "" || l.State == Removed:
		return slate
	}
	return ink
}
