package dotio

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/draw"
	"github.com/dot-gorst/dot-gorst/network"
)

// An Edit is a change to a link, for a picture to point out.
type Edit struct {
	A, B int    // by rank in the audited network
	Text string // a few words, such as "metric 10, was 20"
}

// showEdits doubles the lines of the edited links. The links that had a finding say how full
// they were at worst.
func (o *output) showEdits() {
	texts := map[network.Link][]string{}
	for _, e := range o.Edits {
		link := network.Link{A: e.A, B: e.B}.Sorted()
		texts[link] = append(texts[link], e.Text)
	}
	were := o.faultsBefore()
	for i := range o.picture.Cables {
		c := &o.picture.Cables[i]
		link := network.Link{A: c.Ends[0].Host, B: c.Ends[1].Host}.Sorted()
		if texts[link] != nil && c.State < draw.Removed {
			c.Change = strings.Join(slices.Compact(texts[link]), "\n")
		}
		c.Before = were[link]
	}
}

// faultsBefore returns the highest utilisation of each link that had a finding before the change, by today's ranks.
func (o *output) faultsBefore() map[network.Link]float64 {
	if o.Before == nil {
		return nil
	}
	rankOf, highest := o.ranksByName(), map[network.Link]float64{}
	_, flags := flagsOf(o.Before)
	for _, l := range o.Before.Links {
		a, hasA := rankOf[o.Before.Network.Hosts[l.A].Name]
		b, hasB := rankOf[o.Before.Network.Hosts[l.B].Name]
		if hasA && hasB && flags[l.Link].Rules != nil {
			highest[network.Link{A: a, B: b}.Sorted()] = max(l.Utilization, l.WorstUtilization)
		}
	}
	return highest
}

func (o *output) ranksByName() map[string]int {
	rankOf := map[string]int{}
	for rank, h := range o.ranked.Hosts {
		rankOf[h.Name] = rank
	}
	return rankOf
}
