package layout

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/network"
)

const (
	boxGap = 16 // between two boxes of a tier
	// ClusterMargin is the room that Tiers leaves between a cluster's frame and what is in it.
	ClusterMargin = 12
	noCluster     = -1
)

// Spacing says how far apart Tiers sets the boxes.
type Spacing struct {
	TierGap      float64   // the least room between two tiers
	LeastWidth   float64   // of the picture
	Heading      float64   // the height of the text above the picture, which counts toward its shape
	ClusterWidth []float64 // what each cluster needs for its label
}

// A tiering places pods. A pod is a connected set of boxes: its highest are its head, and
// the rest fall into smaller pods. Pods stand side by side, each head above its own, as
// in the tidy trees of Wetherell and Shannon (1979). So no two pods' links cross.
type tiering struct {
	Spacing
	boxes        []Box
	keys         []string // the boxes' names, for sorting
	above, below [][]int  // each box's neighbours on other tiers
	flat         map[network.Link]float64
	// sequence counts the boxes as they get their places, which on each tier is from left to right.
	sequence []int
	placed   int
	tallest  []float64 // of each tier, among the boxes that have others under them
}

// Tiers gives each box a place on its level. Names stand in their natural order, unless
// another spares most crossings. The picture is stretched toward the shape of a screen.
func Tiers(boxes []Box, links []Link, spacing Spacing) {
	n := len(boxes)
	t := &tiering{Spacing: spacing, boxes: boxes, above: make([][]int, n), below: make([][]int, n),
		flat: map[network.Link]float64{}, sequence: slices.Repeat([]int{n}, n)}
	all, deepest := make([]int, n), 0
	for v, b := range boxes {
		all[v], t.keys, deepest = v, append(t.keys, NaturalKey(b.Name)), max(deepest, b.Level)
	}
	t.tallest = make([]float64, deepest+1)
	for _, l := range links {
		if boxes[l.A].Level > boxes[l.B].Level {
			l.A, l.B = l.B, l.A
		}
		switch pair := (network.Link{A: l.A, B: l.B}).Sorted(); {
		case boxes[l.A].Level == boxes[l.B].Level:
			t.flat[pair] = max(t.flat[pair], l.Label)
		case !l.Loose && !slices.Contains(t.above[l.B], l.A):
			t.above[l.B], t.below[l.A] = append(t.above[l.B], l.A), append(t.below[l.A], l.B)
		}
	}
	t.setHeights(t.placePods(t.pods(all, 0), 0))
}

// clusterOf returns the cluster of a box that lies within so many others.
func (t *tiering) clusterOf(v, depth int) int {
	if depth < len(t.boxes[v].Clusters) {
		return t.boxes[v].Clusters[depth]
	}
	return noCluster
}

// pods splits a set into the parts that links between tiers, or clusters, hold together.
func (t *tiering) pods(set []int, depth int) [][]int {
	index, firstOfCluster := map[int]int{}, map[int]int{}
	for i, v := range set {
		index[v] = i
	}
	var links []network.Link
	for i, v := range set {
		for _, u := range t.above[v] {
			if j, within := index[u]; within {
				links = append(links, network.Link{A: i, B: j})
			}
		}
		if first, seen := firstOfCluster[t.clusterOf(v, depth)]; seen {
			links = append(links, network.Link{A: i, B: first})
		} else if t.clusterOf(v, depth) != noCluster {
			firstOfCluster[t.clusterOf(v, depth)] = i
		}
	}
	partOf, _ := network.Parts(len(set), links)
	return grouped(set, func(v int) int { return partOf[index[v]] })
}

// grouped splits a set by a key, in the order in which the keys first appear.
func grouped(set []int, key func(v int) int) (groups [][]int) {
	index := map[int]int{}
	for _, v := range set {
		if _, seen := index[key(v)]; !seen {
			index[key(v)], groups = len(groups), append(groups, nil)
		}
		groups[index[key(v)]] = append(groups[index[key(v)]], v)
	}
	return groups
}

// split parts a pod into its head and the rest.
func (t *tiering) split(pod []int) (head, rest []int) {
	top := t.boxes[slices.MinFunc(pod, func(u, v int) int { return t.boxes[u].Level - t.boxes[v].Level })].Level
	for _, v := range pod {
		if t.boxes[v].Level == top {
			head = append(head, v)
		} else {
			rest = append(rest, v)
		}
	}
	return head, rest
}

// placePods sets pods side by side from x = 0, and returns their width.
func (t *tiering) placePods(pods [][]int, depth int) (width float64) {
	var previous []int
	for _, pod := range t.ordered(pods) {
		head, _ := t.split(pod)
		if previous != nil {
			width += t.gapBetween(previous, head)
		}
		own := t.placePod(pod, depth)
		t.shift(pod, width)
		width, previous = width+own, head
	}
	return width
}

// gapBetween leaves room for the label of a link that joins two neighbours on one tier.
func (t *tiering) gapBetween(left, right []int) float64 {
	const visibleLine = 28
	gap := float64(boxGap)
	for _, u := range left {
		for _, v := range right {
			if label, joined := t.flat[network.Link{A: u, B: v}.Sorted()]; joined {
				gap = max(gap, label+visibleLine)
			}
		}
	}
	return gap
}

func (t *tiering) shift(set []int, by float64) {
	for _, v := range set {
		t.boxes[v].At.X += by
	}
}

// placePod places one pod from x = 0, and returns its width.
func (t *tiering) placePod(pod []int, depth int) float64 {
	byCluster := func(v int) int { return t.clusterOf(v, depth) }
	head, rest := t.split(pod)
	columns := grouped(pod, byCluster)
	if cluster := byCluster(pod[0]); len(columns) == 1 && cluster != noCluster {
		inner := t.placePods(t.pods(pod, depth+1), depth+1)
		width := max(inner, t.ClusterWidth[cluster]) + 2*ClusterMargin
		t.shift(pod, (width-inner)/2)
		return width
	}
	// A cluster that reaches down from the head needs a column of its own, or its frame would hold strangers.
	for _, v := range head {
		if byCluster(v) != noCluster && slices.ContainsFunc(rest, func(u int) bool { return byCluster(u) == byCluster(v) }) {
			return t.placePods(columns, depth)
		}
	}
	head = t.orderedHead(head, depth)
	for _, v := range head {
		t.sequence[v], t.placed = t.placed, t.placed+1
		if level := t.boxes[v].Level; rest != nil {
			t.tallest[level] = max(t.tallest[level], t.boxes[v].H)
		}
	}
	return t.placeHead(head, rest, t.placePods(t.pods(rest, depth), depth), depth)
}

// orderedHead orders the boxes of one tier, and keeps those of a cluster together.
func (t *tiering) orderedHead(head []int, depth int) (ordered []int) {
	if len(head) == 1 {
		return head
	}
	groups := grouped(head, func(v int) int {
		if cluster := t.clusterOf(v, depth); cluster != noCluster {
			return len(t.boxes) + cluster
		}
		return v
	})
	for _, group := range t.ordered(groups) {
		ordered = append(ordered, t.orderedHead(group, depth+1)...)
	}
	return ordered
}

// A sibling is a set of boxes to be ordered among others.
type sibling struct {
	boxes   []int
	key     string // the first name of its head
	parents []int  // where the boxes above its head stand in the sequence
	mean    float64
}

// ordered sorts sets by name. It takes the order of their parents' mean places instead,
// which is the barycentre heuristic, where that has less than half the crossings.
func (t *tiering) ordered(sets [][]int) [][]int {
	siblings := make([]sibling, len(sets))
	for i, set := range sets {
		head, _ := t.split(set)
		s := sibling{boxes: set, key: t.keys[head[0]]}
		for _, v := range head {
			s.key = min(s.key, t.keys[v])
			for _, u := range t.above[v] {
				s.parents, s.mean = append(s.parents, t.sequence[u]), s.mean+float64(t.sequence[u])
			}
		}
		s.mean /= float64(max(len(s.parents), 1))
		siblings[i] = s
	}
	slices.SortFunc(siblings, func(a, b sibling) int { return strings.Compare(a.key, b.key) })
	byParents := slices.SortedStableFunc(slices.Values(siblings), func(a, b sibling) int { return cmp.Compare(a.mean, b.mean) })
	if 2*crossings(byParents) < crossings(siblings) {
		siblings = byParents
	}
	for i, s := range siblings {
		sets[i] = s.boxes
	}
	return sets
}

func crossings(siblings []sibling) (count int) {
	linksSoFar := map[int]int{} // by parent
	for _, s := range siblings {
		for _, parent := range s.parents {
			for other, links := range linksSoFar {
				if other > parent {
					count += links
				}
			}
		}
		for _, parent := range s.parents {
			linksSoFar[parent]++
		}
	}
	return count
}

// placeHead sets each box of a head as near as may be to the middle of those under it,
// which have their places and take a width. It returns the width of both together.
func (t *tiering) placeHead(head, rest []int, width float64, depth int) float64 {
	margin := func(v int) float64 {
		return t.boxes[v].W/2 + ClusterMargin*float64(max(len(t.boxes[v].Clusters)-depth, 0))
	}
	// Less the offset that it must keep from the first, each box only has to stand no further left than the last.
	offsets, wanted := make([]float64, len(head)), make([]float64, len(head))
	for i, v := range head {
		if i > 0 {
			evenly := width / float64(len(head)+1)
			offsets[i] = offsets[i-1] + max(margin(head[i-1])+t.gapBetween(head[i-1:i], head[i:i+1])+margin(v), evenly)
		}
		left, right := width, 0.0
		for _, u := range t.below[v] {
			if slices.Contains(rest, u) {
				left, right = min(left, t.boxes[u].At.X), max(right, t.boxes[u].At.X)
			}
		}
		wanted[i] = (left+right)/2 - offsets[i]
	}
	left, right := 0.0, width
	for i, x := range isotonic(wanted) {
		v := head[i]
		t.boxes[v].At.X = x + offsets[i]
		left, right = min(left, t.boxes[v].At.X-margin(v)), max(right, t.boxes[v].At.X+margin(v))
	}
	t.shift(slices.Concat(head, rest), -left)
	return right - left
}

// isotonic returns the nearest sequence that never falls, by pooling adjacent violators.
func isotonic(values []float64) []float64 {
	fitted := slices.Clone(values)
	for end := range values {
		start, sum := end, values[end]
		for start > 0 && fitted[start-1] > sum/float64(end-start+1) {
			start--
			sum += values[start]
		}
		for i := start; i <= end; i++ {
			fitted[i] = sum / float64(end-start+1)
		}
	}
	return fitted
}

// setHeights stacks the tiers. It widens a narrow picture, and parts the tiers of a wide one,
// most where many links would else run nearly flat.
func (t *tiering) setHeights(width float64) {
	const (
		widest, narrowest = 1.6, 1.0 // of the width to the height
		mostStretch       = 2.6
		steepEnough       = 0.45 // the gap under a tier, to the longest way that a link goes sideways in it
		mostGap           = 300
	)
	stretch := min(max(t.LeastWidth/width, 1), mostStretch)
	wanted := make([]float64, len(t.tallest)) // what each gap should gain
	for v, b := range t.boxes {
		for _, u := range t.below[v] {
			gap := min(steepEnough*stretch*math.Abs(b.At.X-t.boxes[u].At.X), mostGap)
			if len(t.above[u]) == 1 { // no link crosses it
				gap /= 2
			}
			wanted[b.Level] = max(wanted[b.Level], gap-t.TierGap)
		}
	}
	stack := func(gap float64) (height float64) {
		tops := make([]float64, len(t.tallest))
		for level := 1; level < len(tops); level++ {
			tops[level] = tops[level-1] + t.tallest[level-1] + gap + wanted[level-1]
		}
		for v := range t.boxes {
			b := &t.boxes[v]
			b.At.Y = tops[b.Level] + max(b.H, t.tallest[b.Level])/2
			height = max(height, b.Rect().Max.Y)
		}
		return height + t.Heading
	}
	lacking := stretch*width/widest - stack(t.TierGap)
	height := stack(min(t.TierGap+max(lacking, 0)/float64(max(len(t.tallest)-1, 1)), mostStretch*t.TierGap))
	stretch = min(max(narrowest*height/width, stretch), mostStretch)
	for v := range t.boxes {
		t.boxes[v].At.X *= stretch
	}
}
