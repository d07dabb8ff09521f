package inventory

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// A portKind is what a table says of a port.
type portKind int

const (
	unstated portKind = iota
	dataPort
	frontPort
	rearPort
	circuitEnd // a provider's circuit joins its two ends as a panel does
	notData
)

var powerOrConsole = regexp.MustCompile(`^(?i)(console|power|outlet|psu)([\s_-]?(port|supply))?[\s_-]?\d*$`)

// kindOf reads NetBox's types, such as dcim.frontport. Without one, only the port's name can tell.
func kindOf(stated, port string) portKind {
	switch stated = strings.TrimPrefix(table.TitleKey(stated), "dcim"); {
	case isOneOf(stated, "front frontport"):
		return frontPort
	case isOneOf(stated, "rear rearport"):
		return rearPort
	case strings.Contains(stated, "circuittermination"):
		return circuitEnd
	case strings.HasSuffix(stated, "interface"):
		return dataPort
	case isOneOf(stated, "power powerport poweroutlet powerfeed console consoleport consoleserverport"),
		powerOrConsole.MatchString(port):
		return notData
	}
	return unstated
}

var (
	panelRole = regexp.MustCompile(`(?i)(^|[^a-z])patch|^panel$|fib(er|re).?panel|cassette|\bodf\b`)
	panelName = regexp.MustCompile(`(?i)(^|[^a-z])patch|panel|(^|[^a-z])(pp|odf)([^a-z]|$)`)
	faceWord  = regexp.MustCompile(`(?i)front|rear`)
	nameParts = regexp.MustCompile(`\pL+|\d+`)
)

// positionOf returns what a front port's name has in common with its rear port's, "7" for both
// "Front 07" and "R7", and the face that the name tells, if any.
func positionOf(port string) (position string, face portKind) {
	var parts []string
	for _, part := range nameParts.FindAllString(strings.ToLower(port), -1) {
		switch {
		case isOneOf(part, "front frontport fp f"):
			face = frontPort
		case isOneOf(part, "rear rearport back rp r"):
			face = rearPort
		case isDigits(part):
			parts = append(parts, cmp.Or(strings.TrimLeft(part, "0"), "0"))
		case part != "port":
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, " "), face
}

// A plug is one end of one cable.
type plug struct{ cable, side int }

// A panel holds the plugs in its ports.
type panel struct {
	byPosition map[string][]plug
	rears      []plug
}

// A tracer follows cables through panels.
type tracer struct {
	cables []cable
	panels map[*host]*panel
}

func (t tracer) end(p plug) *end { return &t.cables[p.cable].ends[p.side] }

func (e end) passesOn() bool {
	return e.kind == frontPort || e.kind == rearPort || e.kind == circuitEnd || e.kind == unstated && e.host.isPanel
}

// tracePanels replaces each run of cables through panels by one cable.
func (im *importer) tracePanels(cables []cable) (traced []cable) {
	markPanels(im.hosts, cables)
	var patched []cable
	for _, c := range cables {
		if c.ends[0].passesOn() || c.ends[1].passesOn() {
			patched = append(patched, c)
		} else {
			traced = append(traced, c)
		}
	}
	t := newTracer(withoutRepeats(patched))
	for i, c := range t.cables {
		for side, e := range c.ends {
			if e.passesOn() {
				im.notices.add("traced through, as patch panels or circuits", e.host.name)
				continue
			}
			run, last, arrives := t.trace(plug{i, side})
			switch {
			case !arrives:
				im.notices.add("left out, as the way on from a panel is missing or unclear", run.String())
			case i < last.cable: // each run is found from both its ends
				traced = append(traced, run)
			}
		}
	}
	return traced
}

// withoutRepeats keeps a row that is listed twice from looking like a third cable in a panel's position.
func withoutRepeats(cables []cable) []cable {
	seen := map[[2]string]bool{}
	return slices.DeleteFunc(cables, func(c cable) bool {
		var key [2]string
		for side, e := range c.ends {
			key[side] = fmt.Sprint(e.host.rank, e.kind, " ", spelling.Port(e.port))
		}
		isRepeat := seen[key] || seen[[2]string{key[1], key[0]}]
		seen[key] = true
		return isRepeat
	})
}

// markPanels finds the panels: by the type of a port, by role, or by names that suggest
// one where two cables meet in one position.
func markPanels(listed []*mention, cables []cable) {
	type place struct {
		host     *host
		position string
	}
	taken := map[place]bool{}
	suggests := map[*host]bool{}
	for _, m := range listed {
		m.host.isPanel = panelRole.MatchString(m.host.attrs.get("role"))
	}
	for _, c := range cables {
		for _, e := range c.ends {
			if c.isObserved() || e.kind == dataPort { // a panel speaks no LLDP
				continue
			}
			if _, known := suggests[e.host]; !known {
				suggests[e.host] = panelName.MatchString(e.host.name)
				e.host.isPanel = e.host.isPanel || panelRole.MatchString(e.host.attrs.get("role"))
			}
			if e.kind != unstated {
				e.host.isPanel = true
			} else if e.port != "" && (suggests[e.host] || faceWord.MatchString(e.port)) {
				position, _ := positionOf(e.port)
				e.host.isPanel = e.host.isPanel || taken[place{e.host, position}]
				taken[place{e.host, position}] = true
			}
		}
	}
}

func newTracer(cables []cable) tracer {
	t := tracer{cables, map[*host]*panel{}}
	for i := range cables {
		for side := range 2 {
			e := t.end(plug{i, side})
			if !e.passesOn() {
				continue
			}
			if t.panels[e.host] == nil {
				t.panels[e.host] = &panel{byPosition: map[string][]plug{}}
			}
			p := t.panels[e.host]
			position, face := positionOf(e.port)
			e.kind = cmp.Or(e.kind, face)
			p.byPosition[position] = append(p.byPosition[position], plug{i, side})
			if e.kind == rearPort {
				p.rears = append(p.rears, plug{i, side})
			}
		}
	}
	return t
}

// trace follows a cable from a host's port. It returns the run so far and its last plug,
// and whether that is in another host.
func (t tracer) trace(start plug) (run cable, last plug, arrives bool) {
	const longestRun = 100 // cables; more is a loop
	var positions []string // the front positions by which trunks were entered
	run.ends[0] = *t.end(start)
	for range longestRun {
		segment := t.cables[start.cable]
		if start.side == 1 {
			segment = segment.reversed()
		}
		last, run.ends[1] = plug{start.cable, 1 - start.side}, segment.ends[1]
		run.attrs = run.attrs.combined(segment.attrs, inSeries)
		if !run.ends[1].passesOn() {
			return run, last, true
		}
		run.attrs = run.attrs.with("srlg", strings.Join(strings.FieldsFunc(run.ends[1].host.name, isGroupSeparator), "_"))
		var found bool
		if start, positions, found = t.through(last, positions); !found {
			break
		}
	}
	return run, last, false
}

// through returns the plug on the other face of a panel. That is the one in the same position, unless the
// panel is a cassette: all its front ports then share one rear port, and keep their positions along the trunk.
func (t tracer) through(in plug, positions []string) (out plug, _ []string, found bool) {
	e := t.end(in)
	p := t.panels[e.host]
	position, _ := positionOf(e.port)
	if t.isCassette(p) {
		if e.kind != rearPort {
			return p.rears[0], append(positions, position), true
		}
		if len(positions) == 0 {
			return out, nil, false
		}
		position, positions = positions[len(positions)-1], positions[:len(positions)-1]
	}
	others := slices.DeleteFunc(slices.Clone(p.byPosition[position]), func(other plug) bool { return other == in })
	if len(others) != 1 {
		return out, nil, false
	}
	isSameFace := t.end(others[0]).kind == e.kind && (e.kind == frontPort || e.kind == rearPort)
	return others[0], positions, !isSameFace
}

// isCassette reports whether a panel has one rear port, which no front port matches and whose name is no plain number.
func (t tracer) isCassette(p *panel) bool {
	if len(p.rears) != 1 {
		return false
	}
	position, _ := positionOf(t.end(p.rears[0]).port)
	return len(p.byPosition[position]) == 1 && !isDigits(position)
}
