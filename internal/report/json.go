package report

import (
	"encoding/json"
	"io"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/network"
)

// jsonFormat rises only if a field changes its meaning; fields may be added.
const jsonFormat = 1

type planJSON struct {
	Format        int           `json:"format"`
	Graph         string        `json:"graph"`
	Objective     string        `json:"objective"`
	Cost          float64       `json:"cost"`
	MeanHops      float64       `json:"mean_hops"`
	TotalTraffic  float64       `json:"total_traffic"`
	TrafficSource string        `json:"traffic_source"`
	Unit          *string       `json:"unit"`
	Status        string        `json:"status"`
	Proof         *string       `json:"proof"`
	LowerBound    float64       `json:"lower_bound"`
	IsTStar       bool          `json:"is_tstar"`
	TStarCost     float64       `json:"tstar_cost"`
	Interrupted   bool          `json:"interrupted"`
	TimedOut      bool          `json:"timed_out"`
	Theorem       theoremJSON   `json:"theorem"`
	Current       *currentJSON  `json:"current"`
	Warnings      []string      `json:"warnings"`
	Hosts         []hostJSON    `json:"hosts"`
	Links         []linkJSON    `json:"links"`
	Removed       []removedJSON `json:"removed"`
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
}

type hostJSON struct {
	Name    string  `json:"name"`
	Rank    int     `json:"rank"`
	Traffic float64 `json:"traffic"`
	Limit   *int    `json:"limit"`
	Degree  int     `json:"degree"`
}

type endsJSON struct {
	A string `json:"a"`
	B string `json:"b"`
}

type portsJSON struct {
	APort *string `json:"a_port"`
	BPort *string `json:"b_port"`
}

type linkJSON struct {
	endsJSON
	portsJSON
	Load   float64 `json:"load"`
	Change string  `json:"change"`
	// Parallel lists the link's further cables, if several are kept.
	Parallel []portsJSON `json:"parallel,omitempty"`
}

type removedJSON struct {
	endsJSON
	portsJSON
	Spare bool `json:"spare"`
}

// orNull turns a zero value into JSON's null.
func orNull[T string | int](value T) *T {
	if value == *new(T) {
		return nil
	}
	return new(value)
}

func endsOf(r *network.Ranked, a, b int) endsJSON { return endsJSON{r.Hosts[a].Name, r.Hosts[b].Name} }

// JSON writes the plan as one document.
func (p *Plan) JSON(w io.Writer) error {
	r, cabling := p.Network, p.Document.Cabling(p.Result)
	out := planJSON{
		Format: jsonFormat, Graph: r.Name, Objective: p.Objective.String(), Cost: p.Cost, MeanHops: p.MeanHops,
		TotalTraffic: r.Total, TrafficSource: string(p.Document.Source), Unit: orNull(p.Document.Unit),
		Status: phrase.Status(p.Result), Proof: orNull(string(p.Proof)), LowerBound: p.LowerBound,
		IsTStar: p.IsTStar, TStarCost: p.TStarCost, Interrupted: p.Interrupted, TimedOut: p.TimedOut,
		Theorem:  theoremJSON{p.Theorem.Holds, p.Theorem.Reason, append([]string{}, p.Theorem.Witness...)},
		Warnings: append([]string{}, p.Warnings()...),
		Hosts:    make([]hostJSON, len(r.Hosts)), Links: make([]linkJSON, 0, len(p.Links)), Removed: make([]removedJSON, len(cabling.Removed)),
	}
	if p.Today.Connected {
		out.Current = &currentJSON{p.Today.Cost, p.Today.MeanHops, !p.Today.Estimated, distinct(r.Cables), len(r.Cables)}
	}
	for rank, degree := range cabling.Degrees(len(r.Hosts)) {
		out.Hosts[rank] = hostJSON{r.Hosts[rank].Name, rank, r.Totals[rank], orNull(r.Hosts[rank].Limit), degree}
	}
	for i, c := range cabling.Plan {
		ports := portsJSON{orNull(c.APort), orNull(c.BPort)}
		if i > 0 && c.B == cabling.Plan[i-1].B {
			last := &out.Links[len(out.Links)-1]
			last.Parallel = append(last.Parallel, ports)
			continue
		}
		link := linkJSON{endsOf(r, c.A, c.B), ports, p.Links[len(out.Links)].Load, "kept", nil}
		if c.Added {
			link.Change = "added"
		}
		out.Links = append(out.Links, link)
	}
	for i, c := range cabling.Removed {
		out.Removed[i] = removedJSON{endsOf(r, c.A, c.B), portsJSON{orNull(c.APort), orNull(c.BPort)}, c.Spare}
	}
	return newEncoder(w, len(r.Hosts)).Encode(out)
}

// newEncoder indents a document that someone might read.
func newEncoder(w io.Writer, hosts int) *json.Encoder {
	encoder := json.NewEncoder(w)
	if encoder.SetEscapeHTML(false); hosts <= 10_000 {
		encoder.SetIndent("", "  ")
	}
	return encoder
}

type auditJSON struct {
	Format        int               `json:"format"`
	Graph         string            `json:"graph"`
	Objective     string            `json:"objective"`
	Pass          bool              `json:"pass"`
	Findings      []findingJSON     `json:"findings"`
	Cost          *float64          `json:"cost"`
	CostExact     bool              `json:"cost_exact"`
	MeanHops      *float64          `json:"mean_hops"`
	TotalTraffic  float64           `json:"total_traffic"`
	TrafficSource string            `json:"traffic_source"`
	Unit          *string           `json:"unit"`
	BestCost      *float64          `json:"best_cost"`
	BestStatus    *string           `json:"best_status"`
	LowerBound    *float64          `json:"lower_bound"`
	Gap           *float64          `json:"gap"`
	Interrupted   bool              `json:"interrupted"`
	Links         []loadJSON        `json:"links"`
	Failures      []failureJSON     `json:"failures"`
	SinglePoints  []singlePointJSON `json:"single_points"`
	Suggestions   []suggestionJSON  `json:"suggestions"`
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
		Findings: []findingJSON{}, Links: []loadJSON{}, Failures: []failureJSON{}, SinglePoints: []singlePointJSON{}, Suggestions: []suggestionJSON{},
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
	for i, position := range a.Document.Positions(a.Report) {
		f := a.Findings[i]
		out.Findings = append(out.Findings, findingJSON{string(f.Rule), f.Message, nameList(r, f.Hosts), position})
	}
	for _, l := range a.Links {
		out.Links = append(out.Links, loadJSON{endsOf(r, l.A, l.B), l.Cables, l.Load})
	}
	for _, risk := range a.Risks {
		out.Failures = append(out.Failures, failureJSON(risk))
	}
	for _, point := range a.SinglePoints {
		out.SinglePoints = append(out.SinglePoints, singlePointJSON{nameList(r, point.Hosts), point.LostTraffic, point.CutOff, nameList(r, point.CutOffHosts)})
	}
	for _, s := range a.Suggestions {
		suggestion := suggestionJSON{Cost: s.Cost}
		for i := range s.Remove {
			suggestion.Remove = append(suggestion.Remove, endsOf(r, s.Remove[i].A, s.Remove[i].B))
			suggestion.Add = append(suggestion.Add, endsOf(r, s.Add[i].A, s.Add[i].B))
		}
		out.Suggestions = append(out.Suggestions, suggestion)
	}
	return newEncoder(w, len(r.Hosts)).Encode(out)
}
