package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/webpage"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/planner"
)

// writers write a result in each format but SVG and HTML, which are drawn from the DOT.
type writers map[format]func(io.Writer) error

// A result is a plan or an audit of one graph, ready to write.
type result struct {
	write writers
	page  func(context.Context) (webpage.Content, error)

	prefix   string // of messages
	summary  string
	warnings []string
	failed   bool // an audit did not pass, or a plan misses a gate
	unproven bool
}

// options returns the planner's options. Flags win over what a plan stored.
func (c *command) options(in input) (o planner.Options, failureRatio float64, err error) {
	o, failureRatio = c.planning, *cmp.Or(c.failureRatio, &in.FailureRatio)
	o.Progress = c.console.progress
	if c.hasUtilizationGate() && in.Unrated != "" {
		return o, 0, errors.New("--max-utilization cannot be measured: " + in.Unrated)
	}
	if own := in.Network.Currency; own != "" && c.budgetCurrency != "" && own != c.budgetCurrency {
		return o, 0, fmt.Errorf("--max-price is in %s, but the prices are in %s; give all in one currency", c.budgetCurrency, own)
	}
	o.MaxLoad, err = c.loadGate(in)
	if err == nil {
		o.Cost, err = planner.ParseCost(cmp.Or(c.cost, in.Objective), failureRatio)
	}
	return o, failureRatio, err
}

// loadGate returns --max-load in the traffic's unit.
func (c *command) loadGate(in input) (*float64, error) {
	if c.maxLoad == nil {
		return nil, nil
	}
	if !in.Source.Measured() {
		return nil, errors.New("--max-load needs real traffic, and this is only taken to be equal; " +
			"give it in the graph or with --traffic")
	}
	unit := amount.Unit(in.Unit)
	limit, err := unit.Take(*c.maxLoad)
	if err != nil {
		return nil, fmt.Errorf("--max-load is in %s, but the traffic is in %s; give it in the traffic's unit",
			c.maxLoad.Unit, unit)
	}
	return &limit, nil
}

// conclude tells the user what the results mean, and returns errNo if one is a no.
func (c *command) conclude(outputs []output, results []result) (answer error) {
	// A report that is on the terminal already needs no echo.
	stdout, _ := c.stdout.(*os.File)
	isReport := func(o output) bool {
		return o.path == "-" && (o.format == formatText || o.format == formatSTP && c.script.System == "")
	}
	shown := slices.ContainsFunc(outputs, isReport) && isTerminal(stdout)
	for _, r := range results {
		switch {
		case c.verbose:
			r.write[formatText](c.console.out)
		case !shown:
			if c.console.terminal || r.failed {
				c.console.notice(r.summary)
			}
			for _, warning := range r.warnings {
				c.console.notice(r.prefix + warning)
			}
		}
		if r.failed {
			answer = errNo
		}
		if r.unproven && c.requireOptimal {
			why := "the best tree found is not proven optimal; --method exact proves small networks"
			if c.subcommand.is(fixCommand) {
				why = "the change is not proven to be the least that passes"
			}
			c.console.error(errors.New(r.prefix + why))
			answer = errNo
		}
	}
	return answer
}
