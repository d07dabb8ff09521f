package inventory

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// An attrColumn is a column that becomes an attribute.
type attrColumn struct {
	index      int
	name       string
	unit       string // of bare numbers
	unitColumn int    // which gives the unit row by row, or −1
	read       valueReader
	isNumeric  bool
}

// A meaning is an attribute of the manual, with the titles that plainly are such.
type meaning struct {
	name      string
	keys      string // of the titles, without their units
	read      valueReader
	isUnit    func(word string) bool
	isNumeric bool
}

// An empty key, written "-", is a title that is only a unit, such as km.
var cableMeanings = []meaning{
	{"bandwidth", "- bandwidth speed bw rate capacity linkspeed portspeed ifspeed ifhighspeed rawspeed",
		readRate, isRateUnit, true},
	{"length", "- length len distance cablelength", readLength, isLengthUnit, true},
	{"delay", "delay latency", readDelay, isDelayUnit, true},
	{"price", "- price capex", readPrice, isCurrency, true},
	{"traffic", "traffic", readTraffic, isRateUnit, true},
	{"metric", "metric igpmetric igpcost ospfcost ospfmetric isismetric", readMetric, nil, true},
	{"stp_cost", "stpcost", readWhole, nil, true},
	{"duplex", "duplex ifduplex", readDuplex, nil, false},
	{"status", "status ifoperstatus operstatus up", readStatus, nil, false},
	{"status", "active reachable", readActive, nil, false},
	{"candidate", "candidate planned", readBool, nil, false},
	{"keep", "keep", readBool, nil, false},
	{"forbid", "forbid", readBool, nil, false},
	{"link", "link", readBool, nil, false},
	{"bond", "bond", readBool, nil, false},
	{"ignore", "ignore", readBool, nil, false},
	{"label", "label", readLabel, nil, false},
}

var hostMeanings = []meaning{
	{"ports", "ports capacity portcount", readPorts, nil, false},
	{"role", "role devicerole", readText, nil, false},
	{"lat", "lat latitude", readDegrees, nil, true},
	{"lon", "lon lng long longitude", readDegrees, nil, true},
	{"ip", "ip ipaddress primaryip primaryipaddress primaryip4address mgmtip managementip", readText, nil, false},
	{"mac", "mac macaddress", readMAC, nil, false},
	{"stack", "stack virtualchassis", readText, nil, false},
	{"stp_priority", "stppriority bridgepriority", readWhole, nil, true},
	{"transit", "transit", readBool, nil, false},
	{"ignore", "ignore", readBool, nil, false},
	{"label", "label", readLabel, nil, false},
}

// impliedUnits are those that IF-MIB and Netdisco define.
var impliedUnits = map[string]string{"ifspeed": "bps", "ifhighspeed": "Mbps", "rawspeed": "bps"}

func isRateUnit(word string) bool {
	scale, err := amount.ParseRateUnit(word)
	return err == nil && scale.Unit != amount.None && len(word) > 1
}

func isLengthUnit(word string) bool {
	_, bare, err := amount.ParseLength("1" + word)
	return err == nil && !bare
}

func isDelayUnit(word string) bool {
	_, bare, err := amount.ParseDelay("1" + word)
	return err == nil && !bare
}

var currencies = strings.Fields("usd eur gbp chf jpy cny inr cad aud nzd sek nok dkk pln czk brl zar mxn")

func isCurrency(word string) bool {
	isSign := func(r rune) bool { return unicode.Is(unicode.Sc, r) }
	return slices.Contains(currencies, strings.ToLower(word)) || strings.ContainsFunc(word, isSign)
}

var (
	// titleUnit matches a title's last word, or what it ends with in brackets.
	titleUnit = regexp.MustCompile(`^(.*?)(?:[(\[]\s*([^)\]]+?)\s*[)\]]|([^\s_-]+))$`)
	// A nested object stands for its name or value, and a custom field for itself.
	nestedName  = regexp.MustCompile(`^([^.]+?)(?:\.|__)(?:name|value)$`)
	customField = regexp.MustCompile(`^(?:custom_fields\.|cf_)`)
	nested      = regexp.MustCompile(`^\w+(\.|__)\w`)
	notName     = regexp.MustCompile(`[^\pL\pN]+`)
	// toolField matches what a tool keeps for itself, and changes from one export to the next.
	toolField = regexp.MustCompile(`^(pk|display|created|creation|age|protocol|natural_slug|object_type|` +
		`length_unit|uptime)$|` +
		`^(display_|notes_)?url$|(device|port|neighbour|location|autodiscovery|termination_[ab])_id$|` +
		`(port|outlet|interface|bay|item)_count$|^last_?(updated|change|polled|discover|ping)`)
	// secret matches the credentials that LibreNMS, Observium and Netdisco list with each device.
	secret = regexp.MustCompile(`community|snmp_comm|authname|pass(word|wd|phrase)?$|secret|token|psk`)
)

// reserved lists the attributes that Graphviz or dot-gorst would act on, beside the meanings above.
var reserved = strings.Fields(`area arrowhead arrowsize arrowtail class color colorscheme comment constraint decorate dir
	distortion fillcolor fixedsize fontcolor fontname fontsize group head headlabel headport height href id image
	key layer len lhead ltail margin minlen ordering orientation penwidth peripheries pin pos regular root rotate
	shape shapefile sides size skew style tail taillabel tailport target tooltip weight width xlabel z
	src_port dst_port sport dport`)

// columnOf works out the attribute of a title. It reports false for a column to leave out.
func columnOf(title, owner string, meanings []meaning) (column attrColumn, ok bool) {
	title = nestedName.ReplaceAllString(customField.ReplaceAllString(title, ""), "$1")
	key, stem, unit := table.TitleKey(title), "", ""
	if match := titleUnit.FindStringSubmatch(title); match != nil {
		stem, unit = cmp.Or(table.TitleKey(match[1]), "-"), match[2]+match[3]
	}
	if stem == "cost" && isCurrency(unit) { // a bare cost may be a routing metric
		stem = "price"
	}
	for _, m := range meanings {
		column = attrColumn{name: m.name, unitColumn: -1, read: m.read, isNumeric: m.isNumeric}
		switch keys := strings.Fields(m.keys); {
		case slices.Contains(keys, key):
			column.unit = impliedUnits[key]
			return column, true
		case slices.Contains(keys, stem) && m.isUnit != nil && m.isUnit(unit):
			column.unit = unit
			return column, true
		}
	}
	name := strings.Trim(notName.ReplaceAllString(strings.ToLower(title), "_"), "_")
	if name == "" || nested.MatchString(title) || toolField.MatchString(name) || secret.MatchString(name) {
		return column, false
	}
	if slices.Contains(reserved, name) || strings.HasPrefix(name, "gorst") {
		name = owner + "_" + name
	}
	return attrColumn{name: name, unitColumn: -1, read: readText}, true
}

// hostColumn takes a location for the site if no column has one, as in Nautobot and LibreNMS.
func hostColumn(titles []string, title string) (attrColumn, bool) {
	column, ok := columnOf(title, "host", hostMeanings)
	if column.name == "location" && table.FindColumn(titles, "site sitename sitea") < 0 {
		column.name = "site"
	}
	// LibreNMS and Observium have an ignore of their own, which silences alerts.
	return column, ok && (column.name != "ignore" || table.FindColumn(titles, "deviceid") < 0)
}

// endNouns are what a column of one end may say of its host.
var endNouns = strings.Fields("site location rack role platform stack ports lat latitude lon longitude")

// attrColumns returns the columns that describe a cable, and those that describe the host at each end.
func (im *importer) attrColumns(t *table.Records, l layout) (own []attrColumn, ofEnds [2][]attrColumn) {
	for i, title := range t.Titles {
		column, ok := columnOf(title, "cable", cableMeanings)
		side, noun := l.sideOf(title)
		column.index = i
		switch {
		case l.uses(i) || !ok:
		case side < 0:
			if column.name == "length" {
				column.unitColumn = table.FindColumn(t.Titles, "lengthunit lengthunitvalue")
			} else if column.name == "price" {
				column.unit, column.unitColumn = "", table.FindColumn(t.Titles, "currency")
			}
			own = append(own, column)
		case slices.Contains(endNouns, noun):
			column, _ = hostColumn(t.Titles, noun)
			column.index = i
			ofEnds[side] = append(ofEnds[side], column)
		default:
			// The rate and duplex of either port are the cable's.
			if column, _ = columnOf(noun, "cable", cableMeanings); column.name == "bandwidth" || column.name == "duplex" {
				column.index = i
				own = append(own, column)
			} else {
				im.notices.add("columns left out, as they describe one end of a cable", source.Quote(title))
			}
		}
	}
	return own, ofEnds
}

// sideOf returns the side that a title has a word of, or −1, and the title without that word.
func (c convention) sideOf(title string) (side int, rest string) {
	parts := strings.Fields(strings.ReplaceAll(title, "_", " "))
	for side, words := range c.sides {
		i := slices.IndexFunc(parts, func(part string) bool { return slices.Contains(words, strings.ToLower(part)) })
		if i >= 0 {
			return side, strings.TrimPrefix(strings.ToLower(strings.Join(slices.Delete(parts, i, i+1), " ")), "side ")
		}
	}
	return -1, title
}

// unformat settles how the table writes its numbers.
func (im *importer) unformat(t *table.Records, columns []attrColumn) error {
	var numeric []int
	for _, column := range columns {
		if column.isNumeric {
			numeric = append(numeric, column.index)
		}
	}
	err := t.Unformat(numeric...)
	for _, notice := range t.Notices {
		im.notices.add(notice, "")
	}
	return err
}

// readAttrs keeps a value that its attribute cannot have under another name, where nothing acts on it.
func (im *importer) readAttrs(t *table.Records, row table.Record, columns []attrColumn) (list attrs) {
	for _, column := range columns {
		cell := cellOf(row, column.index)
		if cell == "" {
			continue
		}
		value, ok := column.read(cell, cmp.Or(cellOf(row, column.unitColumn), column.unit))
		switch {
		case !ok:
			im.notices.add(t.File+": not understood as "+column.name+", and kept as "+column.name+"_text",
				source.Quote(cell))
			list = list.with(column.name+"_text", cell)
		case value != "":
			list = list.with(column.name, value)
		}
		if column.name != "bandwidth" {
			continue
		}
		if !isDigits(cell) && spelling.SplitRate(cell).Half {
			list = list.with("duplex", "half")
		}
		if _, isBare := number(value); isBare && ok {
			im.notices.add(t.File+": the rates have no unit; put one in the title, as in speed_mbps, "+
				"or give --bandwidth-unit with the DOT", "")
		}
	}
	return list
}
