package report

import (
	"io"
	"math"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/network"
)

// auditJSON is followed by the lists findings, links, failures, single_points
// and suggestions, and under --survive by outcomes.
type auditJSON struct {
	Format          int           `json:"format"`
	Graph           string        `json:"graph"`
	Objective       string        `json:"objective"`
	Pass            bool          `json:"pass"`
	Cost            *float64      `json:"cost"`
	CostExact       bool          `json:"cost_exact"`
	MeanHops        *float64      `json:"mean_hops"`
	TotalTraffic    float64       `json:"total_traffic"`
	TrafficSource   string        `json:"traffic_source"`
	CounterError    *float64      `json:"counter_error"`
	Unit            *string       `json:"unit"`
	BestCost        *float64      `json:"best_cost"`
	BestStatus      *string       `json:"best_status"`
	LowerBound      *float64      `json:"lower_bound"`
	Gap             *float64      `json:"gap"`
	Interrupted     bool          `json:"interrupted"`
	Routing         string        `json:"routing"`
	PeakUtilization *float64      `json:"peak_utilization"`
	UnjudgedLinks   int           `json:"unjudged_links"`
	Headroom        *float64      `json:"headroom"`
	HeadroomLink    *headroomJSON `json:"headroom_link"`
	*FailurePeak
	STP      *spanningJSON `json:"stp,omitempty"`
	Baseline *baselineJSON `json:"baseline,omitempty"`
	Notes    []string      `json:"notes"`
	Warnings []string      `json:"warnings"`
}

// FailurePeak is a field that only --survive brings, and that may then be null.
// It is exported because encoding/json reaches only into such embedded pointers.
type FailurePeak struct {
	FailurePeakUtilization *float64 `json:"failure_peak_utilization"`
}

// headroomJSON is the link that fills first, and the failure that it takes.
type headroomJSON struct {
	endsJSON
	Cause *string `json:"cause"`
}

type spanningJSON struct {
	Root  *string   `json:"root"`
	Roots []string  `json:"roots"`
	Ties  []tieJSON `json:"ties"`
}

type tieJSON struct {
	Host   *string `json:"host"`
	Chosen string  `json:"chosen"`
	Other  string  `json:"other"`
}

type baselineJSON struct {
	Cost            *float64 `json:"cost"`
	MeanHops        *float64 `json:"mean_hops"`
	PeakUtilization *float64 `json:"peak_utilization"`
	*FailurePeak
	Added   []cableJSON   `json:"added"`
	Removed []cableJSON   `json:"removed"`
	Changed []changedJSON `json:"changed"`
}

type cableJSON struct {
	endsJSON
	portsJSON
	Bandwidth *float64 `json:"bandwidth"`
}

type changedJSON struct {
	cableJSON
	Changes []changeJSON `json:"changes"`
}

type changeJSON struct {
	Attribute string `json:"attribute"`
	Before    string `json:"before"`
	After     string `json:"after"`
}

type findingJSON struct {
	Rule     string   `json:"rule"`
	Message  string   `json:"message"`
	Hosts    []string `json:"hosts"`
	Position string   `json:"position"`
	New      *bool    `json:"new,omitempty"`
}

type loadJSON struct {
	endsJSON
	Cables int     `json:"cables"`
	Load   float64 `json:"load"`
	usageJSON
	BackBandwidth float64 `json:"back_bandwidth,omitempty"`
	Down          bool    `json:"down,omitempty"`
	Blocked       *bool   `json:"blocked,omitempty"`
	BlockedAt     *string `json:"blocked_at,omitempty"`
	*WorstCase
}

// WorstCase is exported for the same reason as FailurePeak.
type WorstCase struct {
	WorstUtilization *float64 `json:"worst_utilization"`
	WorstCause       *string  `json:"worst_cause"`
}

type outcomeJSON struct {
	Cause           string   `json:"cause"`
	Kind            string   `json:"kind"`
	PeakUtilization *float64 `json:"peak_utilization"`
	StrandedTraffic float64  `json:"stranded_traffic"`
	CutOff          int      `json:"cut_off"`
	CutOffHosts     []string `json:"cut_off_hosts"`
}

type failureJSON struct {
	K           int     `json:"k"`
	Probability float64 `json:"probability"`
	Exact       bool    `json:"exact"`
	StdError    float64 `json:"std_error"`
}

type singlePointJSON struct {
	Hosts       []string `json:"hosts"`
	LostTraffic float64  `json:"lost_traffic"`
	CutOff      int      `json:"cut_off"`
	CutOffHosts []string `json:"cut_off_hosts"`
}

type suggestionJSON struct {
	Remove []endsJSON `json:"remove"`
	Add    []endsJSON `json:"add"`
	Cost   float64    `json:"cost"`
}

// JSON writes the audit as one document.
func (a *Audit) JSON(w io.Writer) error {
	doc := newDocument(w, a.headJSON())
	a.addLists(doc)
	return doc.close()
}

func (a *Audit) addLists(doc *document) {
	r, positions := a.Network, a.Document.Positions(a.Report)
	addList(doc, "findings", len(a.Findings), func(i int) findingJSON {
		f := a.Findings[i]
		isNew := when(a.Baseline != nil, !f.InBaseline)
		return findingJSON{string(f.Rule), a.message(f), nameList(r, f.Hosts), positions[i], isNew}
	})
	addList(doc, "links", len(a.Links), func(i int) loadJSON { return a.linkJSON(a.Links[i]) })
	if a.Outcomes != nil {
		addList(doc, "outcomes", len(a.Outcomes), func(i int) outcomeJSON {
			o := a.Outcomes[i]
			peak := when(o.Fullest >= 0, o.PeakUtilization)
			return outcomeJSON{o.Cause, o.Kind, peak, o.Stranded, o.CutOff, nameList(r, o.CutOffHosts)}
		})
	}
	addList(doc, "failures", len(a.Risks), func(i int) failureJSON { return failureJSON(a.Risks[i]) })
	addList(doc, "single_points", len(a.SinglePoints), func(i int) singlePointJSON {
		point := a.SinglePoints[i]
		return singlePointJSON{nameList(r, point.Hosts), point.LostTraffic, point.CutOff, nameList(r, point.CutOffHosts)}
	})
	addList(doc, "suggestions", len(a.Suggestions), func(i int) suggestionJSON {
		s := a.Suggestions[i]
		suggestion := suggestionJSON{Cost: s.Cost}
		for j := range s.Remove {
			suggestion.Remove = append(suggestion.Remove, endsOf(r, s.Remove[j].A, s.Remove[j].B))
			suggestion.Add = append(suggestion.Add, endsOf(r, s.Add[j].A, s.Add[j].B))
		}
		return suggestion
	})
}

func (a *Audit) headJSON() auditJSON {
	r := a.Network
	out := auditJSON{
		Format: jsonFormat, Graph: r.Name, Objective: a.Objective.String(), Pass: a.Pass(), CostExact: !a.Estimated,
		Cost: when(a.Connected, a.Cost), MeanHops: when(a.Connected, a.MeanHops),
		Gap:          when(!math.IsNaN(a.Gap) && !math.IsInf(a.Gap, 0), a.Gap),
		TotalTraffic: r.Total, TrafficSource: string(a.Document.Source), Unit: orNull(a.Document.Unit),
		CounterError: a.Document.CounterError,
		Routing:      string(a.Routing), PeakUtilization: peakOf(a.Report), FailurePeak: failurePeakJSON(a.Report),
		Notes: append([]string{}, a.Notes...), Warnings: append([]string{}, a.heading().Warnings...),
	}
	if best := a.Best; best != nil {
		out.BestCost, out.LowerBound = &best.Cost, &best.LowerBound
		out.BestStatus, out.Interrupted = new(best.Status()), best.Interrupted
	}
	if h := a.Headroom(); h != nil {
		out.Headroom, out.HeadroomLink = &h.Growth, &headroomJSON{endsOf(r, h.Link.A, h.Link.B), orNull(h.Cause)}
	}
	for _, l := range a.Links {
		if !l.Judged && !l.Down {
			out.UnjudgedLinks++
		}
	}
	if a.Spanning != nil {
		out.STP = a.spanningJSON()
	}
	if a.Baseline != nil {
		out.Baseline = a.baselineJSON()
	}
	return out
}

func (a *Audit) spanningJSON() *spanningJSON {
	hosts := a.Network.Hosts
	out := &spanningJSON{Roots: nameList(a.Network, a.Spanning.Roots), Ties: []tieJSON{}}
	if len(out.Roots) > 0 {
		out.Root = &out.Roots[0]
	}
	for _, tie := range a.Spanning.Ties {
		host := when(tie.Host >= 0, hosts[max(tie.Host, 0)].Name)
		out.Ties = append(out.Ties, tieJSON{host, hosts[tie.Chosen].Name, hosts[tie.Other].Name})
	}
	return out
}

func failurePeakJSON(r *audit.Report) *FailurePeak {
	if r.Outcomes == nil {
		return nil
	}
	return &FailurePeak{failurePeakOf(r)}
}

func (a *Audit) linkJSON(l audit.Link) loadJSON {
	out := loadJSON{
		endsJSON: endsOf(a.Network, l.A, l.B), Cables: l.Cables, Load: l.Load, BackBandwidth: l.BackRate, Down: l.Down,
		usageJSON: usageJSON{l.LoadAB, l.LoadBA, orNull(l.Rate), when(l.Judged, l.Utilization), l.Time},
		Blocked:   when(a.Spanning != nil, l.Blocked), BlockedAt: when(l.Blocked, a.Network.Hosts[l.BlockedAt].Name),
	}
	if a.Outcomes != nil {
		out.WorstCase = &WorstCase{when(l.WorstCause != "", l.WorstUtilization), orNull(l.WorstCause)}
	}
	return out
}

func (a *Audit) baselineJSON() *baselineJSON {
	b, before := a.Baseline, a.Baseline.Before
	cable := func(r *network.Ranked, c network.Cable) cableJSON {
		return cableJSON{endsOf(r, c.A, c.B), portsJSON{orNull(c.APort), orNull(c.BPort)}, orNull(c.Rate)}
	}
	out := &baselineJSON{Cost: when(before.Connected, before.Cost), MeanHops: when(before.Connected, before.MeanHops),
		PeakUtilization: peakOf(before), FailurePeak: failurePeakJSON(before),
		Added: []cableJSON{}, Removed: []cableJSON{}, Changed: []changedJSON{}}
	for _, c := range b.Added {
		out.Added = append(out.Added, cable(a.Network, c))
	}
	for _, c := range b.Removed {
		out.Removed = append(out.Removed, cable(before.Network, c))
	}
	for _, c := range b.Changed {
		changed := changedJSON{cableJSON: cable(a.Network, c.After)}
		for _, what := range c.What {
			was, is := factText(before.Network, c.Before, what), factText(a.Network, c.After, what)
			changed.Changes = append(changed.Changes, changeJSON{what, was, is})
		}
		out.Changed = append(out.Changed, changed)
	}
	return out
}
