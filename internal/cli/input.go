package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio"
)

const stdinName = "<stdin>"

// An input is one graph, with a name for messages.
type input struct {
	*dotio.Document
	name   string
	prefix string // of notices: the name, if there are several inputs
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
	if c.trafficFile == "-" && slices.Contains(files, "-") {
		return nil, errors.New("standard input cannot hold both the graph and the traffic; give one of them as a file")
	}
	if c.trafficFile != "" && !options.Uniform {
		err = c.open(c.trafficFile, func(r io.Reader, name string) (err error) {
			options.Traffic, err = dotio.ReadTraffic(r, name, options.TrafficAttr)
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
	if err != nil {
		return nil, err
	}
	return inputs, nil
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
