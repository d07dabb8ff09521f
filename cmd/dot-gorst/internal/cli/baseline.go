package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A baseline is kept as text, because it is read once for each input.
type baseline struct {
	name    string
	text    []byte
	traffic *dotio.Traffic // nil without --baseline-traffic
}

// openBaseline returns nil if there is none.
func (c *command) openBaseline() (b *baseline, err error) {
	if c.baselineFile == "" && c.baselineTrafficFile != "" {
		return nil, errors.New("--baseline-traffic needs --baseline; if only the traffic has changed, give the same graph")
	}
	if c.baselineFile == "" {
		return nil, nil
	}
	err = c.open(c.baselineFile, func(r io.Reader, name string) error {
		text, err := io.ReadAll(io.LimitReader(r, source.MaxBytes+1))
		if err != nil {
			return fileError(name, "read", err)
		}
		b = &baseline{name: name, text: text}
		return nil
	})
	if err == nil && c.baselineTrafficFile != "" {
		b.traffic, err = c.readBaselineTraffic(b)
	}
	return b, err
}

// readBaselineTraffic reads --baseline-traffic under the same flags as --traffic.
func (c *command) readBaselineTraffic(b *baseline) (*dotio.Traffic, error) {
	if c.reading.Uniform {
		return nil, errors.New("--uniform replaces all traffic, so --baseline-traffic would have no effect; drop one of them")
	}
	earlier := command{settings: new(*c.settings), stdin: c.stdin, console: c.console}
	earlier.trafficFile = c.baselineTrafficFile
	return earlier.readTraffic(nil, b)
}

// join gives each input the baseline, with its own traffic or else that input's. A host
// that is new since then has none in the baseline.
func (b *baseline) join(inputs []input, options dotio.ReadOptions) error {
	options.Earlier = true
	for i, in := range inputs {
		o := options
		o.Traffic, o.Uniform = cmp.Or(b.traffic, options.Traffic), b.traffic == nil && !in.Source.Measured()
		isFromGraph := o.Traffic == nil
		if isFromGraph {
			o.Traffic = in.Traffic()
		}
		document, err := b.read(o, i, len(inputs))
		if err != nil {
			return err
		}
		// What the input dropped says nothing of the baseline, which is read again for its own figure.
		if isFromGraph && in.Network.Traffic.Dropped > 0 {
			if own, err := b.read(options, i, len(inputs)); err == nil {
				document.Network.Traffic.Dropped = own.Network.Traffic.Dropped
			}
		}
		inputs[i].baseline = document
	}
	return nil
}

// read returns the graph for one of so many inputs.
func (b *baseline) read(o dotio.ReadOptions, input, inputs int) (*dotio.Document, error) {
	documents, err := dotio.Read(bytes.NewReader(b.text), b.name, o)
	if err != nil {
		return nil, err
	}
	if len(documents) != 1 && len(documents) != inputs {
		return nil, fmt.Errorf("%s: the baseline has %d graphs; give one, or one for each that is audited",
			b.name, len(documents))
	}
	return documents[input%len(documents)], nil
}
