package dotio

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/meaning"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

const attrOldMetric = "gorst_old_metric"

// AssumedLimits lists the hosts that were given a limit on ports which neither the graph nor an option states.
func (d *Document) AssumedLimits() (hosts []int) {
	for _, v := range d.reading.AssumedLimits {
		hosts = append(hosts, int(v))
	}
	return hosts
}

// IsGenerated reports whether the graph is the output of a plan or an audit. Its labels and figures
// would be stale in what WriteFix writes, so DrawFix serves it better.
func (d *Document) IsGenerated() bool { return d.reading.Graph.Root.Attr(stored.Format) != "" }

// WriteFix writes the text that the document was read from, with a fix's changes made and marked, and all else as it was.
func (d *Document) WriteFix(w io.Writer, result *fix.Result) error {
	p := patcher{Reading: d.reading, fixed: result.Network, Patch: dot.Patch{
		Set: map[int32][]dot.Attr{}, Add: map[int32][]dot.Edge{}, Values: map[source.Offset]string{},
	}}
	for _, a := range p.Graph.Root.Attrs {
		if a.Name == "charset" && a.At != source.Nowhere && !strings.HasPrefix(strings.ToLower(a.Text), "utf") {
			p.Values[a.At] = "UTF-8" // as the text is now
		}
	}
	isNew := map[int]bool{}
	p.findArrows(result.Changes)
	for _, c := range result.Changes {
		if c.Action != fix.SetMetric {
			isNew[c.Cables[0]] = true
			p.addCable(c)
		}
	}
	for _, c := range result.Changes {
		for _, cable := range c.Cables {
			if !isNew[cable] {
				p.setMetric(cable)
			}
		}
	}
	if result.Changes != nil {
		p.clearEarlierMarks()
	}
	text, err := d.reading.Graph.Patched(p.Patch)
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	return err
}

// A patcher works out the edits that turn a graph's network into the fixed one.
type patcher struct {
	*meaning.Reading
	fixed *network.Network
	dot.Patch
	// arrows has, in a digraph, the tail of a cable on each link that is one arrow. An arrow the other way would pair with it.
	arrows map[network.Link]int
}

func (p *patcher) findArrows(changes []fix.Change) {
	p.arrows = map[network.Link]int{}
	for i, edges := range p.Cables {
		isReplaced := func(c fix.Change) bool { return c.Action == fix.ReplaceCable && c.Cables[0] == i }
		if l := p.Network.Cables[i]; p.Graph.Directed && edges.Twin < 0 && !slices.ContainsFunc(changes, isReplaced) {
			p.arrows[l.Sorted()] = l.A
		}
	}
}

// clearEarlierMarks leaves only this fix's, so that an audit prices no cable that is there today.
func (p *patcher) clearEarlierMarks() {
	for _, edges := range p.Cables {
		for i := range p.listings(edges, network.Cable{}) {
			isMarkedAnew := slices.ContainsFunc(p.Set[i], func(a dot.Attr) bool { return a.Name == stored.Change })
			if mark := p.Edge(i).Get(stored.Change); !isMarkedAnew && (mark == "added" || mark == "metric") {
				p.Set[i] = append(p.Set[i], dot.NewAttr(stored.Change, ""), dot.NewAttr(attrOldMetric, ""))
			}
		}
	}
}

// listings returns the edges of a cable, each with the cable in that edge's direction.
func (p *patcher) listings(edges meaning.Edges, c network.Cable) map[int32]network.Cable {
	listings := map[int32]network.Cable{edges.First: c}
	if edges.Twin >= 0 {
		listings[edges.Twin] = c
		if p.Edge(edges.Twin).Tail != p.Edge(edges.First).Tail {
			listings[edges.Twin] = c.Reversed()
		}
	}
	return listings
}

func (p *patcher) hasArrowBack(edges meaning.Edges) bool {
	return p.Graph.Directed && edges.Twin >= 0 && p.Edge(edges.Twin).Tail != p.Edge(edges.First).Tail
}

// metricText leaves the way back to an arrow of its own, if there is one.
func (p *patcher) metricText(edges meaning.Edges, c network.Cable) string {
	text := amount.Exact(cmp.Or(c.Metric, 1))
	if c.BackMetric != 0 && !p.hasArrowBack(edges) {
		text += "/" + amount.Exact(c.BackMetric)
	}
	return text
}

func (p *patcher) setMetric(cable int) {
	edges := p.Cables[cable]
	before := p.listings(edges, p.Network.Cable(cable))
	for i, c := range p.listings(edges, p.fixed.Cable(cable)) {
		was, is := p.metricText(edges, before[i]), p.metricText(edges, c)
		// An arrow that states no metric would take that of the arrow back.
		if was != is || p.Edge(i).FindFold("metric") == nil {
			p.Set[i] = append(p.Set[i], dot.NewAttr("metric", is))
		}
		if was != is {
			p.Set[i] = append(p.Set[i], dot.NewAttr(stored.Change, "metric"), dot.NewAttr(attrOldMetric, was))
		}
	}
}

func (p *patcher) addCable(change fix.Change) {
	c := p.fixed.Cable(change.Cables[0])
	if change.Action == fix.ReplaceCable {
		for i := range p.listings(p.Cables[change.Cables[0]], c) {
			p.Set[i] = []dot.Attr{dot.NewAttr("link", "false"), dot.NewAttr(stored.Change, "removed")}
			if p.Edge(i).FindFold("style") == nil {
				p.Set[i] = append(p.Set[i], dot.NewAttr("style", "dashed"))
			}
		}
	}
	if change.Candidate == fix.None {
		p.addLike(p.Cables[change.Like], change.Model, c)
		return
	}
	edges := p.Candidates[change.Candidate]
	if p.Graph.Directed && edges.Twin < 0 {
		if tail, isTaken := p.arrows[c.Sorted()]; isTaken && tail != c.A {
			p.addTurned(edges, change.Model, c)
			return
		}
		p.arrows[c.Sorted()] = c.A
	}
	was := p.listings(edges, change.Model)
	for i, built := range p.listings(edges, c) {
		e := p.Edge(i)
		set := slices.Concat(plugged(e.Attrs), p.restated(edges, was[i], built))
		if p.IsRestored(i) {
			p.addRestored(i, set)
		} else {
			p.Set[i] = set
		}
	}
}

// addTurned builds a candidate as an arrow the other way. Its own edge stays for any traffic that it gives.
func (p *patcher) addTurned(edges meaning.Edges, model, c network.Cable) {
	e := *p.Edge(edges.First)
	ports := slices.DeleteFunc(e.Flat(), func(a dot.Attr) bool {
		_, namesPort := ends.NamesPort(a.Name)
		return !namesPort
	})
	own := slices.DeleteFunc(p.factsOf(&e), func(a dot.Attr) bool { return meaning.DecidesRole(a.Name) })
	for _, a := range plugged(e.Attrs) {
		if (dot.Attrs{Defaults: e.Defaults}).FindFold(a.Name) != nil {
			own = append(own, a)
		}
	}
	e.Own = slices.Concat(own, ports)
	e = ends.Turn(e)
	e.Own = append(e.Own, p.restated(edges, model, c.Reversed())...)
	p.Add[edges.First] = []dot.Edge{e}
	p.Set[edges.First] = []dot.Attr{dot.NewAttr("candidate", ""), dot.NewAttr("link", "false")}
}

// addRestored moves a candidate from the list in which a plan stored it to an edge of its own.
func (p *patcher) addRestored(edge int32, set []dot.Attr) {
	e := p.Edge(edge)
	own := slices.Concat(slices.DeleteFunc(slices.Clone(e.Own), meaning.MarksCandidate), set)
	own = slices.DeleteFunc(dot.Attrs{Own: own}.Flat(), func(a dot.Attr) bool { return a.Text == "" })
	p.Add[edge] = []dot.Edge{{Tail: e.Tail, Head: e.Head, Attrs: dot.Attrs{Own: own}}}

	list := p.Graph.Nodes[e.Tail].Find(stored.Candidates)
	text, isChanged := p.Values[list.At]
	if !isChanged {
		text = list.Text
	}
	words := slices.Collect(stored.Words(text))
	i := slices.IndexFunc(words, func(word string) bool {
		peer, _, _ := strings.Cut(word, "=")
		return stored.Unescape(peer) == stored.NameOf(&p.Graph.Nodes[e.Head]) && slices.Equal(stored.EdgeAttrs(word, list), e.Own)
	})
	if i >= 0 {
		p.Values[list.At] = strings.Join(slices.Delete(words, i, i+1), " ")
	}
}

// plugged returns the attributes that make a cable of a candidate.
func plugged(candidate dot.Attrs) []dot.Attr {
	set := []dot.Attr{dot.NewAttr("candidate", ""), dot.NewAttr("link", "")}
	if meaning.IsInvisible(candidate.Get("style")) {
		set = append(set, dot.NewAttr("style", "solid"))
	}
	return set
}

// restated returns the mark of a new cable, and those of its figures that differ from its model's.
func (p *patcher) restated(edges meaning.Edges, model, c network.Cable) (set []dot.Attr) {
	if c.Rate != model.Rate || c.BackRate != model.BackRate {
		text := amount.RateText(c.Rate)
		if c.BackRate != 0 {
			text += "/" + amount.RateText(c.BackRate)
		} else if p.Network.Bare.Rates {
			text = amount.Exact(c.Rate)
		}
		name := cmp.Or(p.BandwidthAttr, "bandwidth")
		if strings.EqualFold(p.TrafficAttr, name) {
			name = "speed"
		}
		set = append(set, dot.NewAttr(name, text))
	}
	if c.Metric != model.Metric || c.BackMetric != model.BackMetric {
		set = append(set, dot.NewAttr("metric", p.metricText(edges, c)))
	}
	return append(set, dot.NewAttr(stored.Change, "added"))
}

// addLike writes each edge of a cable once more, with what it says of the cable and not of its ports or its traffic.
func (p *patcher) addLike(edges meaning.Edges, model, c network.Cable) {
	if edges.Twin >= 0 && !p.hasArrowBack(edges) {
		p.addLikeTwins(edges, c)
		return
	}
	was := p.listings(edges, model)
	for i, built := range p.listings(edges, c) {
		e := *p.Edge(i)
		e.Own = append(p.factsOf(&e), p.restated(edges, was[i], built)...)
		p.Add[i] = append(p.Add[i], e)
		// A rate that came from counters is tied to the cable's place among its link's, which may now change.
		if rate := p.Edge(i).Find("bandwidth"); rate != nil && rate.At == source.Nowhere && p.Estimate != nil && p.Set[i] == nil {
			p.Set[i] = []dot.Attr{*rate}
		}
	}
}

// addLikeTwins writes one edge for a cable that is listed twice, since only their ports make the two the same.
func (p *patcher) addLikeTwins(edges meaning.Edges, c network.Cable) {
	e := *p.Edge(edges.First)
	e.Own = slices.Concat(p.factsOf(p.Edge(edges.Twin)), p.factsOf(&e), p.restated(edges, network.Cable{}, c))
	p.Add[edges.First] = append(p.Add[edges.First], e)
}

// factsOf returns the attributes that a cable like an edge's needs beside its defaults.
func (p *patcher) factsOf(e *dot.Edge) (facts []dot.Attr) {
	for _, a := range e.Flat() {
		isOwn := dot.Attrs{Own: e.Own}.Find(a.Name) != nil
		_, namesPort := ends.NamesPort(a.Name)
		switch name := strings.ToLower(a.Name); {
		case p.Source == meaning.SourceWeights && name == "weight":
			facts = append(facts, dot.NewAttr(a.Name, "0"))
		case namesPort || name == "keep" || strings.EqualFold(name, p.TrafficAttr):
			if (dot.Attrs{Defaults: e.Defaults}).Get(a.Name) != "" {
				facts = append(facts, dot.NewAttr(a.Name, ""))
			}
		case isOwn && (meaning.IsCableFact(name) || strings.EqualFold(name, p.BandwidthAttr) || meaning.DecidesRole(name)):
			facts = append(facts, a)
		}
	}
	return facts
}
