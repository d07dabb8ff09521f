package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"

	"github.com/dot-gorst/dot-gorst/network"
)

// jsonFormat rises only if a field changes its meaning; fields may be added.
const jsonFormat = 1

type endsJSON struct {
	A string `json:"a"`
	B string `json:"b"`
}

// orNull turns a zero value into JSON's null.
func orNull[T string | int | float64](value T) *T {
	if value == *new(T) {
		return nil
	}
	return new(value)
}

// when returns a value, or JSON's null if it is not known.
func when[T string | float64 | int | bool](known bool, value T) *T {
	if !known {
		return nil
	}
	return &value
}

type portsJSON struct {
	APort *string `json:"a_port"`
	BPort *string `json:"b_port"`
}

type usageJSON struct {
	LoadAB      float64  `json:"load_ab"`
	LoadBA      float64  `json:"load_ba"`
	Bandwidth   *float64 `json:"bandwidth"`
	Utilization *float64 `json:"utilization"`
	Time        string   `json:"time,omitempty"`
}

func endsOf(r *network.Ranked, a, b int) endsJSON { return endsJSON{r.Hosts[a].Name, r.Hosts[b].Name} }

// A document is a JSON object being written: its short fields, then its lists
// with an entry on each line. A list of a million is never held in memory.
type document struct {
	out     *bufio.Writer
	encoded bytes.Buffer
	encoder *json.Encoder
	err     error
}

func newDocument[Head planJSON | auditJSON | fixJSON](w io.Writer, head Head) *document {
	d := &document{out: bufio.NewWriterSize(w, 1<<16)}
	d.encoder = json.NewEncoder(&d.encoded)
	d.encoder.SetEscapeHTML(false)
	d.encoder.SetIndent("", "  ")
	d.err = d.encoder.Encode(head)
	d.out.Write(bytes.TrimSuffix(d.encoded.Bytes(), []byte("\n}\n")))
	d.encoder.SetIndent("", "")
	return d
}

type entryJSON interface {
	hostJSON | linkJSON | removedJSON | standbyJSON | unprotectedJSON | stepJSON |
		findingJSON | loadJSON | outcomeJSON | failureJSON | singlePointJSON | suggestionJSON |
		fixChangeJSON | bottleneckJSON
}

// addList asks for the entries in order.
func addList[Entry entryJSON](d *document, name string, count int, entry func(i int) Entry) {
	d.out.WriteString(",\n  \"" + name + "\": [")
	var current Entry
	separator := "\n    "
	for i := range count {
		if d.err != nil {
			return
		}
		d.encoded.Reset()
		current = entry(i)
		d.err = d.encoder.Encode(&current)
		d.out.WriteString(separator)
		separator = ",\n    "
		d.out.Write(bytes.TrimSuffix(d.encoded.Bytes(), []byte("\n")))
	}
	if count > 0 {
		d.out.WriteString("\n  ")
	}
	d.out.WriteString("]")
}

func (d *document) close() error {
	d.out.WriteString("\n}\n")
	return cmp.Or(d.err, d.out.Flush())
}
