package report

import (
	"io"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/planner"
)

// planJSON is followed by the lists hosts, links, removed, standby, unprotected and steps.
type planJSON struct {
	Format    int     `json:"format"`
	Graph     string  `json:"graph"`
	Objective string  `json:"objective"`
	Cost      float64 `json:"cost"`
	MeanHops  float64 `json:"mean_hops"`
	*BillJSON
	TotalTraffic  float64      `json:"total_traffic"`
	TrafficSource string       `json:"traffic_source"`
	CounterError  *float64     `json:"counter_error"`
	Unit          *string      `json:"unit"`
	Status        string       `json:"status"`
	Proof         *string      `json:"proof"`
	LowerBound    float64      `json:"lower_bound"`
	IsTStar       bool         `json:"is_tstar"`
	TStarCost     float64      `json:"tstar_cost"`
	Interrupted   bool         `json:"interrupted"`
	TimedOut      bool         `json:"timed_out"`
	Theorem       theoremJSON  `json:"theorem"`
	Current       *currentJSON `json:"current"`
	Warnings      []string     `json:"warnings"`

	PeakUtilization *float64   `json:"peak_utilization"`
	UnjudgedLinks   int        `json:"unjudged_links"`
	Misses          []missJSON `json:"misses"`
	NoneFits        bool       `json:"none_fits"`
	Idle            []string   `json:"idle"`

	*FailurePeak
	Tradeoff []budgetJSON  `json:"tradeoff,omitempty"`
	STP      *settingsJSON `json:"stp,omitempty"`
}

// BillJSON holds the fields that only a network with prices has. It is exported because
// encoding/json reaches only into such embedded pointers.
type BillJSON struct {
	Price    float64 `json:"price"`
	Currency *string `json:"currency"`
	Unpriced int     `json:"unpriced_cables"`
}

type budgetJSON struct {
	Price       *float64 `json:"price,omitempty"`
	NewLinks    int      `json:"new_links"`
	Cost        float64  `json:"cost"`
	ShareOfGain float64  `json:"share_of_gain"`
}

type missJSON struct {
	Rule        string    `json:"rule"`
	A           *string   `json:"a"` // null for a price
	B           *string   `json:"b"`
	Value       float64   `json:"value"`
	Limit       float64   `json:"limit"`
	Unavoidable bool      `json:"unavoidable"`
	Cause       *endsJSON `json:"cause,omitempty"`
}

type theoremJSON struct {
	Holds   bool     `json:"holds"`
	Reason  string   `json:"reason"`
	Witness []string `json:"witness"`
}

type currentJSON struct {
	Cost     float64 `json:"cost"`
	MeanHops float64 `json:"mean_hops"`
	Exact    bool    `json:"exact"`
	Links    int     `json:"links"`
	Cables   int     `json:"cables"`

	PeakUtilization *float64        `json:"peak_utilization"`
	STP             *todaysTreeJSON `json:"stp,omitempty"`
}

type todaysTreeJSON struct {
	Cost            float64  `json:"cost"`
	MeanHops        float64  `json:"mean_hops"`
	PeakUtilization *float64 `json:"peak_utilization"`
}

type standbyJSON struct {
	endsJSON
	parallelJSON
}

type unprotectedJSON struct {
	endsJSON
	LostTraffic float64 `json:"lost_traffic"`
}

type hostJSON struct {
	Name    string  `json:"name"`
	Rank    int     `json:"rank"`
	Traffic float64 `json:"traffic"`
	Limit   *int    `json:"limit"`
	Degree  int     `json:"degree"`
	Label   string  `json:"label,omitempty"`
}

type linkJSON struct {
	endsJSON
	portsJSON
	Load   float64 `json:"load"`
	Change string  `json:"change"`
	usageJSON
	// Parallel lists the link's further cables.
	Parallel []parallelJSON `json:"parallel,omitempty"`
}

type parallelJSON struct {
	portsJSON
	Change string `json:"change"`
}

type removedJSON struct {
	endsJSON
	portsJSON
	Spare bool `json:"spare"`
}

// JSON writes the plan as one document.
func (p *Plan) JSON(w io.Writer) error {
	r, work := p.Network, p.work()
	peak, judged := p.Peak()
	out := planJSON{
		Format: jsonFormat, Graph: r.Name, Objective: p.Objective.String(), Cost: p.Cost, MeanHops: p.MeanHops,
		TotalTraffic: r.Total, TrafficSource: string(p.Document.Source), Unit: orNull(p.Document.Unit),
		CounterError: p.Document.CounterError,
		Status:       p.Status(), Proof: orNull(string(p.Proof)), LowerBound: p.LowerBound,
		IsTStar: p.IsTStar, TStarCost: p.TStarCost, Interrupted: p.Interrupted, TimedOut: p.TimedOut,
		Theorem:         theoremJSON{p.Theorem.Holds, p.Theorem.Reason, append([]string{}, p.Theorem.Witness...)},
		Warnings:        append(append([]string{}, p.heading().Warnings...), p.Cautions()...),
		PeakUtilization: when(judged, peak), UnjudgedLinks: p.unjudged(),
		Misses: []missJSON{}, NoneFits: p.NoneFits, Idle: nameList(r, p.idleSwitches()),
	}
	if bill, priced := p.Bill(); priced {
		out.BillJSON = &BillJSON{bill.Total, orNull(r.Currency), bill.Unpriced}
	}
	for _, m := range p.Misses {
		ends, onLink := endsOf(r, m.Link.A, m.Link.B), m.Gate != planner.GatePrice
		miss := missJSON{string(m.Gate), when(onLink, ends.A), when(onLink, ends.B), m.Value, m.Limit, m.Unavoidable, nil}
		if m.Gate == planner.GateFailure {
			miss.Cause = new(endsOf(r, m.Cause.A, m.Cause.B))
		}
		out.Misses = append(out.Misses, miss)
	}
	for _, b := range p.Tradeoff {
		out.Tradeoff = append(out.Tradeoff, budgetJSON{b.Price, b.NewLinks, b.Cost, p.shareOfGain(b)})
	}
	if p.Today.Connected {
		out.Current = &currentJSON{p.Today.Cost, p.Today.MeanHops, !p.Today.Estimated, distinct(r.Cables),
			len(r.Cables), p.Today.Peak, nil}
	}
	if tree := p.TodaysTree; tree.Connected && out.Current != nil {
		out.Current.STP = &todaysTreeJSON{tree.Cost, tree.MeanHops, tree.Peak}
	}
	if p.Options.SurviveLinks {
		out.FailurePeak = &FailurePeak{p.failurePeak()}
	}
	if work.HasLoops() {
		out.STP = p.settingsJSON()
	}
	doc := newDocument(w, out)
	addList(doc, "hosts", len(r.Hosts), func(rank int) hostJSON {
		return hostJSON{r.Hosts[rank].Name, rank, r.Totals[rank], orNull(r.Hosts[rank].Limit), work.Degrees[rank],
			r.FactsOf(rank).Label}
	})
	cables := work.Plan
	addList(doc, "links", len(p.Links), func(i int) linkJSON {
		c, l := &cables[0], p.Links[i]
		link := linkJSON{endsOf(r, c.A, c.B), portsOf(c), l.Load, cabling.Change(c.Added),
			usageJSON{LoadAB: l.Down, LoadBA: l.Up}, nil}
		if p.Usage != nil {
			link.Bandwidth, link.Utilization = orNull(p.Usage[i].Rate), when(p.Usage[i].Judged, p.Usage[i].Utilization)
			link.Time = p.Usage[i].Time
		}
		cables = cables[1:]
		for len(cables) > 0 && cables[0].Link == c.Link {
			link.Parallel = append(link.Parallel, parallelJSON{portsOf(&cables[0]), cabling.Change(cables[0].Added)})
			cables = cables[1:]
		}
		return link
	})
	addList(doc, "removed", len(work.Removed), func(i int) removedJSON {
		c := &work.Removed[i]
		return removedJSON{endsOf(r, c.A, c.B), portsOf(c), c.Spare}
	})
	addList(doc, "standby", len(work.Standby), func(i int) standbyJSON {
		c := &work.Standby[i]
		return standbyJSON{endsOf(r, c.A, c.B), parallelJSON{portsOf(c), cabling.Change(c.Added)}}
	})
	addList(doc, "unprotected", len(p.Unprotected), func(i int) unprotectedJSON {
		gap := p.Unprotected[i]
		return unprotectedJSON{endsOf(r, gap.A, gap.B), gap.LostTraffic}
	})
	steps := p.Steps()
	addList(doc, "steps", len(steps), func(i int) stepJSON { return stepOf(steps[i]) })
	return doc.close()
}

func portsOf(c *cabling.Cable) portsJSON { return portsJSON{orNull(c.Port(0)), orNull(c.Port(1))} }

type stepJSON struct {
	Action planner.Action `json:"action"`
	A      string         `json:"a"`
	B      *string        `json:"b"`
	portsJSON
	Price       *float64 `json:"price,omitempty"`
	Setting     string   `json:"setting,omitempty"`
	Value       *int     `json:"value,omitempty"`
	Stranded    *float64 `json:"stranded_traffic"`
	CutOff      int      `json:"cut_off"`
	CutOffHosts []string `json:"cut_off_hosts"`
	Loop        bool     `json:"loop"`
}

func stepOf(s planner.Step) stepJSON {
	return stepJSON{
		Action: s.Action, A: s.Cable.A, B: orNull(s.Cable.B), portsJSON: portsJSON{orNull(s.Cable.APort), orNull(s.Cable.BPort)},
		Price: s.Cable.Price, Setting: s.Setting, Value: when(s.Setting != "" && s.Setting != string(cabling.Uplink), s.Value),
		Stranded: when(!math.IsNaN(s.Stranded), s.Stranded), CutOff: s.CutOff,
		CutOffHosts: append([]string{}, s.CutOffHosts...), Loop: s.Loop,
	}
}
