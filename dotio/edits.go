package dotio

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio/internal/draw"
	"github.com/dot-gorst/dot-gorst/network"
)

// An Edit is a change to a link, for a picture to point out.
type Edit struct {
	A, B int    // by rank in the audited network
	Text string // a few words, such as "metric 10, was 20"
}

// showEdits doubles the lines of the edited links. Those, and the links that had a finding,
// also say how full they were at worst.
func (o *output) showEdits() {
	texts := map[network.Link][]string{}
	for _, e := range o.Edits {
		link := network.Link{A: e.A, B: e.B}.Sorted()
		texts[link] = append(texts[link], e.Text)
	}
	were, faulty := o.linksBefore()
	for i := range o.picture.Cables {
		c := &o.picture.Cables[i]
		link := network.Link{A: c.Ends[0].Host, B: c.Ends[1].Host}.Sorted()
		if texts[link] != nil && c.State < draw.Removed {
			c.Change = strings.Join(slices.Compact(texts[link]), "\n")
		}
		if was, existed := were[link]; existed && was.Judged && (faulty[link] || texts[link] != nil) {
			c.Badge = "before: " + draw.Figure(was.Utilization, was.WorstUtilization)
		}
	}
}

// linksBefore returns the links before the change, and those that had a finding, by today's ranks.
func (o *output) linksBefore() (links map[network.Link]audit.Link, faulty map[network.Link]bool) {
	if o.Before == nil {
		return nil, nil
	}
	rankOf := o.ranksByName()
	links, faulty = map[network.Link]audit.Link{}, map[network.Link]bool{}
	_, flags := flagsOf(o.Before)
	for _, l := range o.Before.Links {
		a, hasA := rankOf[o.Before.Network.Hosts[l.A].Name]
		b, hasB := rankOf[o.Before.Network.Hosts[l.B].Name]
		if link := (network.Link{A: a, B: b}).Sorted(); hasA && hasB {
			links[link], faulty[link] = l, flags[l.Link].Rules != nil
		}
	}
	return links, faulty
}

func (o *output) ranksByName() map[string]int {
	rankOf := map[string]int{}
	for rank, h := range o.ranked.Hosts {
		rankOf[h.Name] = rank
	}
	return rankOf
}
