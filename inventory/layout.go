package inventory

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// A convention is the words by which titles tell a cable's two ends apart. The rest of
// such a title is its noun: "port" in a_port, "hostname" in remote_hostname.
type convention struct {
	sides [2][]string
	// isNeighbors marks a table in which each host reports whom it sees. Its own columns need no word.
	isNeighbors bool
}

var conventions = []convention{
	{sides: [2][]string{{"a"}, {"b", "z"}}},
	{sides: [2][]string{{"local"}, {"remote", "neighbor", "neighbour", "peer"}}, isNeighbors: true},
	{sides: [2][]string{{"left"}, {"right"}}},
	{sides: [2][]string{{"source", "src", "from"}, {"target", "destination", "dest", "dst", "to"}}},
	{sides: [2][]string{{"1"}, {"2"}}},
}

// The nouns of each part, best first. NetBox and Nautobot put "side" or "termination" before theirs.
var (
	nameNouns = append([]string{""}, strings.Fields(`devicename hostname device host switch node router dns
		sysname systemname name side end sidedevice terminationdevicename terminationdevice terminationparent
		terminationcircuitcid id chassisid ip ipaddress address mgmtip managementip`)...)
	portNouns = strings.Fields("ifname port portname interface interfacename intf iface if portlabel ifdescr " +
		"termination terminationname sidename sideport")
	kindNouns = strings.Fields("sidetype terminationtype porttype type")
)

// A layout says which columns hold the ends of the cables.
type layout struct {
	convention
	sides [2]sideColumns
	// joinsNames marks NetBox's export, which puts all of an end's devices in one cell.
	joinsNames bool
}

// sideColumns lists the columns of each part of an end, best first.
type sideColumns struct{ names, ports, kinds []int }

func (l layout) isComplete() bool { return l.sides[0].names != nil && l.sides[1].names != nil }

func (l layout) uses(column int) bool {
	a, b := l.sides[0], l.sides[1]
	return slices.Contains(slices.Concat(a.names, a.ports, a.kinds, b.names, b.ports, b.kinds), column)
}

// findLayout takes the first convention that names both hosts, with the columns that the user chose in place of its own.
func findLayout(titles []string, o Options) (l layout) {
	for _, c := range conventions {
		if found := c.layoutOf(titles); found.isComplete() {
			l = found
			break
		} else if l.sides[0].names == nil && l.sides[1].names == nil {
			l = found
		}
	}
	a, b := &l.sides[0], &l.sides[1]
	for _, choice := range []struct {
		title   string
		columns *[]int
	}{{o.A, &a.names}, {o.B, &b.names}, {o.APort, &a.ports}, {o.BPort, &b.ports}} {
		if choice.title == "" {
			continue
		}
		column := table.NamedColumn(titles, choice.title)
		for _, part := range []*[]int{&a.names, &b.names, &a.ports, &b.ports} {
			if *part = slices.DeleteFunc(*part, func(other int) bool { return other == column }); len(*part) == 0 {
				*part = nil
			}
		}
		if *choice.columns = nil; column >= 0 {
			*choice.columns = []int{column}
		}
	}
	l.joinsNames = table.FindColumn(titles, "terminationa") >= 0 && table.FindColumn(titles, "devicea") >= 0
	return l
}

func (c convention) layoutOf(titles []string) layout {
	l := layout{convention: c}
	for side := range l.sides {
		columnOf := map[string]int{}
		for i, title := range slices.Backward(titles) {
			if noun, found := c.nounAt(side, title); found {
				columnOf[noun] = i
			}
		}
		if !c.isNeighbors || side == 0 {
			delete(columnOf, "id") // only Netdisco's remote_id is a name
		}
		l.sides[side] = sideColumns{pick(columnOf, nameNouns), pick(columnOf, portNouns), pick(columnOf, kindNouns)}
		if l.sides[side].names == nil { // in a survey the sites are the hosts, but beside hosts they are only places
			l.sides[side].names = pick(columnOf, []string{"site", "tower", "mast", "location"})
		}
	}
	return l
}

func pick(columnOf map[string]int, nouns []string) (columns []int) {
	for _, noun := range nouns {
		if column, found := columnOf[noun]; found {
			columns = append(columns, column)
		}
	}
	return columns
}

func isPartNoun(noun string) bool {
	return slices.Contains(nameNouns, noun) || slices.Contains(portNouns, noun)
}

// nounAt returns the noun of a title that belongs to one side.
func (c convention) nounAt(side int, title string) (noun string, found bool) {
	words, key := table.TitleWords(title), table.TitleKey(title)
	for _, word := range c.sides[side] {
		if i := slices.Index(words, word); i >= 0 {
			return strings.Join(slices.Delete(words, i, i+1), ""), true
		}
		// Titles also run the words together, as in srcport and host1.
		for _, cut := range []func(string, string) (string, bool){strings.CutPrefix, strings.CutSuffix} {
			if noun, found := cut(key, word); found && isPartNoun(noun) {
				return noun, true
			}
		}
	}
	// In Netdisco's table of ports, a bare name is the port's description.
	return key, c.isNeighbors && side == 0 && isPartNoun(key) && key != "" && key != "name"
}

// nameColumns returns the columns that name the hosts in a table of hosts, best first.
func nameColumns(titles []string) (columns []int) {
	for key := range strings.FieldsSeq("name hostname host devicename device switch node dns sysname") {
		if column := table.FindColumn(titles, key); column >= 0 {
			columns = append(columns, column)
		}
	}
	return columns
}

// unnamedExports are those that give ids in place of names, each known by one of some titles.
var unnamedExports = []struct{ keys, remedy string }{
	{"localdeviceid localportid", "LibreNMS's links have only ids for their own end; export the result of: " +
		"SELECT d.hostname, d.sysName, p.ifName, p.ifSpeed, l.remote_hostname, l.remote_port, l.active " +
		"FROM links l JOIN ports p ON p.port_id = l.local_port_id JOIN devices d ON d.device_id = p.device_id"},
	{"neighbourid", "Observium's neighbours have only ids for their own end; export the result of: " +
		"SELECT d.hostname, d.sysName, p.ifName, p.ifSpeed, n.remote_hostname, n.remote_port, n.active " +
		"FROM neighbours n JOIN ports p ON p.port_id = n.port_id JOIN devices d ON d.device_id = p.device_id"},
	{"terminationaid terminationa", "this export does not name the devices; " +
		"from NetBox, export the cables with the columns " +
		"Device A, Termination A, Device B and Termination B, or give the JSON of /api/dcim/cables/; " +
		"from Nautobot, give the JSON of /api/dcim/cables/?depth=2"},
	{"neighbordns", "Netdisco's export of one device's ports does not name that device; export the result of: " +
		"SELECT d.dns, d.name AS sysname, p.ip, p.port, p.speed, p.remote_id, p.remote_ip, p.remote_port " +
		"FROM device_port p JOIN device d ON d.ip = p.ip WHERE p.remote_port IS NOT NULL"},
}

// check refuses a table that lacks a column, and says how to get it.
func (l layout) check(t *table.Records, o Options) error {
	for _, title := range []string{o.A, o.B, o.APort, o.BPort} {
		if title != "" && table.NamedColumn(t.Titles, title) < 0 {
			return t.Errorf("no column is titled %s; the titles are %s", source.Quote(title), listTitles(t.Titles))
		}
	}
	if l.isComplete() {
		return nil
	}
	for _, export := range unnamedExports {
		if table.FindColumn(t.Titles, export.keys) >= 0 {
			return t.Errorf("%s", export.remedy)
		}
	}
	remedy := "title them a and b, or use --columns a=TITLE,b=TITLE"
	if table.FindColumn(t.Titles, "name") >= 0 {
		remedy += "; a table of hosts goes after --hosts"
	}
	if table.OtherKind(t.Titles) == table.AboutPortCounters {
		remedy += "; a table of port counters goes after --counters, in a plan or an audit"
	}
	return t.Errorf("no two columns name a cable's hosts (the titles are %s); %s", listTitles(t.Titles), remedy)
}

func listTitles(titles []string) string {
	const most = 20
	var quoted []string
	for _, title := range titles[:min(len(titles), most)] {
		quoted = append(quoted, source.Quote(title))
	}
	if len(titles) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(titles)-most))
	}
	return strings.Join(quoted, ", ")
}
