package fix

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A problem says what may change in a network.
type problem struct {
	Options
	given *network.Network
	// open is that network without its assumed limits. All its variants rank their hosts alike.
	open     *network.Network
	ports    *fit.Model
	protocol routing.Protocol

	links   []*link
	linkAt  map[network.Link]int // by the ranks of its hosts
	linksOf [][]int              // by rank

	maxChanges, maxMetrics int
	hasCandidates          bool
	isRated                bool    // some link is judged
	isForest               bool    // with every candidate built, so that no pair has two paths
	unpricedWeight         float64 // stands for the price of a cable that has none; 0 if that is 1, and counts as money
	warnings               []string
}

// A link is a pair of hosts that has cables or candidates.
type link struct {
	network.Link              // as the given network numbers its hosts, from the lower rank
	ranks        network.Link // sorted
	today        []int        // indexes in the given network's Cables
	candidates   []addition
	// builds are the ways to cable it, today's first and then by price. Those that add cables like its
	// own are listed as they are needed.
	builds     []build
	mayGrow    bool // there are more of those
	isComplete bool // no way is left out
}

// along returns a cable in the direction of the link.
func (l *link) along(c network.Cable) network.Cable {
	if c.A != l.A {
		return c.Reversed()
	}
	return c
}

func withoutAssumedLimits(net *network.Network, hosts []int) *network.Network {
	open := *net
	open.Hosts = slices.Clone(net.Hosts)
	for _, v := range hosts {
		open.Hosts[v].Limit = network.Unlimited
	}
	return &open
}

// newProblem takes the report of the open network.
func newProblem(given, open *network.Network, today *audit.Report, o Options) *problem {
	r := today.Network
	p := &problem{Options: o, given: given, open: open, ports: fit.New(r, fit.Terms{}),
		linkAt: map[network.Link]int{}, linksOf: make([][]int, len(r.Hosts)),
		maxChanges: *cmp.Or(o.MaxChanges, new(math.MaxInt)), maxMetrics: *cmp.Or(o.MaxChanges, new(defaultMaxMetrics))}
	p.isRated = today.Fullest() != nil
	if today.Routing == audit.STP {
		p.protocol = routing.STP
	}
	for i, ranks := range r.Cables {
		l := p.linkBetween(ranks)
		l.today = append(l.today, r.CableIndex[i])
	}
	p.weighUnpriced()
	if !o.KeepCables {
		p.listCandidates()
	}
	var pairs []network.Link
	for _, l := range p.links {
		p.listBuilds(l)
		pairs = append(pairs, l.ranks)
	}
	_, parts := network.Parts(len(r.Hosts), pairs)
	p.isForest = len(pairs) == len(r.Hosts)-parts
	if o.KeepMetrics || p.protocol == routing.STP {
		p.maxMetrics = 0
	}
	return p
}

// linkBetween returns a link, which it makes if it is new.
func (p *problem) linkBetween(ranks network.Link) *link {
	i, known := p.linkAt[ranks]
	if !known {
		i, p.linkAt[ranks] = len(p.links), len(p.links)
		ends := network.Link{A: p.ports.Index[ranks.A], B: p.ports.Index[ranks.B]}
		p.links = append(p.links, &link{Link: ends, ranks: ranks, isComplete: true})
		p.linksOf[ranks.A], p.linksOf[ranks.B] = append(p.linksOf[ranks.A], i), append(p.linksOf[ranks.B], i)
	}
	return p.links[i]
}

// listCandidates gives each candidate the rate that it would have. Where links are judged, one with no
// rate would only hide an overload.
func (p *problem) listCandidates() {
	var unrated []network.Link
	for i, ranked := range p.ports.Candidates {
		p.hasCandidates = p.hasCandidates || !ranked.Keep
		index := p.ports.CandidateIndex[i]
		c := p.given.Candidates[index]
		if ports := p.ports.Ports; ports != nil {
			speeds := [2]float64{ports[ranked.A].Fastest(), ports[ranked.B].Fastest()}
			most := p.ports.Capped(ranked.Link, cmp.Or(fit.SpeedOf(c), fit.Slower(speeds[0], speeds[1])), speeds)
			c.Rate, c.BackRate = fit.Slower(c.Rate, most), min(c.BackRate, most)
		}
		switch {
		case p.isForbidden(ranked.Link):
		case p.isRated && c.Rate == 0:
			unrated = append(unrated, c.Link)
		default:
			l := p.linkBetween(ranked.Link)
			l.candidates = append(l.candidates, addition{Cable: p.withLinksMetric(l, c), candidate: index, like: None})
		}
	}
	if unrated != nil {
		p.warnings = append(p.warnings, "candidates with no rate cannot be judged, and are not used: "+
			words.ListOf(unrated, p.given.LinkName)+" (set bandwidth)")
	}
}

func (p *problem) isForbidden(ranks network.Link) bool {
	_, count := fit.Count(p.ports.Forbid, ranks)
	return count > 0
}

// withLinksMetric gives a candidate that states no metric that of the cables beside it.
func (p *problem) withLinksMetric(l *link, c network.Cable) network.Cable {
	if c.Metric != 0 || len(l.today) == 0 {
		return c
	}
	beside := p.given.Cable(l.today[0])
	if beside.A != c.A {
		beside = beside.Reversed()
	}
	c.Metric, c.BackMetric = beside.Metric, beside.BackMetric
	return c
}
