// Package meaning reads a DOT graph as a network. docs/input.md describes the
// attributes.
package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/estimate"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Values of Options.MaxDegree, beside a number from 1.
const (
	DegreeCurrent   = -1
	DegreeUnlimited = -2
)

// Options are those of dotio.ReadOptions, which documents them.
type Options struct {
	MaxDegree                     int
	MayGrow                       bool
	Ignore                        []string
	CapacityAttr, TrafficAttr     string
	BandwidthAttr                 string
	Uniform, SkipUnknown, Earlier bool
	Percentile                    float64
	Traffic                       *TrafficFile
	Counters                      *Counters
	TrafficUnit, BandwidthUnit    string
	Over                          float64 // in seconds
	Links                         network.LinkPolicy
	Roles                         string
	LinkPrice                     string
	Require                       []string
}

// A Reading is a graph's network, and where in the graph each part of it stands.
type Reading struct {
	Network *network.Network
	Graph   *dot.Graph // of its edges, only those listed below
	Settings
	Estimate      *estimate.Result // nil unless the traffic is estimated from counters here, or on a baseline
	BandwidthAttr string           // a plan does not store it, but writes each rate as bandwidth
	Notices       []string
	Warnings      []string // those of the Notices that may change the answer
	Assumptions   string   // as in dotio.Document
	// Unrated says why no utilisation can be judged, and what would help. It is
	// empty if it can.
	Unrated string
	// GrownBy is the factor by which the traffic was scaled after it was read; 0 if it was not.
	GrownBy float64

	NodeOf []int32 // by host
	HostOf []int32 // by node; −1 if it is ignored
	// Cables and Candidates are parallel to the network's lists of those names.
	Cables, Candidates []Edges
	Passed             []int32 // edges that are not part of the problem
	// Dormant holds what hosts had stored about those that are ignored now.
	Dormant map[stored.Entry][]string

	Renamed       bool    // some node has a name that is not its id
	StatedLimits  int     // how many hosts state a limit
	AssumedLimits []int32 // the hosts whose limit is not written anywhere, nor given by an option

	repeatedLabels map[nodeLabel]bool   // nil if no edge names a port
	portSpellings  map[nodeLabel]string // for a port that is spelt in several ways, the one that stands for all
}

// Edges are those that make up one cable. The first runs from its A to its B.
type Edges struct {
	First int32
	Twin  int32 // the same cable listed again, as from its other end; −1 if it is not
	Keep  bool
	// Reconciled means that the two differ in their figures, so that the
	// network has the worse of each.
	Reconciled bool
}

// Settings are what a plan must store to be read the same way again.
type Settings struct {
	Objective    string
	FailureRatio float64

	Source       Source
	Unit         amount.Unit
	Prefixed     bool     // amounts such as 10G, with no unit, stand for bit/s
	Over         float64  // the seconds that volumes cover; 0 if unknown
	Snapshots    int      // how many the traffic is the mean of; 0 if it is no series
	CounterError *float64 // how far an estimate is from its counters; nil if the traffic is no estimate

	CapacityAttr, TrafficAttr  string
	TrafficUnit, BandwidthUnit string
	Ignored                    []string // by a pattern, now or in an earlier plan
	IgnoreRoles                bool
}

// A reader fills a Reading.
type reader struct {
	*Reading
	options Options
	root    dot.Attrs
	named   map[string]int32 // nodes, if any has a gorst_name

	goesByPrice bool // prices must be understood, and cables that a plan added are marked

	trafficScale, rateScale amount.Scale // of bare numbers
	quantities              quantities
	faults                  []fault
	rateAttrs               []string // the attributes that gave a rate
	rateHint                string   // if none did, another that seems to hold rates
	used                    []string // the attributes that act without a flag
}

// Read returns the network of each graph.
func Read(graphs []*dot.Graph, o Options) (readings []*Reading, err error) {
	if err := checkChosenAttrs(graphs, o); err != nil {
		return nil, err
	}
	for _, graph := range graphs {
		if len(graph.Nodes) == 0 && o.Traffic != nil {
			o.Traffic.declareHosts(graph)
		}
		r := newReader(graph, o)
		readTraffic := r.readTraffic
		if o.Counters != nil {
			readTraffic = func() error { return r.estimateTraffic(o.Counters) }
		}
		err := r.run(r.readSettings, r.readHosts, r.readLinks, r.readLimits, r.readFacts, readTraffic, r.compareUnits, r.advise)
		if err != nil {
			return nil, err
		}
		r.dropTrafficEdges()
		readings = append(readings, r.Reading)
	}
	return readings, nil
}

func newReader(graph *dot.Graph, o Options) *reader {
	return &reader{options: o, root: dot.Attrs{Own: graph.Root.Attrs},
		Reading: &Reading{Network: &network.Network{Name: graph.Root.Text}, Graph: graph, BandwidthAttr: o.BandwidthAttr,
			Dormant: map[stored.Entry][]string{}}}
}

func (r *reader) run(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// readSettings lets the options override what an earlier plan stored.
func (r *reader) readSettings() (err error) {
	o, root := &r.options, r.root
	r.Settings = Settings{
		Objective:     cmp.Or(root.Get(stored.Objective), "hops"),
		CapacityAttr:  cmp.Or(o.CapacityAttr, root.Get(stored.CapacityAttr)),
		TrafficAttr:   cmp.Or(o.ownTrafficAttr(), root.Get(stored.TrafficAttr), "traffic"),
		TrafficUnit:   cmp.Or(o.TrafficUnit, root.Get(stored.TrafficUnit)),
		BandwidthUnit: cmp.Or(o.BandwidthUnit, root.Get(stored.BandwidthUnit)),
		IgnoreRoles:   cmp.Or(o.Roles, root.Get(stored.Roles)) == "ignore", FailureRatio: 1,
	}
	if notice := r.Graph.File.EncodingNotice(); notice != "" {
		r.Notices = append(r.Notices, notice)
	}
	if a := root.FindFold(stored.Format); a != nil && a.Text != stored.Version {
		return r.badValue(a, "is a plan format that this release does not know; upgrade dot-gorst")
	}
	if a := root.FindFold(stored.FailureRatio); a != nil {
		r.FailureRatio, err = strconv.ParseFloat(a.Text, 64)
		if err != nil || !(r.FailureRatio >= 0) {
			return r.badValue(a, "is not a ratio; write a number from 0, or inf")
		}
	}
	if _, err := planner.ParseCost(r.Objective, r.FailureRatio); err != nil {
		return r.errorAt(root.Find(stored.Objective).At, "%v", err)
	}
	r.Network.NewLinks = cmp.Or(o.Links, network.LinkPolicy(root.Get(stored.Links)))
	if a := root.FindFold(stored.Links); a != nil && !slices.Contains([]string{"any", "site", "listed"}, a.Text) {
		return r.badValue(a, "is not a policy; write any, site or listed")
	}
	if !r.IgnoreRoles {
		r.Network.RolePairs = stored.ParsePairs(root.Get(stored.RolePairs))
	}
	return r.readUnits()
}

// ownTrafficAttr is TrafficAttr, unless that is meant for the Traffic file.
func (o *Options) ownTrafficAttr() string {
	if o.Traffic != nil {
		return ""
	}
	return o.TrafficAttr
}

// checkChosenAttrs catches a misspelt name, which would else read as no data.
func checkChosenAttrs(graphs []*dot.Graph, o Options) error {
	for _, chosen := range []chosenAttr{
		{o.CapacityAttr, "--capacity-attr", stored.CapacityAttr, false},
		{o.ownTrafficAttr(), "--traffic-attr", stored.TrafficAttr, true},
		{o.BandwidthAttr, "--bandwidth-attr", "", true},
	} {
		if chosen.name != "" && !slices.ContainsFunc(graphs, chosen.occursIn) {
			return graphs[0].File.Errorf(source.Nowhere,
				"the attribute %q occurs nowhere; check the name given to %s", chosen.name, chosen.flag)
		}
	}
	return nil
}

// A chosenAttr is one that a flag names.
type chosenAttr struct {
	name, flag, storedAs string
	onEdges              bool
}

func (c chosenAttr) occursIn(g *dot.Graph) bool {
	if was := g.Root.Attr(c.storedAs); was == c.name || c.name == "traffic" && was == "" && g.Root.Attr(stored.Format) != "" {
		return true // a plan has taken it off the edges
	}
	for _, e := range g.Edges.All() {
		if c.onEdges && e.FindFold(c.name) != nil {
			return true
		}
	}
	return slices.ContainsFunc(g.Nodes, func(n dot.Node) bool { return n.FindFold(c.name) != nil })
}

// Edge returns an edge of the graph.
func (r *Reading) Edge(i int32) *dot.Edge { return r.Graph.Edges.At(int(i)) }

// Node returns the node of a host.
func (r *Reading) Node(host int) *dot.Node { return &r.Graph.Nodes[r.NodeOf[host]] }

func (r *reader) notice(format string, args ...any) {
	r.Notices = append(r.Notices, fmt.Sprintf(format, args...))
}

// warn gives a notice that heads every report and picture too.
func (r *reader) warn(format string, args ...any) {
	r.notice(format, args...)
	r.Warnings = append(r.Warnings, r.Notices[len(r.Notices)-1])
}

func (r *reader) errorAt(at source.Offset, format string, args ...any) error {
	return r.Graph.File.Errorf(at, format, args...)
}

// badValue completes the sentence that an attribute begins.
func (r *reader) badValue(a *dot.Attr, predicate string) error {
	return r.errorAt(a.At, "%s=%s %s", a.Name, source.Quote(a.Text), predicate)
}
