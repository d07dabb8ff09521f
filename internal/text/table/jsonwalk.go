package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// Limits on one record of JSON.
const (
	maxDepth   = 32
	maxFields  = 1000
	maxReading = 1_000_000 // of one Prometheus series
)

// A walker turns the objects at one path of a JSON text into rows. A nested field's
// title is its path, joined by points.
type walker struct {
	*jsontext.Decoder
	in       io.Reader
	text     *source.Stream
	records  string // the path of their array; empty if they are at the top
	areLists bool   // the records are arrays of cells, in one at the top
	take     func(*row) error

	titles []string
	// wanted says which titles to fill in. If it is nil, new fields get titles.
	wanted   []bool
	columnOf map[string]int // by path; −1 if it is not wanted
	arrays   []string       // the paths of arrays of objects that were passed over
	fault    error
	// hasReadings means that some record was a Prometheus series.
	hasReadings bool

	path     []byte
	record   row
	texts    strings.Builder // of many cells, which spares each its allocation
	readings [][2]string     // the times and values of a Prometheus series
}

func newWalker(in io.Reader, text *source.Stream, records string) *walker {
	return &walker{
		Decoder: jsontext.NewDecoder(in, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)),
		in:      in, text: text, records: records, columnOf: map[string]int{},
		areLists: pattern(`^\s*\[\s*\[\s*"`).MatchString(text.Head),
	}
}

// walk reads one value after another, so JSON lines too.
func (w *walker) walk(take func(*row) error) (err error) {
	w.take = take
	for err == nil {
		if w.PeekKind() == 0 {
			_, err = w.ReadToken()
			break
		}
		err = w.seek()
	}
	if err == io.EOF {
		return nil
	}
	return err
}

// explain returns where an error of walk lies, and its gist.
func (w *walker) explain(err error) (offset int64, gist error) {
	if fault, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return fault.ByteOffset, fault.Err
	}
	if errors.Is(err, errLongToken) {
		err = errLongToken
	}
	return w.InputOffset(), err
}

// each reads an array or an object. visit reads one value, with the path set to it.
func (w *walker) each(visit func() error) error {
	opening, err := w.ReadToken()
	if w.StackDepth() > maxDepth {
		return fmt.Errorf("it is nested deeper than the limit of %d levels", maxDepth)
	}
	isObject, outer := opening.Kind() == '{', len(w.path)
	closing := jsontext.Kind(']')
	if isObject {
		closing = '}'
	}
	for err == nil && w.PeekKind() != closing {
		if isObject {
			err = w.enterField(outer)
		}
		if err == nil {
			err = visit()
		}
	}
	w.path = w.path[:outer]
	if err == nil {
		_, err = w.ReadToken()
	}
	return err
}

func (w *walker) enterField(outer int) error {
	name, err := w.scalar()
	w.path = w.path[:outer]
	if outer > 0 {
		w.path = append(w.path, '.')
	}
	w.path = append(w.path, name...)
	return err
}

// scalar returns the text of a value that holds no others, good until the next is read.
func (w *walker) scalar() ([]byte, error) {
	raw, err := w.ReadValue()
	if pieces, ok := w.in.(*pieceReader); ok {
		pieces.sinceToken = 0
	}
	switch {
	case err != nil || raw[0] == 'n':
		return nil, err
	case raw[0] != '"':
		return raw, nil
	case bytes.IndexByte(raw, '\\') < 0:
		return raw[1 : len(raw)-1], nil
	}
	text, _ := jsontext.AppendUnquote(nil, raw) // it has been checked
	return text, nil
}

// seek looks for records in a value.
func (w *walker) seek() error {
	switch kind := w.PeekKind(); {
	case kind == '{' && string(w.path) == w.records:
		return w.readRecord()
	case kind == '[' && w.areLists && w.StackDepth() == 1:
		return w.readRecord()
	case kind == '{' || kind == '[':
		return w.each(w.seek)
	}
	_, err := w.scalar()
	return err
}

func (w *walker) readRecord() error {
	outer, isList := w.path, w.PeekKind() == '['
	w.path, w.readings = outer[len(outer):], w.readings[:0]
	w.record.cells = append(w.record.cells[:0], make([]string, len(w.titles))...)
	w.record.spot = w.text.Spot(w.InputOffset() + int64(max(bytes.IndexByte(w.UnreadBuffer(), byte(w.PeekKind())), 0)))
	place := 0
	err := w.each(func() error {
		if isList {
			place++
			w.path = fmt.Append(w.path[:0], place)
		}
		return w.readField()
	})
	w.path = outer
	if err != nil {
		return err
	}
	if len(w.readings) == 0 {
		return w.take(&w.record)
	}
	// NaN is no value. A series that has nothing else gives one row, so that it can be named.
	isNaN := func(reading [2]string) bool { return reading[1] == "NaN" }
	readings := w.readings[:1]
	if slices.ContainsFunc(w.readings, func(reading [2]string) bool { return !isNaN(reading) }) {
		readings = slices.DeleteFunc(w.readings, isNaN)
	}
	w.hasReadings = true
	for _, reading := range readings {
		w.set([]byte("time"), reading[0])
		w.set([]byte("value"), reading[1])
		if err := w.take(&w.record); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) readField() error {
	switch kind := w.PeekKind(); {
	case kind == '{':
		return w.each(w.readField)
	case kind == '[' && string(w.path) == "value":
		return w.readReading()
	case kind == '[' && string(w.path) == "values":
		return w.each(w.readReading)
	case kind == '[':
		return w.each(w.passOver)
	}
	text, err := w.scalar()
	if column := w.column(w.path); column >= 0 {
		w.record.cells[column] = w.keep(bytes.TrimSpace(text))
	}
	return err
}

func (w *walker) keep(text []byte) string {
	const room = 16 << 10
	if w.texts.Cap()-w.texts.Len() < len(text) {
		w.texts.Reset()
		w.texts.Grow(room)
	}
	start := w.texts.Len()
	w.texts.Write(text)
	return w.texts.String()[start:]
}

func (w *walker) passOver() error {
	kind := w.PeekKind()
	if kind != '{' && kind != '[' {
		_, err := w.scalar()
		return err
	}
	isSurvey := w.wanted == nil && w.records == ""
	if isSurvey && kind == '{' && len(w.arrays) < maxFields && !slices.Contains(w.arrays, string(w.path)) {
		w.arrays = append(w.arrays, string(w.path))
	}
	return w.each(w.passOver)
}

// readReading reads Prometheus's [time, "value"].
func (w *walker) readReading() error {
	if w.PeekKind() != '[' {
		return w.passOver()
	}
	var parts []string
	err := w.each(func() error {
		if len(parts) > 2 || w.PeekKind() == '[' || w.PeekKind() == '{' {
			return w.passOver()
		}
		text, err := w.scalar()
		parts = append(parts, string(text))
		return err
	})
	if len(parts) == 2 {
		w.readings = append(w.readings, [2]string(parts))
	}
	if len(w.readings) > maxReading {
		return fmt.Errorf("a series is over the limit of %d values", maxReading)
	}
	return err
}

// column returns −1 for a field that is not wanted.
func (w *walker) column(path []byte) int {
	column, known := w.columnOf[string(path)]
	if known {
		return column
	}
	title := string(bytes.TrimPrefix(path, []byte("metric.")))
	column = slices.Index(w.titles, title)
	switch {
	case column >= 0:
	case w.wanted == nil && len(w.titles) < maxFields:
		column, w.titles, w.record.cells = len(w.titles), append(w.titles, title), append(w.record.cells, "")
	default:
		column = slices.Index(w.titles, TitleKey(unwrapped(title)))
	}
	if column >= 0 && w.wanted != nil && !w.wanted[column] {
		column = -1
	}
	if len(w.columnOf) < 2*maxFields {
		w.columnOf[string(path)] = column
	}
	return column
}

func (w *walker) set(path []byte, text string) {
	if column := w.column(path); column >= 0 {
		w.record.cells[column] = text
	}
}
