package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/report"
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A console is standard error: notices, errors and, on a terminal, progress.
type console struct {
	out             io.Writer
	terminal, quiet bool

	mutex   sync.Mutex
	stage   string
	done    float64
	stop    chan struct{} // nil unless progress is being shown
	stopped sync.WaitGroup
}

func newConsole(out io.Writer) *console {
	file, _ := out.(*os.File)
	return &console{out: out, terminal: isTerminal(file)}
}

// isTerminal takes nil for a stream that is no file.
func isTerminal(file *os.File) bool { return file != nil && term.IsTerminal(int(file.Fd())) }

func (c *console) notice(text string) {
	if !c.quiet {
		fmt.Fprintf(c.out, "dot-gorst: %s\n", report.OneLine(text))
	}
}

func (c *console) error(err error) {
	fmt.Fprintf(c.out, "dot-gorst: %s\n", report.OneLine(err.Error()))
	if located, ok := errors.AsType[*source.Error](err); ok && located.Excerpt() != "" {
		fmt.Fprintln(c.out, located.Excerpt())
	}
}

// progress notes how far a stage has come. A line shows once a run is long.
func (c *console) progress(stage string, done float64) {
	if !c.terminal || c.quiet {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.stage, c.done = stage, done
	if c.stop == nil {
		c.stop = make(chan struct{})
		c.stopped.Go(c.showProgress)
	}
}

func (c *console) showProgress() {
	const width = 76
	start, ticks := time.Now(), time.Tick(time.Second)
	shown := false
	for {
		select {
		case <-ticks:
			c.mutex.Lock()
			onInterrupt := "writes the best tree so far"
			switch c.stage {
			case audit.FailureStage:
				onInterrupt = "stops"
			case fix.Stage:
				onInterrupt = "writes the best so far"
			}
			seconds := time.Since(start).Seconds()
			line := fmt.Sprintf("%s: %.0f%% after %.0f s (Ctrl-C %s)", c.stage, 100*c.done, seconds, onInterrupt)
			c.mutex.Unlock()
			fmt.Fprintf(c.out, "\r%-*s", width, line)
			shown = true
		case <-c.stop:
			if shown {
				fmt.Fprintf(c.out, "\r%*s\r", width+4, "")
			}
			return
		}
	}
}

func (c *console) endProgress() {
	if c.stop != nil {
		close(c.stop)
		c.stopped.Wait()
		c.stop = nil
	}
}
