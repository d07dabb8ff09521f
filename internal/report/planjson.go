package report

import (
	"io"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
)

// planJSON is followed by the lists hosts, links and removed.
type planJSON struct {
	Format        int          `json:"format"`
	Graph         string       `json:"graph"`
	Objective     string       `json:"objective"`
	Cost          float64      `json:"cost"`
	MeanHops      float64      `json:"mean_hops"`
	TotalTraffic  float64      `json:"total_traffic"`
	TrafficSource string       `json:"traffic_source"`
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
	}
	if p.Today.Connected {
		out.Current = &currentJSON{p.Today.Cost, p.Today.MeanHops, !p.Today.Estimated, distinct(r.Cables), len(r.Cables)}
	}
	doc := newDocument(w, out)
	degrees := cabling.Degrees(len(r.Hosts))
	addList(doc, "hosts", len(r.Hosts), func(rank int) hostJSON {
		return hostJSON{r.Hosts[rank].Name, rank, r.Totals[rank], orNull(r.Hosts[rank].Limit), degrees[rank]}
	})
	cables := cabling.Plan
	addList(doc, "links", len(p.Links), func(i int) linkJSON {
		c := &cables[0]
		link := linkJSON{endsOf(r, c.A, c.B), portsOf(c), p.Links[i].Load, phrase.Change(c.Added), nil}
		for cables = cables[1:]; len(cables) > 0 && cables[0].B == c.B; cables = cables[1:] {
			link.Parallel = append(link.Parallel, portsOf(&cables[0]))
		}
		return link
	})
	addList(doc, "removed", len(cabling.Removed), func(i int) removedJSON {
		c := &cabling.Removed[i]
		return removedJSON{endsOf(r, c.A, c.B), portsOf(c), c.Spare}
	})
	return doc.close()
}

func portsOf(c *dotio.Cable) portsJSON { return portsJSON{orNull(c.APort()), orNull(c.BPort())} }
