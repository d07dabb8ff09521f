package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A fixOutcome is the audit of a fixed network, with what the fix took.
type fixOutcome struct {
	usage
	Pass        bool       `json:"pass"`
	Least       bool       `json:"least"`
	Price       float64    `json:"price"`
	Peak        float64    `json:"peak_utilization"`
	FailurePeak float64    `json:"failure_peak_utilization"`
	Changes     []struct{} `json:"changes"`
	Links       []struct {
		A string `json:"a"`
		B string `json:"b"`
	} `json:"links"`
}

func (o fixOutcome) hosts() int {
	var names []string
	for _, l := range o.Links {
		names = append(names, l.A, l.B)
	}
	return len(slices.Compact(slices.Sorted(slices.Values(names))))
}

// fixBackbone runs fix, and writes the DOT to a file in the scratch folder.
func (b *bench) fixBackbone(name string, args ...string) (o fixOutcome, fixed string, err error) {
	path := filepath.Join(b.folder, "wan", name)
	fixed = filepath.Join(b.scratch, "fixed.dot")
	var stdout bytes.Buffer
	args = append([]string{"fix", path + ".dot", "--traffic", path + ".csv", "-q", "-Tjson", "-o", "-", "-o", fixed}, args...)
	if o.usage, err = measureTo(&stdout, b.binary, args...); err != nil {
		return o, "", err
	}
	return o, fixed, json.Unmarshal(stdout.Bytes(), &o)
}

// fixMetrics asks for each peak that a greedy search reached, within as many changes.
func (b *bench) fixMetrics() error {
	rows, err := readTSV(filepath.Join(b.folder, "wan", "metrics.tsv"))
	if err != nil {
		return err
	}
	printHeader("lrlrrrrrlrl", "network", "hosts", "survive", "today", "peak asked", "changes allowed", "peak", "changes",
		"least", "seconds", "target")
	for _, row := range rows {
		asked := row.number("peak")
		args := []string{"--change", "metrics", "--max-changes", row["changes"],
			"--max-utilization", fmt.Sprintf("%.6g%%", 100*asked)}
		if row["survive"] != "none" {
			args = append(args, "--survive", row["survive"])
		}
		o, _, err := b.fixBackbone(row["network"], args...)
		if err != nil {
			return err
		}
		peak, seconds := max(o.Peak, o.FailurePeak), 5.0
		if o.hosts() > 50 {
			seconds = 10
		}
		met := peak <= asked && float64(len(o.Changes)) <= row.number("changes") && o.seconds <= seconds
		fmt.Printf("| %s | %d | %s | %.1f%% | %.1f%% | %s | %.1f%% | %d | %s | %.2f | %s |\n",
			row["network"], o.hosts(), row["survive"],
			100*row.number("today"), 100*asked, row["changes"],
			100*peak, len(o.Changes), either(o.Least, "proven", ""), o.seconds, b.verdict(met))
	}
	return nil
}

// fixCables brings every backbone to 80%, with nothing down and with each cable down. A cable whose
// loss would cut hosts off must then be doubled.
func (b *bench) fixCables() error {
	const limit, seconds = 0.8, 30
	files, err := filepath.Glob(filepath.Join(b.folder, "wan", "*.dot"))
	if err != nil {
		return err
	}
	printHeader("llrrrrl", "network", "survive", "cables under fixed metrics", "cables", "metrics", "seconds", "target")
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".dot")
		for _, survive := range []string{"none", "links"} {
			gates := []string{"--max-utilization", fmt.Sprint(100*limit, "%")}
			if survive != "none" {
				gates = append(gates, "--survive", survive)
			}
			alone, _, err := b.fixBackbone(name, append(gates, "--change", "cables")...)
			if err != nil {
				return err
			}
			o, fixed, err := b.fixBackbone(name, gates...)
			if err != nil {
				return err
			}
			traffic := strings.TrimSuffix(file, "dot") + "csv"
			_, failure := measure(b.binary, append([]string{"audit", fixed, "--traffic", traffic}, gates...)...)
			met := o.Pass && failure == nil && o.Price <= alone.Price && o.seconds <= seconds
			fmt.Printf("| %s | %s | %.0f | %.0f | %d | %.2f | %s |\n",
				name, survive, alone.Price, o.Price, len(o.Changes)-int(o.Price), o.seconds, b.verdict(met))
		}
	}
	return nil
}
