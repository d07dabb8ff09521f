package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"
)

// usage is what one run of a program took.
type usage struct{ seconds, megabytes float64 }

func measure(program string, args ...string) (usage, error) { return measureTo(nil, program, args...) }

func measureTo(stdout io.Writer, program string, args ...string) (usage, error) {
	var stderr bytes.Buffer
	command := exec.Command(program, args...)
	command.Stdout, command.Stderr = stdout, &stderr
	start := time.Now()
	// Status 1 is an answer, as from an audit that finds an overload.
	if err := command.Run(); err != nil && (stdout == nil || command.ProcessState.ExitCode() != 1) {
		return usage{}, fmt.Errorf("%s: %w: %s", strings.Join(command.Args, " "), err, &stderr)
	}
	return usage{time.Since(start).Seconds(), peakMegabytes(command.ProcessState)}, nil
}

// fastest returns the best of three runs, which is the least disturbed.
func fastest(program string, args ...string) (best usage, err error) {
	for i := range 3 {
		u, err := measure(program, args...)
		if err != nil {
			return u, err
		}
		if i == 0 || u.seconds < best.seconds {
			best = u
		}
	}
	return best, nil
}

// An outcome is a plan or an audit, with what it took.
type outcome struct {
	usage
	Cost       float64 `json:"cost"`
	TStarCost  float64 `json:"tstar_cost"`
	LowerBound float64 `json:"lower_bound"`
	Status     string  `json:"status"`

	TotalTraffic float64    `json:"total_traffic"`
	Peak         float64    `json:"peak_utilization"`
	FailurePeak  float64    `json:"failure_peak_utilization"`
	Pass         bool       `json:"pass"`
	Misses       []struct{} `json:"misses"`
	Current      struct {
		Links int `json:"links"`
	} `json:"current"`
	Hosts []struct {
		Limit  *int `json:"limit"`
		Degree int  `json:"degree"`
	} `json:"hosts"`
	Links []struct {
		Change string `json:"change"`
	} `json:"links"`
}

func (b *bench) solve(args ...string) (o outcome, err error) {
	var stdout bytes.Buffer
	o.usage, err = measureTo(&stdout, b.binary, append(args, "-q", "-Tjson")...)
	if err != nil {
		return o, err
	}
	return o, json.Unmarshal(stdout.Bytes(), &o)
}

// fits reports whether a plan has a tree's links, within its limits and a budget.
func (o outcome) fits(budget int) bool {
	for _, h := range o.Hosts {
		if h.Limit != nil && h.Degree > *h.Limit {
			return false
		}
	}
	for _, l := range o.Links {
		if l.Change == "added" {
			budget--
		}
	}
	return budget >= 0 && len(o.Links) == len(o.Hosts)-1
}
