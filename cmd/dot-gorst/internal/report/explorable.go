package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/webpage"
	"github.com/dot-gorst/dot-gorst/internal/helper/palette"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// mostFailures keeps the page of a large network to a few megabytes.
const mostFailures = 200

// An explorable is a network with the figures that its page offers.
type explorable struct {
	r        *network.Ranked
	format   func(traffic float64) string
	links    []linkFigures
	failures []failure
	mesh     *routing.Mesh // nil if there are no failures to route
	// drawnOrder says, by cable of the mesh, in which order the picture has them; nil for the mesh's own.
	drawnOrder []int
}

// linkFigures are those of a link, from its A to its B.
type linkFigures struct {
	network.Link
	isReversed     bool         // the file lists it from B to A
	load           routing.Load // of a series, at its peak
	rate, backRate float64
	judged         bool
	utilization    float64
	cables         string // as in webpage.State
	worst          float64
	worstCause     string
}

type failure struct {
	routing.Failure
	name           string
	peak, stranded float64
	cutOff         int
	cutOffHosts    []int
	expected       bool // it cuts off no host but those that have only it
}

// route returns the figures of each link of a mesh.
func (e *explorable) route(ctx context.Context, mesh *routing.Mesh) []linkFigures {
	active := mesh.Forwarding()
	links, forwards := make([]linkFigures, len(mesh.Links)), map[network.Link]bool{}
	for _, l := range active.LinksUp() {
		forwards[l] = true
	}
	for link, load := range active.JudgedLoads(ctx) {
		bond := active.Bond(link)
		l := linkFigures{Link: mesh.Links[link], load: bond.Judged(load), rate: bond.Rate, backRate: bond.BackRate}
		if share := bond.Utilization(load, &mesh.Traffic); !math.IsNaN(share) {
			l.judged, l.utilization = true, routing.Rounded(share)
		}
		l.cables = e.useOfCables(active, link, forwards[l.Link])
		links[link] = l
	}
	return links
}

// useOfCables returns the letters of webpage.State.Cables for a link.
func (e *explorable) useOfCables(active *routing.Mesh, link int, forwards bool) string {
	_, carries := active.CableLoads(link, routing.Load{})
	if forwards && !slices.Contains(carries, false) {
		return ""
	}
	first, end := active.Span(link)
	cables := make([]int, end-first)
	for i := range cables {
		cables[i] = first + i
	}
	if e.drawnOrder != nil {
		slices.SortFunc(cables, func(a, b int) int { return e.drawnOrder[a] - e.drawnOrder[b] })
	}
	var letters []byte
	for _, cable := range cables {
		switch {
		case active.IsCableDown(cable):
			letters = append(letters, webpage.Down)
		case forwards && carries[cable-first]:
			letters = append(letters, webpage.Carries)
		default:
			letters = append(letters, webpage.Idle)
		}
	}
	return string(letters)
}

// content returns the page's content, with the report that a function writes.
func (e *explorable) content(ctx context.Context, write func(page) error) (c webpage.Content, err error) {
	c.Title, c.Report, err = asHTML(write)
	for v := range e.r.Hosts {
		c.Hosts = append(c.Hosts, e.r.HostName(v))
	}
	order := e.fullestFirst()
	for _, i := range order {
		l := e.links[i].asListed(e.links[i].isReversed)
		link := webpage.Link{A: l.A, B: l.B, Name: e.r.LinkName(l.Link), State: e.state(l)}
		if l.worst > l.utilization {
			link.Worst, link.WorstCause = words.Utilization(l.worst), l.worstCause
		}
		c.Links = append(c.Links, link)
	}
	c.Tried = len(e.failures)
	e.nameCablesApart()
	for _, f := range e.worstFailures() {
		after := e.route(ctx, e.mesh.With(f.Failure))
		shown := webpage.Failure{Name: f.name, Hosts: f.Hosts, Changed: map[int]webpage.State{}}
		var fullest linkFigures
		for row, i := range order {
			l := after[i].asListed(e.links[i].isReversed)
			if state := e.state(l); !looksAlike(state, c.Links[row].State) {
				shown.Changed[row] = state
			}
			if l.judged && (!fullest.judged || l.utilization > fullest.utilization) {
				fullest = l
			}
		}
		shown.Summary = e.summary(f, fullest)
		c.Failures = append(c.Failures, shown)
	}
	return c, err
}

// nameCablesApart numbers parallel cables that have no ports to tell them by. Else the failure of
// one would read as that of their whole link.
func (e *explorable) nameCablesApart() {
	counts := map[string]int{}
	for _, f := range e.failures {
		counts[f.name]++
	}
	for i := range e.failures {
		f := &e.failures[i]
		if counts[f.name] > 1 && len(f.Cables) == 1 && len(f.Hosts) == 0 {
			link, _ := e.mesh.Find(e.mesh.Cables[f.Cables[0]])
			first, _ := e.mesh.Span(link)
			f.name = fmt.Sprintf("cable %d of %s", f.Cables[0]-first+1, f.name)
		}
	}
}

func looksAlike(a, b webpage.State) bool {
	a.Weight = b.Weight
	return a == b
}

func (l linkFigures) asListed(isReversed bool) linkFigures {
	if isReversed {
		l.A, l.B, l.load = l.B, l.A, l.load.Reversed()
	}
	if isReversed && l.backRate > 0 {
		l.rate, l.backRate = l.backRate, l.rate
	}
	return l
}

// fullestFirst orders the links by their worst case, and then by load.
func (e *explorable) fullestFirst() []int {
	order := make([]int, len(e.links))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		x, y := e.links[i], e.links[j]
		return cmp.Or(cmp.Compare(max(y.utilization, y.worst), max(x.utilization, x.worst)),
			cmp.Compare(y.load.Total(), x.load.Total()))
	})
	return order
}

// worstFailures takes by turns the failure that fills a link most, and the one that strands the most
// traffic by cutting off more than an end host. So neither kind crowds the other out.
func (e *explorable) worstFailures() (worst []*failure) {
	var byPeak, byCut []*failure
	for i := range e.failures {
		byPeak = append(byPeak, &e.failures[i])
		if !e.failures[i].expected {
			byCut = append(byCut, &e.failures[i])
		}
	}
	slices.SortStableFunc(byCut, func(x, y *failure) int { return cmp.Compare(y.stranded, x.stranded) })
	slices.SortStableFunc(byPeak, func(x, y *failure) int {
		return cmp.Or(cmp.Compare(y.peak, x.peak), cmp.Compare(y.stranded, x.stranded))
	})
	for i := range min(len(byPeak), mostFailures) {
		for _, list := range [][]*failure{byCut, byPeak} {
			if i < len(list) && !slices.Contains(worst, list[i]) {
				worst = append(worst, list[i])
			}
		}
	}
	return worst[:min(len(worst), mostFailures)]
}

func (e *explorable) state(l linkFigures) webpage.State {
	s := webpage.State{Cables: l.cables}
	down, idle := strings.Count(l.cables, string(webpage.Down)), strings.Count(l.cables, string(webpage.Idle))
	switch {
	case l.cables == "":
	case down == len(l.cables):
		return webpage.State{Cables: l.cables, Note: "down", Weight: -1}
	case down+idle == len(l.cables):
		return webpage.State{Cables: l.cables, Note: "blocked", Weight: -1}
	case down > 0:
		s.Note = fmt.Sprintf("%d of %d down", down, len(l.cables))
	default:
		s.Note = fmt.Sprintf("%d of %d idle", idle, len(l.cables))
	}
	s.Rate, s.Forth, s.Back = rateText(l.rate), e.format(l.load.AB), e.format(l.load.BA)
	if l.backRate > 0 {
		s.Rate += "/" + rateText(l.backRate)
	}
	weight := l.utilization
	if l.judged {
		s.Utilization, s.Band = words.Utilization(l.utilization), slices.Index(palette.Bands, palette.BandOf(l.utilization))
	} else {
		// Below any utilisation, and in the order of the loads.
		s.Load, weight = e.format(l.load.Total()), l.load.Total()/cmp.Or(e.r.Total, 1)-1
	}
	const precision = 1e4 // finer than any figure is shown
	s.Weight = math.Round(weight*precision) / precision
	return s
}

func (e *explorable) summary(f *failure, fullest linkFigures) string {
	var clauses []string
	if fullest.judged {
		clauses = append(clauses, fmt.Sprintf("the fullest link is %s, at %s",
			e.r.LinkName(fullest.Link), words.Utilization(fullest.utilization)))
	}
	if f.cutOff > 0 {
		clauses = append(clauses, "cut off: "+words.FirstOf(f.cutOffHosts, f.cutOff, e.r.HostName))
	} else {
		clauses = append(clauses, "no other host is cut off")
	}
	if f.stranded > 0 {
		clauses = append(clauses, e.format(f.stranded)+" of traffic is stranded")
	}
	return fmt.Sprintf("With %s down, %s.", f.name, strings.Join(clauses, "; "))
}
