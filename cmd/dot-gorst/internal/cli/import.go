package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/inventory"
)

// importSettings say what to import beside the cables.
type importSettings struct{ hostFiles []string }

func (s *settings) importFlags() []flagSpec {
	return []flagSpec{
		{name: "hosts", argument: "FILE", repeats: true, set: list(&s.hostFiles),
			help: "take the hosts' attributes from a table with a column of names"},
		{name: "columns", argument: "PART=NAME,...", repeats: true, set: s.columns.set,
			help: "name the cables' columns or fields: any of a, b, a_port and b_port"},
		{name: "output", short: "o", argument: "FILE", repeats: true, set: list(&s.outputFiles),
			help: "write the DOT to a file, whole or not at all"},
	}
}

func (c *command) importTables(ctx context.Context) error {
	outputs, err := c.outputs()
	if err != nil {
		return err
	}
	for _, o := range outputs {
		if o.format != formatDOT {
			return fmt.Errorf("%s: import writes only DOT; for a picture or a report, pipe it to dot-gorst audit", o.path)
		}
	}
	imported, err := untilInterrupted(ctx, c.readTables)
	if err != nil {
		return err
	}
	for _, notice := range imported.Notices {
		c.console.notice(notice)
	}
	writeDOT := func(w io.Writer) error {
		_, err := w.Write(imported.DOT)
		return err
	}
	if err := c.write(ctx, outputs, []result{{write: map[format]func(io.Writer) error{formatDOT: writeDOT}}}); err != nil {
		return err
	}
	if c.console.terminal {
		c.console.notice(fmt.Sprintf("imported %s, %s and %s", words.Count(imported.Hosts, "host"),
			words.Count(imported.Cables, "cable"), words.Count(imported.Candidates, "candidate")))
	}
	return nil
}

// untilInterrupted gives up at an interrupt, even while standard input blocks.
func untilInterrupted[T any](ctx context.Context, work func() (T, error)) (value T, err error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case <-ctx.Done():
		return value, ctx.Err()
	case o := <-done:
		return o.value, o.err
	}
}

func (c *command) readTables() (*inventory.Result, error) {
	var o inventory.Options
	if err := c.columns.fill(map[string]*string{"a": &o.A, "b": &o.B, "a_port": &o.APort, "b_port": &o.BPort}); err != nil {
		return nil, err
	}
	paths := c.files
	if len(paths) == 0 {
		paths = []string{"-"}
		if stdin, _ := c.stdin.(*os.File); isTerminal(stdin) {
			c.console.notice("reading a table from the terminal; give a file, or see dot-gorst import --help")
		}
	}
	if err := checkStdin(slices.Contains(paths, "-"), c.hostFiles...); err != nil {
		return nil, err
	}
	var files []inventory.File
	for _, path := range slices.Concat(paths, c.hostFiles) {
		if path == "-" {
			files = append(files, inventory.File{Name: stdinName, Reader: c.stdin})
			continue
		}
		file, err := os.Open(path)
		if err != nil {
			return nil, fileError(path, "read", err)
		}
		defer file.Close()
		files = append(files, inventory.File{Name: path, Reader: file})
	}
	o.Hosts = files[len(paths):]
	return inventory.Import(files[:len(paths)], o)
}
