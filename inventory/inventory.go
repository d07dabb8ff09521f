// Package inventory turns tables of cables and hosts into DOT. It reads plain tables in CSV or
// JSON, and what LibreNMS, Observium, Netdisco, NetBox, Nautobot, lldpd and NAPALM export.
// docs/import.md gives the rules.
package inventory

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
)

// A File is one table. Its name is for messages, and stands for the host if the
// table lists one host's neighbours and does not say whose.
type File struct {
	Name   string
	Reader io.Reader
}

// Options say what the tables of cables do not.
type Options struct {
	// Hosts are tables with a row for each host.
	Hosts []File
	// A and B name the columns of a cable's hosts, and APort and BPort those of their ports: by
	// title, by the path of a JSON field, or by number from 1. Those left empty are found by their titles.
	A, B, APort, BPort string
}

// A Result is an imported network.
type Result struct {
	DOT                       []byte
	Hosts, Cables, Candidates int
	// Notices say what was left out or assumed.
	Notices []string
}

// Import reads tables of cables, and writes each host and each cable once, in an order
// that does not depend on that of the rows.
func Import(files []File, o Options) (*Result, error) {
	im := &importer{options: o, pages: map[int]int{}}
	for _, file := range o.Hosts {
		if err := im.readHosts(file); err != nil {
			return nil, err
		}
	}
	for _, file := range files {
		if err := im.readCables(file); err != nil {
			return nil, err
		}
	}
	im.checkPages()
	if im.down != nil {
		im.noteDownCables()
	}
	hosts := im.identifyHosts()
	cables := im.merge(im.tracePanels(im.cables))
	if len(cables) == 0 {
		return nil, im.noCables()
	}
	im.checkPorts(cables)
	result := write(im.hostsToWrite(hosts, cables), cables)
	result.Notices = im.notices.lines()
	return result, nil
}

// An importer holds what has been read.
type importer struct {
	options Options
	hosts   []*mention  // the rows of the tables of hosts
	cables  []cable     // one for each row, so some are the same
	down    []cable     // the rows that are left out for their status
	pages   map[int]int // the records read from an API's pages, by the total that those state
	notices notices
}

// A mention is what one row says of a host.
type mention struct {
	name    string
	aliases []string // its other names and addresses
	attrs   attrs
	host    *host // set by identifyHosts
}

// An end is where a cable is plugged in.
type end struct {
	*mention
	port string
	kind portKind
	// isAdvertised marks the far end in a table of neighbours. Its port has the name that was
	// advertised, which may not be the one that its host uses.
	isAdvertised bool
}

// A cable runs from its first end to its second, which matters to a rate such as "100M/20M".
type cable struct {
	ends  [2]end
	attrs attrs
}

// isObserved reports whether a neighbour protocol saw the cable.
func (c cable) isObserved() bool { return c.ends[0].isAdvertised || c.ends[1].isAdvertised }

func (c cable) isCandidate() bool { return c.attrs.get("candidate") == "true" }

func (c cable) reversed() cable { return cable{[2]end{c.ends[1], c.ends[0]}, c.attrs.reversed()} }

// key is the same for rows of one cable that name its hosts alike, from whichever end.
func (c cable) key() [2]string {
	keyOf := func(e end) string { return nameKey(e.name) + ":" + spelling.Port(e.port) }
	a, b := keyOf(c.ends[0]), keyOf(c.ends[1])
	return [2]string{min(a, b), max(a, b)}
}

// isManagement recognises a switch's port for management out of band, such as mgmt0.
func (e end) isManagement() bool {
	kind, _ := spelling.SplitPort(e.port)
	return kind == "management" || kind == "fxp"
}

func (e end) String() string {
	if e.port == "" {
		return e.name
	}
	return e.name + ":" + e.port
}

func (c cable) String() string { return c.ends[0].String() + " -- " + c.ends[1].String() }

func (im *importer) noCables() error {
	message := "the tables list no cable between two hosts"
	for _, notice := range im.notices.lines() {
		message += "; " + notice
	}
	return errors.New(message)
}

// notices gathers the cases of each kind, so that a thousand rows give one line.
type notices struct {
	kinds []string
	cases map[string][]string
	seen  map[[2]string]bool
}

// add notes a case of a kind. A kind that is a whole notice has the case "".
func (n *notices) add(kind, which string) {
	if n.cases == nil {
		n.cases, n.seen = map[string][]string{}, map[[2]string]bool{}
	}
	if n.cases[kind] == nil {
		n.kinds = append(n.kinds, kind)
	}
	if !n.seen[[2]string{kind, which}] {
		n.cases[kind], n.seen[[2]string{kind, which}] = append(n.cases[kind], which), true
	}
}

func (n *notices) lines() []string {
	lines := slices.Clone(n.kinds)
	for i, kind := range lines {
		if cases := n.cases[kind]; cases[0] != "" {
			lines[i] = fmt.Sprintf("%s: %s", kind, words.List(cases))
		}
	}
	return lines
}
