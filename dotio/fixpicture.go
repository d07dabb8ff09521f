package dotio

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio/internal/draw"
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// DrawFix is WriteAudit for a document that holds a fix, as WriteFix wrote it. It points out the changes, under
// the Title, Warnings and Peak of a heading.
func (d *Document) DrawFix(w io.Writer, report *audit.Report, result *fix.Result, h Heading, o WriteOptions) error {
	return d.writeAudit(w, report, result, h, o)
}

// captionsOf says in a few words what a fix does to each link.
func (o *output) captionsOf(result *fix.Result) map[network.Link][]string {
	metric := func(c network.Cable) string {
		if c.BackMetric != 0 {
			return amount.Exact(c.Metric) + "/" + amount.Exact(c.BackMetric)
		}
		return amount.Exact(cmp.Or(c.Metric, 1))
	}
	rankOf, texts, added := o.ranksByName(), map[network.Link][]string{}, map[network.Link]int{}
	for _, change := range result.Changes {
		c, hosts := result.Network.Cable(change.Cables[0]), result.Network.Hosts
		link, rate := network.Link{A: rankOf[hosts[c.A].Name], B: rankOf[hosts[c.B].Name]}.Sorted(), ""
		if c.Rate > 0 {
			rate = " " + amount.Short(c.Rate)
		}
		switch change.Action {
		case fix.SetMetric:
			texts[link] = append(texts[link], "metric "+metric(c)+", was "+metric(change.Model))
		case fix.ReplaceCable:
			texts[link] = append(texts[link], "replaced"+rate)
		case fix.AddCable:
			if added[link] > 0 {
				texts[link] = texts[link][:len(texts[link])-1]
			}
			added[link]++
			texts[link] = append(texts[link], strconv.Itoa(added[link])+" new"+rate)
		}
	}
	return texts
}

// showChanges doubles the lines of the changed links. The links that had a finding say how full
// they were at worst.
func (o *output) showChanges(result *fix.Result, h Heading) {
	if h.Peak != "" {
		o.picture.Lines = append(o.picture.Lines, draw.Line{Text: h.Peak})
	}
	texts, were := o.captionsOf(result), o.faultsBefore(result.Before)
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
func (o *output) faultsBefore(before *audit.Report) map[network.Link]float64 {
	rankOf, highest := o.ranksByName(), map[network.Link]float64{}
	_, flags := flagsOf(before)
	for _, l := range before.Links {
		a, hasA := rankOf[before.Network.Hosts[l.A].Name]
		b, hasB := rankOf[before.Network.Hosts[l.B].Name]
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
