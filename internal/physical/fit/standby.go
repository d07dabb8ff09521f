package fit

import (
	"cmp"
	"slices"
)

// Free returns a host's ports that the layout leaves, by speed; nil if no speed is known.
func (l *Layout) Free(host int) Ports {
	if l.free == nil {
		return nil
	}
	return slices.Clone(l.free[host])
}

// WithStandby returns the layout with further cables, for which there must be
// ports. Each has its hosts, its origin, and for a new one any rate.
func (l *Layout) WithStandby(cables []Cable) *Layout {
	if len(cables) == 0 {
		return l
	}
	with := *l
	with.Cables, with.Used, with.free = slices.Concat(l.Cables, cables), slices.Clone(l.Used), nil
	for v := range l.free {
		with.free = append(with.free, l.Free(v))
	}
	added := make([]*Cable, len(cables))
	for i := range added {
		added[i] = &with.Cables[len(l.Cables)+i]
	}
	// Today's have their ports already, and the fastest new one chooses first.
	slices.SortStableFunc(added, func(a, b *Cable) int {
		return cmp.Or(int(min(b.Today, 0)-min(a.Today, 0)), cmp.Compare(b.Rate, a.Rate))
	})
	for _, c := range added {
		c.Standby = true
		with.Used[c.A]++
		with.Used[c.B]++
		switch {
		case l.free == nil:
		case c.Today != None:
			with.plugAsToday(c)
		default:
			with.plugNew([]*Cable{c})
		}
	}
	return &with
}
