// Package cli is the dot-gorst command: its flags, and the wiring from input
// through planning or auditing to output.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"syscall"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/planner"
)

// The exit statuses.
const (
	exitDone        = 0
	exitNo          = 1
	exitTrouble     = 2
	exitInterrupted = 130
)

// These end a run whose results were written, and of which all has been said.
var (
	errNo         = errors.New("the answer is no")
	errIncomplete = errors.New("an output is missing")
)

// A command is one run of the program.
type command struct {
	*settings
	stdin   io.Reader
	stdout  io.Writer
	console *console
	bridged bool // an output holds the settings of spanning tree
}

// Main runs the command and returns its exit status. The first interrupt ends
// the search early, and a second ends the program.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	// A large network is mostly flat arrays, which are cheap to collect around:
	// collecting sooner saves a fifth of the memory and no time is lost.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(30)
	}
	signal.Ignore(syscall.SIGPIPE) // a closed pipe then shows as an error, which is dropped
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	context.AfterFunc(ctx, stop)
	return run(ctx, args, stdin, stdout, stderr)
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := &command{stdin: stdin, stdout: stdout, console: newConsole(stderr)}
	var err error
	c.settings, err = parseArgs(args)
	if err == nil {
		c.console.quiet = c.quiet
		err = c.run(ctx)
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted before there was a result")
	}
	if err != nil && err != errNo && err != errIncomplete {
		c.console.error(err)
	}
	_, conflict := errors.AsType[*constraints.Conflict](err)
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case err == nil:
		return exitDone
	case err == errNo || conflict || errors.Is(err, planner.ErrNotFound):
		return exitNo
	}
	return exitTrouble
}

func (c *command) run(ctx context.Context) error {
	if text := c.manual(); text != "" {
		_, err := io.WriteString(c.stdout, text)
		return stdoutError(err)
	}
	return c.subcommand.run(c, ctx)
}

// solveEach reads the graphs, solves each, and writes the results.
func (c *command) solveEach(ctx context.Context, solve func(context.Context, input) (result, error)) error {
	outputs, err := c.outputs()
	if err != nil {
		return err
	}
	inputs, err := c.readInputs(ctx)
	if err == nil {
		err = c.checkRoot(inputs)
	}
	if err != nil {
		return err
	}
	undrawable := c.checkDrawable(outputs, inputs)
	if undrawable != nil {
		outputs = slices.DeleteFunc(outputs, isDrawn)
		if !c.audit || len(outputs) == 0 {
			return undrawable
		}
		c.console.error(fmt.Errorf("%w (the other outputs are still written)", undrawable))
	}
	// Nothing is written until every graph has a result: an output may be the input.
	var results []result
	for _, in := range inputs {
		r, err := solve(ctx, in)
		c.console.endProgress()
		if err != nil {
			return in.blame(err)
		}
		results = append(results, r)
	}
	if err := c.write(context.WithoutCancel(ctx), outputs, results); err != nil {
		return err
	}
	answer := c.conclude(outputs, results)
	if undrawable != nil {
		return errIncomplete
	}
	return answer
}
