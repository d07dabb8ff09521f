package table

import (
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

const maxTreeValues = 10_000_000

// A Value is a part of a JSON text whose keys are data, so that it has no rows as it stands.
// The zero Value is what is missing.
type Value struct {
	Key     string  // empty in an array
	Text    string  // of a string, a number, true or false
	Members []Value // of an object or an array
	IsArray bool
	spot    *source.Spot // of an object
}

// ReadValues reads all the JSON values of a text. Errors are *source.Error.
func ReadValues(text *source.Stream) ([]Value, error) {
	t := treeReader{walker: newWalker(&pieceReader{next: text.Next}, text, "")}
	var top Value
	var err error
	for err == nil && t.PeekKind() != 0 {
		err = t.readInto(&top)
	}
	if err == nil {
		_, err = t.ReadToken()
	}
	if err != io.EOF {
		return nil, jsonFault(text, t.walker, err)
	}
	return top.Members, nil
}

type treeReader struct {
	*walker
	count int
}

// readInto adds the next value to the members of another.
func (t *treeReader) readInto(parent *Value) error {
	if t.count++; t.count > maxTreeValues {
		return source.Errorf(t.text.Name, source.Place{}, "the JSON is over the limit of %d values; split it",
			maxTreeValues)
	}
	kind := t.PeekKind()
	v := Value{Key: t.keep(t.path), IsArray: kind == '['}
	t.path = t.path[:0] // so that the walker's path is one key
	var err error
	if kind == '{' || kind == '[' {
		v.spot = new(t.text.Spot(t.InputOffset()))
		err = t.each(func() error { return t.readInto(&v) })
	} else {
		var text []byte
		text, err = t.scalar()
		v.Text = strings.TrimSpace(t.keep(text))
	}
	parent.Members = append(parent.Members, v)
	return err
}

// Get follows keys from object to object. An array on the way stands for its first member.
func (v Value) Get(keys ...string) Value {
	for _, key := range keys {
		if v.IsArray && len(v.Members) > 0 {
			v = v.Members[0]
		}
		i := slices.IndexFunc(v.Members, func(member Value) bool { return member.Key == key })
		if i < 0 {
			return Value{}
		}
		v = v.Members[i]
	}
	return v
}

// Exists is false for what Get did not find.
func (v Value) Exists() bool { return v.Key != "" || v.spot != nil || v.Text != "" }

// Items returns the members of an array, or else the value alone.
func (v Value) Items() []Value {
	if v.IsArray || !v.Exists() {
		return v.Members
	}
	return []Value{v}
}

// A Field is a cell with its title.
type Field struct{ Title, Text string }

// Fields appends what a value holds outside arrays, each titled by its path after a prefix.
func (v Value) Fields(fields []Field, prefix string) []Field {
	if v.Text != "" {
		return append(fields, Field{prefix, v.Text})
	}
	for _, member := range v.Members {
		if !v.IsArray {
			fields = member.Fields(fields, strings.TrimPrefix(prefix+"."+member.Key, "."))
		}
	}
	return fields
}

// Add appends a row that was found in an object, with a new column for each new title.
func (t *Records) Add(object Value, fields ...Field) error {
	r := &row{cells: make([]string, len(t.Titles))}
	if object.spot != nil {
		r.spot = *object.spot
	}
	if t.columnOf == nil {
		t.columnOf, t.header = map[string]int{}, r
	}
	for _, f := range fields {
		column, known := t.columnOf[f.Title]
		if !known {
			column = len(t.Titles)
			t.columnOf[f.Title], t.Titles, r.cells = column, append(t.Titles, f.Title), append(r.cells, "")
		}
		r.cells[column] = f.Text
	}
	if len(t.Titles) > maxFields {
		return source.Errorf(t.File, r.place(0), "the records are over the limit of %d fields; export fewer", maxFields)
	}
	return t.add(r)
}
