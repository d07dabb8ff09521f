package draw

import "github.com/dot-gorst/dot-gorst/internal/helper/palette"

func (s *stylist) colorOf(l *line) string {
	switch {
	case l.showsUtilization():
		return palette.BandOf(l.highest()).Color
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
	case l.State == Added || l.Change != "" || l.State == Built && !s.banded:
		return blue
	case l.Idle != "" || l.State == Removed:
		return slate
	}
	return ink
}
