package draw

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Picture is what there is to show.
type Picture struct {
	Hosts  []Host  // by rank
	Cables []Cable // one for each of the graph's first edges
	// Spares are cables that the graph has no edges for. They are drawn on its
	// background, which takes a layout of our own.
	Spares []Cable
	Tiers
	Rooted     bool  // the user has chosen the host at the top
	PortLabels *bool // nil to go by the number of cables

	Title                   Line
	Warnings                []string // each a clause
	Lines                   []Line   // the rest of the verdict
	Unit                    amount.Unit
	Currency                string
	Assumed                 bool // the traffic is only taken to be equal
	ShowsRanks, ShowsLimits bool
}

// A Host is a node to style.
type Host struct {
	Node              int32
	Name, Role, Stack string
	Ports, Limit      int
	Traffic           float64
	IsEnd             bool // it is no switch
	IsDown            bool
	Place             *network.Place
	Flag
}

// A Cable is an edge to style.
type Cable struct {
	Ends  [2]network.Socket // its tail and its head
	Load  float64
	Facts network.CableFacts // from its tail to its head
	State State
	Idle  string // why it carries nothing, if it only waits
	// Change says how it differs from a baseline's, and doubles its line.
	Change string
	// Badge is a few words that always stand on it.
	Badge string
	Step  int     // of the work list, from 1; 0 for none
	Price float64 // of building it; 0 for none

	Judged      bool
	Utilization float64
	// Worst is its highest utilisation with one thing down, and WorstCause that
	// thing. The cause is empty if no failure was tried.
	Worst      float64
	WorstCause string
	Before     float64   // its highest utilisation before a change that mends it; 0 for none
	Toward     Direction // where more flows, or the port that blocks
	Flag
}

// Why a cable may be idle.
const (
	Standby = "standby"
	Blocked = "blocked"
	Spare   = "spare"
	Down    = "down"
)

// A Direction is along an edge.
type Direction int

// The directions.
const (
	Neither Direction = iota
	ToHead
	ToTail
)

// Fuller returns the direction in which these loads fill more of the cable.
func (c *Cable) Fuller(toHead, toTail float64) Direction {
	if c.Facts.Rate > 0 && c.Facts.BackRate > 0 {
		toHead, toTail = toHead/c.Facts.Rate, toTail/c.Facts.BackRate
	}
	switch {
	case routing.Exceeds(toHead, toTail):
		return ToHead
	case routing.Exceeds(toTail, toHead):
		return ToTail
	}
	return Neither
}

// rate returns the cable's rate as people write it, or nothing if it is unknown.
func (c *Cable) rate() string {
	switch rate, back := c.Facts.Rate, c.Facts.BackRate; {
	case rate == 0:
		return ""
	case back == 0 || back == rate:
		return amount.Short(rate)
	default:
		return amount.Short(rate) + "/" + amount.Short(back)
	}
}

// A State is what a cable does, or what becomes of it.
type State int

// The states. From Removed on, the edge is no cable.
const (
	InUse State = iota
	Kept
	Added
	Built // added, where nearly all cables are
	Removed
	Missing
)

// A Flag is what an audit has to say of a host or a cable.
type Flag struct {
	Rules, Notes []string
	SinglePoint  bool // of failure
}

// Label returns the rules.
func (f Flag) Label() string { return strings.Join(f.Rules, " ") }

// With returns the flag with one more note, and rule unless that is empty.
func (f Flag) With(rule, note string) Flag {
	const maxNotes = 5
	if rule != "" && !slices.Contains(f.Rules, rule) {
		f.Rules = append(f.Rules, rule)
	}
	if len(f.Notes) < maxNotes {
		f.Notes = append(f.Notes, note)
	}
	return f
}

// A Line is text above the picture.
type Line struct {
	Text  string
	Alarm bool
}
