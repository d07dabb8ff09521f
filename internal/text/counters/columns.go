package counters

import (
	"regexp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// columns gives the place of each part of a row, or −1.
type columns struct {
	host, port, description, peer, ifType, status, deleted int
	in, out, speed, highSpeed                              int
	// These serve where a row has one direction only.
	value, metric, direction, time int
}

// besideDirection is what a title may say beside in or out. Packets, errors and per cent are not among it.
const besideDirection = `(if|hc|traffic|rate|octets?|bytes?|bits?|[kmgt]i?(b|bits?|bytes?)|[kmgt]?bps|per|s|sec|` +
	`second|ps|avg|average|mean|max|peak|p95|95th|delta|total)*`

var (
	inTitle  = directionTitle(`in|inbound|input|ingress|rx|received?|down`)
	outTitle = directionTitle(`out|outbound|output|egress|tx|sent|transmit(ted)?|up`)
)

func directionTitle(words string) *regexp.Regexp {
	return regexp.MustCompile(`^` + besideDirection + `(` + words + `)` + besideDirection + `$`)
}

func findColumns(titles []string, o Options) columns {
	find := func(named, keys string) int {
		if named != "" {
			return table.NamedColumn(titles, named)
		}
		return table.FindColumn(titles, keys)
	}
	// LibreNMS and Observium have totals beside their rates.
	findRate := func(named string, pattern *regexp.Regexp) int {
		matches := func(title string) bool { return pattern.MatchString(table.TitleKey(title)) }
		if named != "" {
			return table.NamedColumn(titles, named)
		}
		isRate := func(title string) bool { return matches(title) && !namesVolume(title) }
		if i := slices.IndexFunc(titles, isRate); i >= 0 {
			return i
		}
		return slices.IndexFunc(titles, matches)
	}
	return columns{
		host: find(o.Host, "host hostname devicehostname sysname devicename "+
			"device switch router node agenthost target instance"),
		port: find(o.Port, "ifname port portname interface interfacename portlabel portlabelshort"),
		peer: find(o.Peer, "peer neighbor neighbour remotehostname remotehost"),
		in:   findRate(o.In, inTitle),
		out:  findRate(o.Out, outTitle),
		speed: find(o.Speed, "ifspeed speed portspeed speedbps speedkbps speedmbps speedmbits speedgbps "+
			"speedgbits bandwidth"),

		description: find("", "ifdescr"), ifType: find("", "iftype type media"),
		status:  find("", "ifoperstatus operstatus status"),
		deleted: find("", "deleted"), highSpeed: find(o.Speed, "ifhighspeed"),
		value: find("", "value"), metric: slices.Index(titles, "__name__"),
		direction: find("", "direction"), time: find("", "time"),
	}
}

func (c columns) isByDirection() bool { return c.in < 0 && c.out < 0 && c.value >= 0 }

// lacks returns the first part that a table needs and does not have, or "".
func (c columns) lacks() string {
	switch {
	case c.host < 0:
		return "host"
	case max(c.port, c.description, c.peer) < 0:
		return "port"
	case c.isByDirection():
		return ""
	case c.in < 0:
		return "in"
	case c.out < 0:
		return "out"
	}
	return ""
}

// namesQuery gives the ports of LibreNMS or Observium with their hosts' names.
const namesQuery = "SELECT hostname, ifName, ifType, ifSpeed, ifOperStatus, ifInOctets_rate, ifOutOctets_rate " +
	"FROM ports JOIN devices USING (device_id) WHERE deleted = 0"

// checkColumns says what the table lacks, and how to get it.
func (r *reader) checkColumns() error {
	titles, o := r.records.Titles, r.options
	has := func(keys string) bool { return table.FindColumn(titles, keys) >= 0 }
	if len(r.records.Rows) == 0 || has("dataresulttype") {
		return source.Errorf(r.File, source.Place{},
			"the file holds no readings; give a row for each port, with host, port, in and out")
	}
	if has("errortype") {
		return r.records.Errorf("this is Prometheus's reply to a query that failed: %s",
			source.Quote(r.records.Rows[0].Cell(table.FindColumn(titles, "error"))))
	}
	for _, name := range []string{o.Host, o.Port, o.In, o.Out, o.Speed, o.Peer} {
		if name != "" && table.NamedColumn(titles, name) < 0 {
			return r.records.Errorf("no column is named %s; the titles are %s",
				source.Quote(name), words.ListOf(titles, source.Quote))
		}
	}
	switch part := r.lacks(); {
	case part == "":
		return nil
	case table.OtherKind(titles) == table.AboutNeighbors:
		return r.records.Errorf(table.AboutNeighbors)
	case part == "host" && has("src source from") && has("dst destination target to"):
		return r.records.Errorf("this table says who sends to whom, so it needs no estimate; give it with --traffic")
	case part == "host" && has("deviceid portid"):
		return r.records.Errorf("the table has ids, but no names of hosts; export it with %s", namesQuery)
	case part == "port" && has("ifindex"):
		return r.records.Errorf("the table has each port's ifIndex, but no name; add ifName (in snmp_exporter, a lookup)")
	default:
		return r.records.Errorf("no title means %q among %s; name its column with --columns %s=NAME",
			part, words.ListOf(titles, source.Quote), part)
	}
}
