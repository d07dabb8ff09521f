package draw

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/layout"
	"github.com/dot-gorst/dot-gorst/internal/helper/palette"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A line is the cables that are drawn as one: a bond, or those from one switch to a block.
type line struct {
	// Cable is the first of them that carries, with the highest figures of any. Its Load is a
	// bond's, or a block's busiest.
	Cable
	cables  []int // indexes in the stylist's
	rates   []string
	remarks []string // on some of a bond's cables, such as "1 down"
	steps   []int    // of the work list
	boxes   [2]int   // at its tail and its head
	toBlock bool
	hosts   int // in that block

	width    float64
	labelled bool
	fullest  bool
	path     layout.Path
	labels   []label
}

// kindOf returns what must be alike in the cables that join one switch to a block.
func (s *stylist) kindOf(cable int) string {
	c := &s.cables[cable]
	return fmt.Sprintf("%d %q %q %q %d %g %q %v", c.State, c.Idle, c.Change, c.Badge, c.Step, c.Before, c.Rules, c.SinglePoint) +
		s.looksOf(cable)
}

// looksOf returns what the user has chosen for a cable, which a line that it shares must not hide.
func (s *stylist) looksOf(cable int) (looks string) {
	for _, name := range []string{"color", "style", "label", "taillabel", "headlabel"} {
		if e := s.edgeOf(cable); e != nil && e.Get(name) != "" {
			looks += fmt.Sprintf(" %s=%q", name, e.Get(name))
		}
	}
	for _, end := range s.cables[cable].Ends {
		if ends.HasField(s.node(end.Host), end.Port) { // the user draws this port, so its cable must show
			looks += end.Port
		}
	}
	return looks
}

// edgeOf returns nil for a cable that has no edge.
func (s *stylist) edgeOf(cable int) *dot.Edge {
	if cable >= min(len(s.Cables), s.graph.Edges.Len()) {
		return nil
	}
	return s.graph.Edges.At(cable)
}

// bonds numbers the cables, alike where they are one bond.
func (s *stylist) bonds() []int {
	parallel, bondOf := map[network.Link][]int{}, make([]int, len(s.cables))
	for i, c := range s.cables {
		parallel[c.link().Sorted()] = append(parallel[c.link().Sorted()], i)
	}
	for link, indexes := range parallel {
		cables := make([]network.Cable, len(indexes))
		for j, i := range indexes {
			if cables[j] = (network.Cable{Link: s.cables[i].link(), CableFacts: s.cables[i].Facts}); cables[j].Link != link {
				cables[j] = cables[j].Reversed()
			}
		}
		for _, bond := range routing.BondsAmong(cables) {
			for _, j := range bond {
				bondOf[indexes[j]] = indexes[bond[0]]
			}
		}
	}
	return bondOf
}

func (c *Cable) link() network.Link { return network.Link{A: c.Ends[0].Host, B: c.Ends[1].Host} }

// joinCables makes the lines between boxes.
func (s *stylist) joinCables(boxOf func(node int32) int) (lines []*line) {
	type key struct {
		boxes  network.Link
		bond   int
		isGone bool
		kind   string
	}
	boxesOf := func(c *Cable) [2]int {
		return [2]int{boxOf(s.Hosts[c.Ends[0].Host].Node), boxOf(s.Hosts[c.Ends[1].Host].Node)}
	}
	shared, bondOf := map[key]*line{}, s.bonds()
	for i := range s.cables {
		c := &s.cables[i]
		boxes := boxesOf(c)
		toBlock := s.isTile[s.Hosts[c.Ends[0].Host].Node] || s.isTile[s.Hosts[c.Ends[1].Host].Node]
		k := key{network.Link{A: boxes[0], B: boxes[1]}.Sorted(), bondOf[i], c.State >= Removed, s.looksOf(i)}
		if toBlock {
			k.bond, k.kind = -1, s.kindOf(i)
		}
		if shared[k] == nil {
			shared[k] = &line{toBlock: toBlock}
			lines = append(lines, shared[k])
		}
		shared[k].cables = append(shared[k].cables, i)
	}
	for _, l := range lines {
		s.sumUp(l)
		l.boxes = boxesOf(&l.Cable)
		if l.toBlock {
			l.hosts = max(len(s.scene.members[l.boxes[0]]), len(s.scene.members[l.boxes[1]]))
		}
	}
	return lines
}

// sumUp gives a line the figures of its cables.
func (s *stylist) sumUp(l *line) {
	first := max(slices.IndexFunc(l.cables, func(i int) bool { return s.cables[i].Idle == "" }), 0)
	l.cables[0], l.cables[first] = l.cables[first], l.cables[0]
	l.Cable = s.cables[l.cables[0]]
	l.Load, l.Price = 0, 0
	counts := map[string]int{}
	for _, i := range l.cables {
		c := &s.cables[i]
		l.include(c)
		l.rates, l.Change = append(l.rates, c.rate()), cmp.Or(l.Change, c.Change)
		if l.toBlock {
			l.Load = max(l.Load, c.Load)
		} else {
			l.Load += c.Load
		}
		l.Price += c.Price
		if c.Step > 0 {
			l.steps = append(l.steps, c.Step)
		}
		if c.State == Added {
			l.State = Added
			counts["new"]++
		}
		if c.Idle != l.Idle {
			counts[c.Idle]++
		}
	}
	slices.Sort(l.steps)
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		if counts[what] < len(l.cables) {
			what = fmt.Sprint(counts[what], " ", what)
		}
		l.remarks = append(l.remarks, what)
	}
	if l.Price > 0 {
		price := amount.Price(l.Price, s.Currency)
		if l.toBlock {
			price += " in all"
		} else if len(l.cables) == 1 && l.rate() != "" {
			price = l.rate() + ", " + price // which of the offers it is
		}
		l.remarks = append(l.remarks, price)
	}
	if l.toBlock && l.Idle == "" {
		l.Toward = Neither // its cables may differ in that
	}
}

// include raises the line's figures to a cable's.
func (l *line) include(c *Cable) {
	l.Judged, l.Utilization = l.Judged || c.Judged, max(l.Utilization, c.Utilization)
	if c.WorstCause != "" && c.Worst >= l.Worst {
		l.Worst, l.WorstCause = c.Worst, c.WorstCause
	}
}

func (c *Cable) highest() float64 { return max(c.Utilization, c.Worst) }

// showsUtilization is true of a cable that only waits, too, if some failure gives it much to carry.
func (c *Cable) showsUtilization() bool {
	return c.Judged && c.Idle == "" || palette.BandOf(c.Worst) != palette.Bands[0]
}

func (c *Cable) isAlarming() bool { return c.Rules != nil || routing.Exceeds(c.highest(), 1) }

// needsLabel reports whether a line says something that no crowding may hide.
func (l *line) needsLabel() bool {
	isBundle := len(l.cables) > 1 && l.State < Removed && (l.Idle == "" || !l.toBlock)
	isChanged := l.Change != "" || l.State == Added || l.steps != nil || l.Price > 0
	return l.isAlarming() || l.fullest || l.Badge != "" || l.Before > 0 || isChanged || isBundle
}

// prominence decides which lines of a crowded picture keep their labels.
func (s *stylist) prominence(l *line) float64 {
	if s.banded {
		return l.highest()
	}
	return l.Load
}

// weighLines gives each line its width, and chooses those to label. It sorts them, the most prominent first.
func (s *stylist) weighLines() {
	const (
		thinnest, thickest, ofIdle, ofAlarm = 1.3, 6.0, 1.8, 3.0
		widestOverMedian                    = 2.5 // where loads are alike, none should look heavy
		mostLabelledInMesh                  = 30
		fewIdle                             = 4 // more speak for themselves
	)
	slices.SortStableFunc(s.lines, func(a, b *line) int { return cmp.Compare(s.prominence(b), s.prominence(a)) })
	var loads []float64
	idle := 0
	for _, l := range s.lines {
		if l.Idle != "" {
			idle++
		} else if l.State < Removed {
			loads = append(loads, l.Load)
		}
	}
	slices.Sort(loads)
	heaviest := 0.0
	if len(loads) > 0 {
		heaviest = max(loads[len(loads)-1], widestOverMedian*loads[len(loads)/2])
	}
	boxes, widest := len(s.Hosts), thickest
	if s.scene != nil {
		boxes = len(s.scene.boxes)
	}
	if s.crowded = s.engine.detail != full || len(loads) > max(boxes*3/2, mostLabelledInMesh); s.crowded {
		widest = thickest * 2 / 3
	}
	for i, l := range s.lines {
		l.width, l.fullest, l.labelled = ofIdle, i == 0, l.State < Removed && (!s.crowded || i < highlights)
		if e := s.edgeOf(l.cables[0]); l.Idle != "" {
			// Its label tells it from the others where the user has taken its style.
			l.labelled = e != nil && (idle <= fewIdle || e.Find("style") != nil || l.showsUtilization())
		} else if heaviest > 0 {
			l.width = thinnest + (widest-thinnest)*l.Load/heaviest
		}
		switch {
		case l.Change != "":
			l.width = min(max(l.width/2, ofIdle), ofAlarm) // of each of its two strokes
		case l.isAlarming():
			l.width = max(l.width, ofAlarm)
		}
		l.labelled = l.labelled || l.needsLabel() && (s.engine.detail == full || l.isAlarming())
		// Graphviz gives the tail's arrow of a double line the colour of its gap.
		if !l.labelled && l.Idle == "" || l.Change != "" && l.Toward == ToTail {
			l.Toward = Neither
		}
	}
}
