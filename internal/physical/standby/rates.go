package standby

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// fits reports whether a load is within the gate, or no worse than the link had it.
func (t *task) fits(bond routing.Bond, load routing.Load, before float64) bool {
	share := bond.Utilization(load, &t.Traffic)
	return !routing.Exceeds(share, t.Gate) || !routing.Exceeds(share, before) && !math.IsNaN(before)
}

// bondSurvives reports whether a link, with any further cable, can lose its fastest.
func (t *task) bondSurvives(child int, further *option) bool {
	cables := slices.Clone(t.onLink[child])
	if further != nil {
		cables = append(cables, t.factsFrom(t.Tree[child], further))
	}
	slices.SortStableFunc(cables, func(a, b network.Cable) int { return cmp.Compare(b.Rate, a.Rate) })
	return t.fits(routing.BondOf(cables[1:], routing.STP), t.Flows[child], math.NaN())
}

// factsFrom returns an option as seen from one of its hosts.
func (t *task) factsFrom(host int, o *option) network.Cable {
	facts := t.AsBuilt(o.Cable)
	if facts.A != host {
		return facts.Reversed()
	}
	return facts
}

// coversOf returns the links that an option protects by a standard.
func (t *task) coversOf(o *option, by standard) []int {
	if by == withinRates && !o.isRated && o.covers[byConnection] != nil {
		o.covers[withinRates], o.isRated = t.coversWithinRates(o), true
	}
	return o.covers[by]
}

// coversWithinRates tries the option in place of each link of its loop. Only the
// loop's loads change, so each host counts as the one of the loop that it hangs from.
func (t *task) coversWithinRates(o *option) (covers []int) {
	const longestLoop = 100 // beyond it the survey of failures is left to judge
	path, links := t.path(o.A, o.B), o.covers[byConnection]
	switch {
	case len(path) == 2 && t.bondSurvives(links[0], o), len(path) > longestLoop:
		return links
	case len(path) == 2:
		return nil
	}
	covers = slices.Clone(links)
	for _, traffic := range t.traffics {
		fitting := t.replaceable(o, path, t.loopTraffic(path, traffic))
		covers = slices.DeleteFunc(covers, func(child int) bool { return !slices.Contains(fitting, child) })
	}
	return covers
}

// testingTraffics returns the traffic, or of a series the snapshots at which the
// tree's busiest links are judged. The survey of failures then judges them all.
func testingTraffics(layout *fit.Layout) (traffics []*network.Traffic) {
	const most = 4
	if layout.Traffic.Series == nil {
		return []*network.Traffic{&layout.Traffic}
	}
	peaks, snapshots := layout.Tree.Peaks(&layout.Traffic), []int{}
	slices.SortStableFunc(peaks, func(a, b routing.Peak) int { return cmp.Compare(b.Total(), a.Total()) })
	for _, peak := range peaks {
		if len(snapshots) < most && !slices.Contains(snapshots, peak.Snapshot) {
			snapshots = append(snapshots, peak.Snapshot)
			traffics = append(traffics, routing.Snapshot(layout.Traffic.Series, peak.Snapshot))
		}
	}
	return traffics
}

// replaceable lists the links of a loop without which the others and the option fit.
func (t *task) replaceable(o *option, path []int, sent [][]float64) (covers []int) {
	links, size := t.children(path), len(path)
	for cut, child := range links {
		var load routing.Load
		fits := true
		for step := 1; step < size; step++ {
			// The host at this step joins those before it, on the near side of the next link.
			at := (cut + step) % size
			for other := 1; other <= size; other++ {
				if peer := (cut + other) % size; other < step {
					load.AB, load.BA = load.AB-sent[peer][at], load.BA-sent[at][peer]
				} else if other > step {
					load.AB, load.BA = load.AB+sent[at][peer], load.BA+sent[peer][at]
				}
			}
			if at == size-1 {
				fits = t.fits(routing.BondOf([]network.Cable{t.factsFrom(path[at], o)}, routing.STP), load, math.NaN())
			} else if links[at] == path[at] { // it climbs, and a link's bond runs from the parent down
				fits = t.fits(t.Bonds[links[at]], load.Reversed(), t.Utilization(links[at]))
			} else {
				fits = t.fits(t.Bonds[links[at]], load, t.Utilization(links[at]))
			}
			if !fits {
				break
			}
		}
		if fits {
			covers = append(covers, child)
		}
	}
	t.work += int64(3*size*size*size + 5*len(t.Tree) + 5*len(t.Traffic.Pairs))
	return covers
}

// loopTraffic returns what the hosts that hang from each of a path send to those of each other.
func (t *task) loopTraffic(path []int, traffic *network.Traffic) [][]float64 {
	group, sent := slices.Repeat([]int{-1}, len(t.Tree)), make([][]float64, len(path))
	top := 0
	for i, v := range path {
		group[v], sent[i] = i, make([]float64, len(path))
		if t.depth[v] < t.depth[path[top]] {
			top = i
		}
	}
	for _, v := range t.order {
		if group[v] < 0 && v == 0 {
			group[v] = top
		} else if group[v] < 0 {
			group[v] = group[t.Tree[v]]
		}
	}
	for i, d := range traffic.Pairs {
		forward, back := traffic.Directions(i)
		sent[group[d.A]][group[d.B]] += forward
		sent[group[d.B]][group[d.A]] += back
	}
	volumes, total := make([]float64, len(path)), routing.Sum(traffic.Volumes)
	for v, volume := range traffic.Volumes {
		volumes[group[v]] += volume
	}
	if total == 0 {
		return sent
	}
	for a := range path {
		for b := range path {
			sent[a][b] = volumes[a] * volumes[b] / total / 2
		}
	}
	return sent
}
