package report

import (
	"cmp"
	"io"

	"github.com/dot-gorst/dot-gorst/fix"
)

// fixJSON is followed by the lists changes and bottlenecks, and then by an audit's.
type fixJSON struct {
	auditJSON
	Price       float64          `json:"price"`
	Unpriced    int              `json:"unpriced_cables"`
	Currency    *string          `json:"currency"`
	Least       bool             `json:"least"`
	CablesAlone *alternativeJSON `json:"cables_alone"`
	Before      beforeJSON       `json:"before"`
}

type alternativeJSON struct {
	Pass       bool    `json:"pass"`
	OverBudget bool    `json:"over_budget"`
	Cables     int     `json:"cables"`
	Price      float64 `json:"price"`
	Unpriced   int     `json:"unpriced_cables"`
}

type beforeJSON struct {
	Pass            bool     `json:"pass"`
	PeakUtilization *float64 `json:"peak_utilization"`
	*FailurePeak
}

type fixChangeJSON struct {
	Action string `json:"action"`
	endsJSON
	portsJSON
	Metric     float64  `json:"metric"`
	BackMetric float64  `json:"back_metric,omitempty"`
	Bandwidth  *float64 `json:"bandwidth"`
	Price      *float64 `json:"price"`
	Mends      []string `json:"mends"`
	OfToday    bool     `json:"mends_of_today,omitempty"`
}

type bottleneckJSON struct {
	endsJSON
	Utilization     float64 `json:"utilization"`
	Cause           *string `json:"cause"`
	Bandwidth       float64 `json:"bandwidth"`
	NeededBandwidth float64 `json:"needed_bandwidth"`
}

// JSON writes the audit of the result, with the changes.
func (f *Fix) JSON(w io.Writer) error {
	head := fixJSON{auditJSON: f.Audit.headJSON(), Price: f.Price, Currency: orNull(f.Network.Currency), Least: f.IsLeast(),
		Unpriced: f.Unpriced,
		Before:   beforeJSON{f.Before.Pass(), peakOf(f.Before), failurePeakJSON(f.Before)}}
	head.Warnings, head.Interrupted = append([]string{}, f.heading().Warnings...), f.Interrupted
	if a := f.CablesAlone; a != nil {
		head.CablesAlone = &alternativeJSON{a.Pass, a.OverBudget, a.Cables, a.Price, a.Unpriced}
	}
	head.Notes = append(head.Notes, f.recheckNotes()...)
	doc, hosts := newDocument(w, head), f.Network.Hosts
	addList(doc, "changes", len(f.Changes), func(i int) fixChangeJSON {
		change := f.Changes[i]
		c := f.Network.Cable(change.Cables[0])
		out := fixChangeJSON{Action: string(change.Action), endsJSON: endsJSON{hosts[c.A].Name, hosts[c.B].Name},
			Metric: cmp.Or(c.Metric, 1), BackMetric: c.BackMetric, Price: change.Price,
			OfToday: change.OfToday, Mends: append([]string{}, change.Mends...)}
		if change.Action != fix.SetMetric {
			out.portsJSON, out.Bandwidth = portsJSON{orNull(c.APort), orNull(c.BPort)}, orNull(c.Rate)
		}
		return out
	})
	addList(doc, "bottlenecks", len(f.Bottlenecks), func(i int) bottleneckJSON {
		b := f.Bottlenecks[i]
		return bottleneckJSON{endsJSON{hosts[b.A].Name, hosts[b.B].Name}, b.Utilization, orNull(b.Cause), b.Rate, b.Needs}
	})
	f.Audit.addLists(doc)
	return doc.close()
}
