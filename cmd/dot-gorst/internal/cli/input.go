package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/source"
)

const stdinName = "<stdin>"

// An input is one graph, with a name for messages.
type input struct {
	*dotio.Document
	name     string
	prefix   string          // of notices: the name, if there are several inputs
	baseline *dotio.Document // nil without --baseline
}

func (in input) blame(err error) error { return fmt.Errorf("%s: %w", in.name, err) }

// readInputs gives up at an interrupt, even while standard input blocks.
func (c *command) readInputs(ctx context.Context) ([]input, error) {
	type outcome struct {
		inputs []input
		err    error
	}
	done := make(chan outcome, 1)
	go func() {
		inputs, err := c.readAll()
		done <- outcome{inputs, err}
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case read := <-done:
		for _, in := range read.inputs {
			for _, notice := range in.Notices {
				c.console.notice(in.prefix + notice)
			}
			for i := 0; in.baseline != nil && i < len(in.baseline.Notices); i++ {
				if notice := in.baseline.Notices[i]; !slices.Contains(in.Notices, notice) {
					c.console.notice("the baseline: " + notice)
				}
			}
		}
		return read.inputs, read.err
	}
}

func (c *command) readAll() (inputs []input, err error) {
	files, options := c.files, c.reading
	if len(files) == 0 {
		files = []string{"-"}
		if stdin, _ := c.stdin.(*os.File); isTerminal(stdin) {
			c.console.notice("reading DOT from the terminal; give a file, or see dot-gorst --help")
		}
	}
	if c.baselineFile == "-" && (c.trafficFile == "-" || slices.Contains(files, "-")) {
		return nil, errors.New("standard input cannot hold the baseline too; give it as a file")
	}
	if c.trafficFile == "-" && slices.Contains(files, "-") {
		return nil, errors.New("standard input cannot hold both the graph and the traffic; give one of them as a file")
	}
	if c.trafficFile != "" && !options.Uniform {
		err = c.open(c.trafficFile, func(r io.Reader, name string) (err error) {
			options.Traffic, err = dotio.ReadTrafficWith(r, name, dotio.TrafficOptions{Amount: options.TrafficAttr, Unit: options.TrafficUnit})
			return err
		})
	}
	for i := 0; i < len(files) && err == nil; i++ {
		err = c.open(files[i], func(r io.Reader, name string) error {
			documents, err := dotio.Read(r, name, options)
			for n, d := range documents {
				in := input{Document: d, name: name}
				if len(documents) > 1 {
					in.name = fmt.Sprintf("%s, graph %d", name, n+1)
				}
				if len(documents) > 1 || len(files) > 1 {
					in.prefix = in.name + ": "
				}
				inputs = append(inputs, in)
			}
			return err
		})
	}
	if err == nil && c.baselineFile != "" {
		err = c.readBaseline(inputs, options)
	}
	if err != nil {
		return nil, err
	}
	return inputs, nil
}

// readBaseline reads the baseline once for each input, with that input's traffic.
// A host that is new since then has none in the baseline.
func (c *command) readBaseline(inputs []input, options dotio.ReadOptions) error {
	return c.open(c.baselineFile, func(r io.Reader, name string) error {
		text, err := io.ReadAll(io.LimitReader(r, source.MaxBytes+1))
		if err != nil {
			return fileError(name, "read", err)
		}
		for i, in := range inputs {
			o := options
			o.SkipUnknown, o.Uniform = true, !in.Source.Measured()
			if o.Traffic == nil {
				o.Traffic = in.Traffic()
			}
			documents, err := dotio.Read(bytes.NewReader(text), name, o)
			if err != nil {
				return err
			}
			if len(documents) != 1 && len(documents) != len(inputs) {
				return fmt.Errorf("%s: the baseline has %d graphs; give one, or one for each that is audited", name, len(documents))
			}
			inputs[i].baseline = documents[i%len(documents)]
		}
		return nil
	})
}

func (c *command) open(path string, read func(r io.Reader, name string) error) error {
	if path == "-" {
		return read(c.stdin, stdinName)
	}
	file, err := os.Open(path)
	if err != nil {
		return fileError(path, "read", err)
	}
	defer file.Close()
	return read(file, path)
}

// fileError names the user's file, not the system call or a temporary file.
func fileError(path, verb string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("%s: cannot %s it: %w", path, verb, err)
}
