package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// isJSON is false for a list whose first name is an IPv6 address in brackets.
func isJSON(head string) bool {
	return pattern(`^\s*(\{\s*["}]|\[\s*([{\]]|\[\s*[{"]))`).MatchString(head)
}

// readJSON takes each field of the records for a column.
func (r *reader) readJSON(text *source.Stream) error {
	c, path, err := r.probe(text)
	if err != nil {
		return err
	}
	switch hasEnds := namesEnds(c.header) || r.options.Source != ""; {
	case !hasEnds && OtherKind(c.header.cells) != "":
		return r.errorAt(c.header, 0, "%s", OtherKind(c.header.cells))
	case !hasEnds && c.named("export_sysid") != nil:
		return r.errorAt(c.header, 0, "these records of nfdump have no addresses, as in its JSON under -A; "+
			"export without -A, or as CSV")
	}
	if err := r.assign(c); err != nil {
		return err
	}
	l, err := r.newList(c, 0)
	if err != nil {
		return err
	}
	w, take := newWalker(&pieceReader{next: text.Next}, text, path), l.take
	w.titles, w.wanted = c.header.cells, c.wanted()
	if c.isPrometheus {
		take, w.wanted = l.takeReading, slices.Repeat([]bool{true}, c.width) // any label may have to name a series
		if err := l.readMetricName(); err != nil {
			return err
		}
	}
	takeErr, walkErr := pipeline(w.walk, take)
	switch {
	case walkErr != nil:
		return r.jsonError(text, w, walkErr)
	case takeErr != nil:
		return takeErr
	case l.emptySeries != nil && len(r.Names) == 0:
		return r.errorAt(c.data[0], 0, "no series has a value but NaN, from %s on; check the query for a division by 0",
			l.emptySeries[0])
	}
	return l.finish()
}

// wanted marks the columns that have a part.
func (c *columns) wanted() []bool {
	wanted := make([]bool, c.width)
	for _, i := range slices.Concat(c.taken(), c.verdict, c.observer, c.exporter, c.flowID, c.flags, c.packets) {
		wanted[i] = true
	}
	return wanted
}

// probe finds the records in the head of a text: at its top, or else in the first
// array that has any with a source and a destination.
func (r *reader) probe(text *source.Stream) (c *columns, path string, err error) {
	const mostArrays = 20
	paths := []string{""}
	for i := 0; i < min(len(paths), mostArrays); i++ {
		found, w := sample(text, paths[i])
		paths = append(paths, slices.DeleteFunc(w.arrays, func(p string) bool { return slices.Contains(paths, p) })...)
		if len(found.data) > 0 && (c == nil || path == "") {
			c, path = found, paths[i]
		}
		hasChosenSource := r.options.Source != "" && found.named(r.options.Source) != nil
		if len(found.data) > 0 && (namesEnds(found.header) || hasChosenSource) {
			c, path = found, paths[i]
			break
		}
		if w.fault != nil && len(found.data) == 0 && len(paths) == 1 {
			return nil, "", r.jsonError(text, w, w.fault)
		}
	}
	if c == nil || path == "" && find(c.header.cells, "dataresulttype") != nil {
		return nil, "", r.errorAt(nil, 0,
			"the JSON holds no records; give objects with a source, a destination and an amount")
	}
	if fault := find(c.header.cells, "errortype error"); len(fault) == 2 {
		return nil, "", r.errorAt(c.data[0], 0, "this is Prometheus's reply to a query that failed: %s",
			source.Quote(c.data[0].cell(fault[1])))
	}
	// A field may first occur after the head, as the addresses of IPv6 do.
	c.tool = collectorOf(c.header.cells)
	if c.tool != nil {
		for _, key := range c.tool.allTitles() {
			if find(c.header.cells, key) == nil {
				c.header.cells = append(c.header.cells, key)
			}
		}
	}
	c.width = len(c.header.cells)
	return c, path, nil
}

// sample reads the first records at a path, with all their fields.
func sample(text *source.Stream, path string) (*columns, *walker) {
	const records = 1000
	enough, c := errors.New("enough"), &columns{header: new(row)}
	w := newWalker(strings.NewReader(text.Head), text, path)
	err := w.walk(func(record *row) error {
		c.data = append(c.data, &row{cells: slices.Clone(record.cells), spot: record.spot})
		c.header.spot = c.data[0].spot
		if len(c.data) == records {
			return enough
		}
		return nil
	})
	if err != enough {
		w.fault = err
	}
	c.header.cells, c.width, c.isPrometheus = w.titles, len(w.titles), w.hasReadings
	return c, w
}

func (r *reader) jsonError(text *source.Stream, w *walker, err error) error {
	if located, ok := errors.AsType[*source.Error](err); ok {
		return located
	}
	offset, fault := w.explain(err)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return source.Errorf(r.File, text.Spot(offset).Place(),
			"the JSON is cut off; export it again, or remove the last record")
	}
	return source.Errorf(r.File, text.Spot(offset).Place(), "bad JSON: %v; mend or remove this record", fault)
}

// A pieceReader is an io.Reader of a stream. Each token must come within a limit,
// because the decoder holds it whole.
type pieceReader struct {
	next       func() (string, error)
	rest       string
	sinceToken int
}

var errLongToken = fmt.Errorf("a value is over the limit of %d bytes", maxLine)

func (p *pieceReader) Read(buffer []byte) (n int, err error) {
	if p.rest == "" {
		p.rest, err = p.next()
	}
	n = copy(buffer, p.rest)
	p.rest, p.sinceToken = p.rest[n:], p.sinceToken+n
	if p.sinceToken > 2*maxLine {
		return 0, errLongToken
	}
	return n, err
}
