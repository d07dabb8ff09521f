// Package cli is the dot-gorst command: its flags, and the wiring from input
// through planning or auditing to output.
package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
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

// errNo is an answer of no whose result was written all the same.
var errNo = errors.New("the answer is no")

// A command is one run of the program.
type command struct {
	*settings
	stdin   io.Reader
	stdout  io.Writer
	console *console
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
	if c.settings, err = parseArgs(args); err == nil {
		c.console.quiet = c.quiet
		err = c.run(ctx)
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted before there was a result")
	}
	if err != nil && err != errNo {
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
	outputs, err := c.outputs()
	if err != nil {
		return err
	}
	inputs, err := c.readInputs(ctx)
	if err != nil {
		return err
	}
	if err := checkDrawable(outputs, inputs); err != nil {
		return err
	}
	// Nothing is written until every graph has a result: an output may be the input.
	var results []result
	for _, in := range inputs {
		solve := c.plan
		if c.audit {
			solve = c.auditOf
		}
		r, err := solve(ctx, in)
		if c.console.endProgress(); err != nil {
			return in.blame(err)
		}
		results = append(results, r)
	}
	if err := c.write(context.WithoutCancel(ctx), outputs, results); err != nil {
		return err
	}
	return c.conclude(outputs, results)
}
