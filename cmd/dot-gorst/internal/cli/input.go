package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio"
)

const stdinName = "<stdin>"

// An input is one graph, with a name for messages.
type input struct {
	*dotio.Document
	name     string
	prefix   string            // of notices: the name, if there are several inputs
	baseline *dotio.Document   // nil without --baseline
	reading  dotio.ReadOptions // that it was read with
}

func (in input) blame(err error) error { return fmt.Errorf("%s: %w", in.name, err) }

// readInputs gives up at an interrupt, even while standard input blocks.
func (c *command) readInputs(ctx context.Context) ([]input, error) {
	inputs, err := untilInterrupted(ctx, c.readAll)
	if slices.ContainsFunc(inputs, input.hasManyPairs) {
		runtime.GC() // so that planning reuses the memory of the edges or rows that gave them
	}
	for _, in := range inputs {
		for _, notice := range in.Notices {
			c.console.notice(in.prefix + notice)
		}
		if in.baseline == nil {
			continue
		}
		for _, notice := range in.baseline.Notices {
			if !slices.Contains(in.Notices, notice) {
				c.console.notice("the baseline: " + notice)
			}
		}
	}
	return inputs, err
}

// checkStdin refuses to read standard input twice: for the main input if isTaken, and for any other file.
func checkStdin(isTaken bool, others ...string) error {
	for _, path := range others {
		if path == "-" && isTaken {
			return errors.New("standard input cannot hold two of the inputs; give one of them as a file")
		}
		isTaken = isTaken || path == "-"
	}
	return nil
}

func (in input) hasManyPairs() bool { return len(in.Network.Traffic.Pairs) > 100_000 }

func (c *command) readAll() (inputs []input, err error) {
	files, options := c.files, c.reading
	if len(files) == 0 {
		files = []string{"-"}
		if stdin, _ := c.stdin.(*os.File); isTerminal(stdin) {
			c.console.notice("reading DOT from the terminal; give a file, or see dot-gorst --help")
		}
	}
	err = checkStdin(slices.Contains(files, "-"), c.trafficFile, c.countersFile, c.baselineFile, c.baselineTrafficFile)
	if err != nil {
		return nil, err
	}
	graphs := make([]parsed, len(files))
	for i, path := range files {
		err := c.open(path, func(r io.Reader, name string) (err error) {
			graphs[i].name = name
			graphs[i].File, err = dotio.Parse(r, name, options)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	baseline, err := c.openBaseline()
	if err == nil {
		options.Counters, err = c.readCounters(baseline)
	}
	if err == nil {
		options.Traffic, err = c.readTraffic(graphs, baseline)
	}
	for i := range graphs {
		if err != nil {
			break
		}
		var documents []*dotio.Document
		documents, err = graphs[i].Read(options)
		inputs = append(inputs, inputsOf(documents, graphs[i].name, len(files) > 1)...)
	}
	for i := range inputs {
		inputs[i].reading = options
	}
	if err == nil && baseline != nil {
		err = baseline.join(inputs, options)
	}
	if err == nil {
		err = c.grow(inputs)
	}
	if err != nil {
		return nil, err
	}
	return inputs, nil
}

// A parsed file waits for its traffic.
type parsed struct {
	*dotio.File
	name string
}

func inputsOf(documents []*dotio.Document, file string, amongOthers bool) (inputs []input) {
	for n, d := range documents {
		in := input{Document: d, name: file}
		if len(documents) > 1 {
			in.name = fmt.Sprintf("%s, graph %d", file, n+1)
		}
		if len(documents) > 1 || amongOthers {
			in.prefix = in.name + ": "
		}
		inputs = append(inputs, in)
	}
	return inputs
}

// readTraffic returns nil if the graphs are to keep their own.
func (c *command) readTraffic(graphs []parsed, earlier *baseline) (traffic *dotio.Traffic, err error) {
	if c.trafficOptions.Every > 0 && c.trafficFile == "" {
		return nil, errors.New("--every makes a series of flow records; give them with --traffic")
	}
	if c.trafficFile == "" || c.reading.Uniform {
		return nil, nil
	}
	o := c.trafficOptions
	parts := map[string]*string{"src": &o.Source, "dst": &o.Destination, "amount": &o.Amount,
		"reverse": &o.Reverse, "time": &o.Time}
	if err := c.columns.fill(parts); err != nil {
		return nil, err
	}
	o.Amount, o.Unit = cmp.Or(o.Amount, c.reading.TrafficAttr), c.reading.TrafficUnit
	for _, g := range graphs {
		o.For = append(o.For, g.File)
	}
	if earlier != nil {
		file, err := dotio.Parse(bytes.NewReader(earlier.text), earlier.name, c.reading)
		if err != nil {
			return nil, err
		}
		o.For = append(o.For, file)
	}
	err = c.open(c.trafficFile, func(r io.Reader, name string) (err error) {
		traffic, err = dotio.ReadTrafficWith(r, name, o)
		return err
	})
	return traffic, err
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
