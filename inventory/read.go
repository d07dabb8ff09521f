package inventory

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// readTable reads a file as rows with titles.
func (im *importer) readTable(file File, fits func(titles []string) bool) (*table.Records, error) {
	text, err := source.Read(file.Reader, file.Name)
	if err != nil {
		return nil, err
	}
	if dot.Recognize(text) {
		return nil, text.Errorf(source.Nowhere, "this is DOT already; import reads tables in CSV or JSON")
	}
	if notice := text.EncodingNotice(); notice != "" {
		im.notices.add(notice, "")
	}
	t, err := im.readNested(text)
	if t == nil && err == nil {
		t, err = readFlat(text, fits)
	}
	if err == nil {
		im.notePage(text.Text, len(t.Rows))
	}
	return t, err
}

func readFlat(text *source.File, fits func(titles []string) bool) (*table.Records, error) {
	stream, err := source.Open(strings.NewReader(text.Text), text.Name)
	if err != nil {
		return nil, err
	}
	return table.ReadRecords(stream, fits)
}

// readNested makes rows of the JSON that has none as it stands. It returns nil for any other text.
func (im *importer) readNested(text *source.File) (*table.Records, error) {
	stream, err := source.Open(strings.NewReader(text.Text), text.Name)
	if err != nil || !table.IsJSON(stream) {
		return nil, err
	}
	values, err := table.ReadValues(stream)
	if err != nil {
		return nil, err
	}
	t := &table.Records{File: text.Name}
	if cables := netboxCables(values); cables != nil {
		return t, addNetboxCables(t, cables)
	}
	if tables := findNeighborTables(values); tables != nil {
		return t, im.addNeighbors(t, tables)
	}
	return nil, nil
}

// pageStart matches a reply of NetBox or Nautobot, which says how many records all its pages hold.
var pageStart = regexp.MustCompile(`^\s*\{\s*"count"\s*:\s*(\d+)\s*,\s*"next"`)

func (im *importer) notePage(text string, rows int) {
	if match := pageStart.FindStringSubmatch(text); match != nil {
		total, _ := strconv.Atoi(match[1])
		im.pages[total] += rows
	}
}

func (im *importer) checkPages() {
	for _, total := range slices.Sorted(maps.Keys(im.pages)) {
		if read := im.pages[total]; read < total {
			im.notices.add(fmt.Sprintf("the network is incomplete: the API has %d records, and the pages given hold %d; "+
				"give every page, or ask with ?limit=0", total, read), "")
		}
	}
}

func (im *importer) readCables(file File) error {
	t, err := im.readTable(file, func(titles []string) bool { return findLayout(titles, im.options).isComplete() })
	switch {
	case err != nil:
		return err
	case len(t.Rows) == 0:
		im.notices.add("files with no rows", t.File)
		return nil
	}
	l := findLayout(t.Titles, im.options)
	if err := l.check(t, im.options); err != nil {
		return err
	}
	if isDigits(im.options.A) && !findLayout(t.Titles, Options{}).isComplete() {
		im.notices.add(t.File+": the first row was taken for titles", source.Quote(strings.Join(t.Titles, ",")))
	}
	own, ofEnds := im.attrColumns(t, l)
	if err := im.unformat(t, slices.Concat(own, ofEnds[0], ofEnds[1])); err != nil {
		return err
	}
	for _, row := range t.Rows {
		c := cable{attrs: im.readAttrs(t, row, own)}
		for side := range c.ends {
			c.ends[side] = l.readEnd(row, side)
			c.ends[side].attrs = im.readAttrs(t, row, ofEnds[side])
		}
		if l.joinsNames && strings.Contains(c.ends[0].name+c.ends[1].name, ",") {
			return source.Errorf(t.File, row.Place(0), "this cable ends on several devices, and the export does not say "+
				"which port is whose; give the JSON of /api/dcim/cables/, or the export of Interface Connections")
		}
		switch a, b := c.ends[0], c.ends[1]; {
		case l.isNeighbors && b.name == "" && b.port == "": // a port with no neighbour
		case a.name == "" || b.name == "":
			im.notices.add("left out, as an end has no host", t.Position(row))
		default:
			im.addCable(c)
		}
	}
	return nil
}

func (l layout) readEnd(row table.Record, side int) end {
	columns := l.sides[side]
	e := end{mention: readMention(row, columns.names), port: firstCell(row, columns.ports),
		isAdvertised: l.isNeighbors && side == 1}
	if l.isNeighbors {
		e.port = physicalPort(e.port)
	} else {
		e.kind = kindOf(firstCell(row, columns.kinds), e.port)
	}
	return e
}

// addCable keeps a row that is a cable of the network, or a candidate.
func (im *importer) addCable(c cable) {
	a, b := c.ends[0], c.ends[1]
	switch status := c.attrs.get("status"); {
	case a.kind == notData || b.kind == notData || strings.EqualFold(c.attrs.get("type"), "power"):
		im.notices.add("left out, as power or console cables", c.String())
	case status == statusDown:
		im.down = append(im.down, c)
	case a.isManagement() || b.isManagement():
		im.notices.add("left out, as management ports forward no traffic", c.String())
	case status == statusPlanned:
		c.attrs = c.attrs.without("status").without("candidate").with("candidate", "true")
		im.cables = append(im.cables, c)
	default:
		if status != "" {
			im.notices.add("taken for cables in service, though their status is", source.Quote(status))
		}
		im.cables = append(im.cables, c)
	}
}

// noteDownCables says which rows were left out as down. Another row may have the same cable in service.
func (im *importer) noteDownCables() {
	inService := map[[2]string]bool{}
	for _, c := range im.cables {
		inService[c.key()] = inService[c.key()] || !c.isCandidate()
	}
	for _, c := range im.down {
		if c.ends[0].port != "" && inService[c.key()] {
			im.notices.add("kept, though one of their rows says that they are down", c.String())
		} else {
			im.notices.add("left out, as down or no longer seen", c.String())
		}
	}
}

func (im *importer) readHosts(file File) error {
	t, err := im.readTable(file, func(titles []string) bool { return nameColumns(titles) != nil })
	if err != nil {
		return err
	}
	if len(t.Rows) == 0 {
		im.notices.add("files with no rows", t.File)
		return nil
	}
	names := nameColumns(t.Titles)
	if names == nil {
		return t.Errorf("no column names the hosts; title one name (the titles are %s)", listTitles(t.Titles))
	}
	var columns []attrColumn
	for i, title := range t.Titles {
		if column, ok := hostColumn(t.Titles, title); ok && !slices.Contains(names, i) {
			column.index = i
			columns = append(columns, column)
		}
	}
	if err := im.unformat(t, columns); err != nil {
		return err
	}
	for _, row := range t.Rows {
		m := readMention(row, names)
		if m.name == "" {
			im.notices.add("left out, as hosts with no name", t.Position(row))
			continue
		}
		m.attrs = im.readAttrs(t, row, columns)
		for _, alias := range strings.Fields(m.attrs.get("ip") + " " + m.attrs.get("mac")) {
			alias, _, _ = strings.Cut(strings.TrimRight(alias, ",;"), "/")
			m.aliases = append(m.aliases, alias)
		}
		im.hosts = append(im.hosts, m)
	}
	return nil
}

// readMention takes for a host's name the first cell that is not empty.
func readMention(row table.Record, columns []int) *mention {
	var names []string
	for _, column := range columns {
		if name := cellOf(row, column); name != "" {
			names = append(names, name)
		}
	}
	if names == nil {
		return &mention{}
	}
	return &mention{name: serialNumber.ReplaceAllString(names[0], "$1"), aliases: names[1:]}
}

// serialNumber matches what a Nexus switch adds to its name in CDP.
var serialNumber = regexp.MustCompile(`^(\S+)\([A-Z]{3}[A-Z0-9]{8}\)$`)

// cellOf returns "" for what databases and web pages write in an empty cell.
func cellOf(row table.Record, column int) string {
	switch cell := row.Cell(column); cell {
	case "NULL", `\N`, "-", "–", "—", "N/A", "n/a", "?", "unknown", "Unknown", "UNKNOWN":
		return ""
	default:
		return cell
	}
}

func firstCell(row table.Record, columns []int) (cell string) {
	for _, column := range columns {
		cell = cmp.Or(cell, cellOf(row, column))
	}
	return cell
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
