package report

import (
	"io"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/phrase"
)

// auditJSON is followed by the lists findings, links, failures, single_points
// and suggestions.
type auditJSON struct {
	Format        int      `json:"format"`
	Graph         string   `json:"graph"`
	Objective     string   `json:"objective"`
	Pass          bool     `json:"pass"`
	Cost          *float64 `json:"cost"`
	CostExact     bool     `json:"cost_exact"`
	MeanHops      *float64 `json:"mean_hops"`
	TotalTraffic  float64  `json:"total_traffic"`
	TrafficSource string   `json:"traffic_source"`
	Unit          *string  `json:"unit"`
	BestCost      *float64 `json:"best_cost"`
	BestStatus    *string  `json:"best_status"`
	LowerBound    *float64 `json:"lower_bound"`
	Gap           *float64 `json:"gap"`
	Interrupted   bool     `json:"interrupted"`
}

type findingJSON struct {
	Rule     string   `json:"rule"`
	Message  string   `json:"message"`
	Hosts    []string `json:"hosts"`
	Position string   `json:"position"`
}

type loadJSON struct {
	endsJSON
	Cables int     `json:"cables"`
	Load   float64 `json:"load"`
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
	r := a.Network
	out := auditJSON{
		Format: jsonFormat, Graph: r.Name, Objective: a.Objective.String(), Pass: a.Pass(), CostExact: !a.Estimated,
		TotalTraffic: r.Total, TrafficSource: string(a.Document.Source), Unit: orNull(a.Document.Unit),
	}
	if a.Connected {
		out.Cost, out.MeanHops = &a.Cost, &a.MeanHops
	}
	if best := a.Best; best != nil {
		out.BestCost, out.LowerBound, out.BestStatus, out.Interrupted = &best.Cost, &best.LowerBound, new(phrase.Status(best)), best.Interrupted
	}
	if !math.IsNaN(a.Gap) && !math.IsInf(a.Gap, 0) {
		out.Gap = &a.Gap
	}
	doc, positions := newDocument(w, out), a.Document.Positions(a.Report)
	addList(doc, "findings", len(a.Findings), func(i int) findingJSON {
		f := a.Findings[i]
		return findingJSON{string(f.Rule), f.Message, nameList(r, f.Hosts), positions[i]}
	})
	addList(doc, "links", len(a.Links), func(i int) loadJSON {
		l := a.Links[i]
		return loadJSON{endsOf(r, l.A, l.B), l.Cables, l.Load}
	})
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
	return doc.close()
}
