package fix

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A design has a choice for each link. It does not change once it is made.
type design []choice

// A choice is what becomes of a link. The zero choice leaves it as it is.
type choice struct {
	build   int
	metrics metrics // in place of the link's lowest; zero if those stay
}

// metrics are those of a link's two directions.
type metrics [2]float64

func metricsOf(c network.Cable) metrics {
	return metrics{cmp.Or(c.Metric, 1), cmp.Or(c.BackMetric, c.Metric, 1)}
}

// metrics returns those that traffic goes by.
func (b *build) metrics() metrics {
	lowest := metrics{math.Inf(1), math.Inf(1)}
	for _, c := range b.cables {
		lowest = metrics{min(lowest[0], metricsOf(c)[0]), min(lowest[1], metricsOf(c)[1])}
	}
	return lowest
}

func (d design) with(link int, c choice) design {
	d = slices.Clone(d)
	d[link] = c
	return d
}

func (d design) withBuild(link, build int) design {
	return d.with(link, choice{build, d[link].metrics})
}

func (d design) withMetrics(link int, m metrics) design {
	return d.with(link, choice{d[link].build, m})
}

// key is the same for equal designs only.
func (d design) key() string {
	var key []byte
	for link, c := range d {
		if c != (choice{}) {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(link)), uint64(c.build))
			key = binary.AppendUvarint(binary.AppendUvarint(key, math.Float64bits(c.metrics[0])), math.Float64bits(c.metrics[1]))
		}
	}
	return string(key)
}

func (p *problem) buildIn(d design, link int) *build { return &p.links[link].builds[d[link].build] }

func (p *problem) metricsIn(d design, link int) metrics {
	return cmp.Or(d[link].metrics, p.buildIn(d, link).metrics())
}

// An outlay is what a design takes.
type outlay struct {
	price           float64
	metrics, cables int
}

func (o outlay) changes() int { return o.metrics + o.cables }

func (o outlay) compare(other outlay) int {
	return cmp.Or(compareRounded(o.price, other.price), o.changes()-other.changes())
}

func (p *problem) outlayOf(d design) (o outlay) {
	for link, c := range d {
		b := p.buildIn(d, link)
		o.price, o.cables = o.price+b.price, o.cables+len(b.added)
		if c.metrics != (metrics{}) {
			o.metrics++
		}
	}
	return o
}

// apply returns the open network with a design carried out, and the changes that this takes, by link.
func (p *problem) apply(d design) (*network.Network, map[int][]Change) {
	net, changes := *p.open, map[int][]Change{}
	net.Cables, net.CableFacts = slices.Clone(net.Cables), make([]*network.CableFacts, len(net.Cables))
	copy(net.CableFacts, p.open.CableFacts)
	var built []int
	for link, c := range d {
		if c == (choice{}) {
			continue
		}
		l, b := p.links[link], p.buildIn(d, link)
		cables := slices.Clone(l.today)
		for i, a := range b.added {
			action, place := AddCable, len(net.Cables)
			if i < len(b.replaced) {
				action, place = ReplaceCable, b.replaced[i]
			} else {
				net.Cables, net.CableFacts = append(net.Cables, a.Link), append(net.CableFacts, nil)
				cables = append(cables, place)
			}
			a.Added = true
			net.Cables[place], net.CableFacts[place], built = a.Link, &a.CableFacts, append(built, a.candidate)
			changes[link] = append(changes[link], Change{Action: action, Cables: []int{place},
				Candidate: a.candidate, Like: a.like, Model: p.modelOf(a), Price: p.priceOf(a.Cable)})
		}
		if c.metrics != (metrics{}) && c.metrics != b.metrics() {
			unchanged := network.Network{Cables: net.Cables, CableFacts: slices.Clone(net.CableFacts)}
			cables = l.setMetrics(&net, cables, b.metrics(), c.metrics)
			changes[link] = append(changes[link], Change{Action: SetMetric, Cables: cables,
				Candidate: None, Like: None, Model: unchanged.Cable(cables[0]), Price: new(0.0)})
		}
	}
	net.Candidates = nil
	for i, c := range p.open.Candidates {
		if !slices.Contains(built, i) {
			net.Candidates = append(net.Candidates, c)
		}
	}
	return &net, changes
}

func (p *problem) modelOf(a addition) network.Cable {
	if a.candidate != None {
		return p.given.Candidates[a.candidate]
	}
	return p.given.Cable(a.like)
}

// setMetrics gives new metrics to those of a link's cables that have the lowest, and returns these.
func (l *link) setMetrics(net *network.Network, cables []int, lowest, wanted metrics) (changed []int) {
	for _, i := range cables {
		c := net.Cable(i)
		was := metricsOf(l.along(c))
		m := was
		for side := range m {
			if m[side] == lowest[side] {
				m[side] = wanted[side]
			}
		}
		if m == was {
			continue
		}
		if c.A != l.A {
			slices.Reverse(m[:])
		}
		c.Metric, c.BackMetric = m[0], m[1]
		if c.BackMetric == c.Metric {
			c.BackMetric = 0
		}
		net.CableFacts[i], changed = &c.CableFacts, append(changed, i)
	}
	return changed
}
