package cli

import (
	"bytes"
	"fmt"
	"io"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A baseline is kept as text, because it is read once for each input.
type baseline struct {
	name string
	text []byte
}

// openBaseline returns nil if there is none.
func (c *command) openBaseline() (b *baseline, err error) {
	if c.baselineFile == "" {
		return nil, nil
	}
	err = c.open(c.baselineFile, func(r io.Reader, name string) error {
		text, err := io.ReadAll(io.LimitReader(r, source.MaxBytes+1))
		if err != nil {
			return fileError(name, "read", err)
		}
		b = &baseline{name, text}
		return nil
	})
	return b, err
}

// join gives each input the baseline, with that input's traffic. A host that is new
// since then has none in the baseline.
func (b *baseline) join(inputs []input, options dotio.ReadOptions) error {
	for i, in := range inputs {
		o := options
		o.Earlier, o.Uniform = true, !in.Source.Measured()
		if o.Traffic == nil {
			o.Traffic = in.Traffic()
		}
		documents, err := dotio.Read(bytes.NewReader(b.text), b.name, o)
		if err != nil {
			return err
		}
		if len(documents) != 1 && len(documents) != len(inputs) {
			return fmt.Errorf("%s: the baseline has %d graphs; give one, or one for each that is audited", b.name, len(documents))
		}
		inputs[i].baseline = documents[i%len(documents)]
	}
	return nil
}
