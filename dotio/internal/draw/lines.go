package draw

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/layout"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A line is the cables that are drawn as one: a bond, or those from one switch to a block.
type line struct {
	// Cable is the first of them, with the highest figures of any. Its Load is a bond's, or a block's busiest.
	Cable
	cables  []int // indexes in the stylist's
	rates   []string
	boxes   [2]int // at its tail and its head
	toBlock bool
	hosts   int // in that block

	width    float64
	labelled bool
	fullest  bool
	path     layout.Path
	labels   []label
}

// kindOf returns what must be alike in cables that share a line, the user's own looks included.
func (s *stylist) kindOf(cable int) string {
	c := &s.cables[cable]
	kind := fmt.Sprintf("%d %q %q %q %q %v", c.State, c.Idle, c.Change, c.Badge, c.Rules, c.SinglePoint)
	if e := s.edgeOf(cable); e != nil {
		kind += fmt.Sprintf("%q", []string{e.Get("color"), e.Get("style"), e.Get("label"), e.Get("taillabel"), e.Get("headlabel")})
	}
	for _, end := range c.Ends {
		if ends.HasField(s.node(end.Host), end.Port) { // the user draws this port, so its cable must show
			kind += end.Port
		}
	}
	return kind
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
		boxes network.Link
		bond  int
		kind  string
	}
	shared, bondOf := map[key]*line{}, s.bonds()
	for i := range s.cables {
		c := &s.cables[i]
		tail, head := s.Hosts[c.Ends[0].Host].Node, s.Hosts[c.Ends[1].Host].Node
		boxes, toBlock := [2]int{boxOf(tail), boxOf(head)}, s.isTile[tail] || s.isTile[head]
		k := key{network.Link{A: boxes[0], B: boxes[1]}.Sorted(), bondOf[i], s.kindOf(i)}
		if toBlock {
			k.bond = -1
		}
		if shared[k] == nil {
			shared[k] = &line{Cable: *c, boxes: boxes, toBlock: toBlock}
			shared[k].Load, lines = 0, append(lines, shared[k])
		}
		l := shared[k]
		l.cables, l.rates = append(l.cables, i), append(l.rates, c.rate())
		l.include(c)
		if toBlock {
			l.Load = max(l.Load, c.Load)
		} else {
			l.Load += c.Load
		}
		if toBlock && l.Idle == "" {
			l.Toward = Neither // its cables may differ in that
		}
	}
	for _, l := range lines {
		for _, box := range l.boxes {
			if l.toBlock {
				l.hosts = max(l.hosts, len(s.scene.members[box]))
			}
		}
	}
	return lines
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
	return c.Judged && c.Idle == "" || bandOf(c.Worst) != bands[0]
}

func (c *Cable) isAlarming() bool { return c.Rules != nil || routing.Exceeds(c.highest(), 1) }

// needsLabel reports whether a line says something that no crowding may hide.
func (l *line) needsLabel() bool {
	isBundle := len(l.cables) > 1 && l.Idle == "" && l.State < Removed
	return l.isAlarming() || l.fullest || l.Change != "" || l.Badge != "" || l.State == Added || isBundle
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
		if !l.labelled && l.Idle == "" {
			l.Toward = Neither
		}
	}
}

// figure returns how full a line is, and how full with the worst thing down.
func (l *line) figure() string {
	var text string
	switch {
	case l.Idle != "":
		text = l.Idle
	case l.Judged:
		text = percent(l.Utilization)
	default:
		return amount.Short(l.Load)
	}
	if l.Worst > l.Utilization && percent(l.Worst) != text {
		text += " → " + percent(l.Worst)
	}
	return text
}

// percent keeps a decimal only where whole per cent would hide the figure, or cross 100.
func percent(utilization float64) string {
	if rounded := float64(whole(100*utilization)) / 100; rounded > 0 && rounded != 1 {
		utilization = rounded
	}
	return words.Utilization(utilization)
}

// count returns "2 × 10G", or "10G + 1G" for unlike rates. Of a block it gives each host's cables.
func (l *line) count() string {
	const mostListed = 3
	count, text := len(l.rates)/max(l.hosts, 1), ""
	switch rates := slices.Compact(slices.Sorted(slices.Values(l.rates))); {
	case count == 1 && (!l.toBlock || rates[0] == ""):
		return ""
	case count == 1:
		text = rates[0]
	case rates[0] != "" && len(rates) == 1:
		text = fmt.Sprintf("%d × %s", count, rates[0])
	case rates[0] != "" && len(l.rates) <= mostListed:
		text = strings.Join(l.rates, " + ")
	default:
		text = words.Count(count, "cable")
	}
	if l.toBlock {
		text += " each"
	}
	return text
}

// caption returns what is written on a line, so that colour is never the only cue.
func (l *line) caption() string {
	rows := []string{l.count()}
	if l.State == Added {
		rows[0] = strings.TrimSpace("new " + rows[0])
	}
	if l.State < Removed && (!l.toBlock || l.Idle != "") {
		rows = append(rows, l.figure())
	}
	// The figure says already what the rules on overloads would.
	rules := slices.DeleteFunc(slices.Clone(l.Rules), func(rule string) bool { return strings.HasSuffix(rule, "overload") })
	switch {
	case len(rules) > 0:
		rows = append(rows, "! "+strings.Join(rules, " "))
	case l.isAlarming():
		rows[len(rows)-1] += " !"
	}
	rows = append(rows, l.Change, l.Badge)
	return strings.Join(slices.DeleteFunc(rows, func(row string) bool { return row == "" }), "\n")
}

// A band is a range of utilisation.
type band struct {
	upTo        float64
	color, name string
}

// Each band is darker than the last, so that they read in grey too. Blue against brown
// and red holds for every common kind of colour blindness.
var bands = []band{{0.5, "#8fc1e3", "up to 50%"}, {0.8, "#3585c0", "to 80%"}, {1, "#b35c00", "to 100%"}, {0, "#9c0014", "over 100%"}}

func bandOf(utilization float64) band {
	i := slices.IndexFunc(bands, func(b band) bool { return !routing.Exceeds(utilization, b.upTo) })
	return bands[(i+len(bands))%len(bands)]
}

func (s *stylist) colorOf(l *line) string {
	switch {
	case l.showsUtilization():
		return bandOf(l.highest()).color
	case l.Rules != nil:
		return red
	case (l.State == Added || l.State == Built) && !s.banded:
		return blue
	case l.State == Removed:
		return faint
	case l.SinglePoint && l.Idle == "":
		return amber
	}
	return grey
}

func (s *stylist) textColorOf(l *line) string {
	switch {
	case l.isAlarming():
		return red
	case l.State == Added || l.State == Built && !s.banded:
		return blue
	case l.Idle != "":
		return slate
	}
	return ink
}
