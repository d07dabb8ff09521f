package main

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
)

// secondsFor is the time that a plan under rates, lengths or delays may take.
func secondsFor(hosts int) float64 {
	if hosts <= 50 {
		return 2
	}
	return 6
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func (o outcome) boundText() string {
	if o.Status == "optimal" {
		return "proven"
	}
	return fmt.Sprintf("%.3f", o.LowerBound/o.Cost)
}

func (b *bench) solveBackbone(name string, args ...string) (outcome, error) {
	path := filepath.Join(b.folder, "wan", name)
	return b.solve(append(args, path+".dot", "--traffic", path+".csv")...)
}

// backbones chooses trees among today's cables.
func (b *bench) backbones() error {
	rows, err := readTSV(filepath.Join(b.folder, "wan", "targets.tsv"))
	if err != nil {
		return err
	}
	printHeader("lrrlrrrrl", "network", "hosts", "loops", "cost", "cap", "over best known", "bound / cost", "seconds", "target")
	const provenLoops = 15
	var bounds []float64
	for _, row := range rows {
		cap := row["max_utilization"]
		o, err := b.solveBackbone(row["network"], "--max-new-links", "0", "--cost", row["cost"], "--max-utilization", cap)
		if err != nil {
			return err
		}
		loops, excess := o.Current.Links-len(o.Links), o.Cost/o.TotalTraffic/row.number("best_known_mean")-1
		met := excess <= 0.005 && len(o.Misses) == 0
		if cap == "unlimited" {
			met = excess <= 0.001 && (loops > provenLoops || o.Status == "optimal")
		}
		if cap == "unlimited" && loops > provenLoops {
			bounds = append(bounds, o.LowerBound/o.Cost)
		}
		met = met && o.fits(0) && o.seconds <= secondsFor(len(o.Hosts))
		fmt.Printf("| %s | %d | %d | %s | %s | %+.2f%% | %s | %.2f | %s |\n",
			row["network"], len(o.Hosts), loops, row["cost"], cap, 100*excess, o.boundText(), o.seconds, b.verdict(met))
	}
	if len(bounds) > 0 {
		fmt.Printf("\n- Median bound / cost, with no cap and over %d loops: %.3f; target 0.93: %s\n",
			provenLoops, median(bounds), b.verdict(median(bounds) >= 0.93))
	}
	return nil
}

// peaks checks the loads of an audit, the time of its failures, and the tree of least peak.
func (b *bench) peaks() error {
	rows, err := readTSV(filepath.Join(b.folder, "wan", "loads.tsv"))
	if err != nil {
		return err
	}
	printHeader("lrlrrrrl", "network", "hosts", "audit's peaks", "failures add, seconds",
		"tree's peak", "over least known", "seconds", "target")
	for _, row := range rows {
		name := row["network"]
		// T* spares these audits the search, whose time would hide that of the failures.
		plain, plainErr := b.solveBackbone(name, "audit", "--method", "tstar")
		cables, cablesErr := b.solveBackbone(name, "audit", "--method", "tstar", "--survive", "links")
		all, allErr := b.solveBackbone(name, "audit", "--method", "tstar", "--survive", "links,hosts")
		tree, treeErr := b.solveBackbone(name, "--max-new-links", "0")
		if err := errors.Join(plainErr, cablesErr, allErr, treeErr); err != nil {
			return err
		}
		const sixDigits = 1e-6
		agree := math.Abs(plain.Peak/row.number("peak")-1) < sixDigits &&
			math.Abs(cables.FailurePeak/row.number("peak_one_cable_down")-1) < sixDigits
		excess, added := tree.Peak/row.number("least_peak_of_a_tree")-1, all.seconds-plain.seconds
		met := agree && added < 1 && (excess <= 0.02 || tree.Peak <= 1) && tree.seconds <= secondsFor(len(tree.Hosts))
		fmt.Printf("| %s | %d | %s | %.2f | %.1f%% | %+.2f%% | %.2f | %s |\n", name, len(tree.Hosts),
			either(agree, "agree", "differ"), added, 100*tree.Peak, 100*excess, tree.seconds, b.verdict(met))
	}
	return nil
}

// meshAudits checks that the text report of a mesh pays for no search for the best tree.
func (b *bench) meshAudits() error {
	printHeader("lrrl", "network", "seconds", "over --method tstar", "target 1.5")
	for _, name := range []string{"geant2009", "rf1755", "rf3257"} {
		path := filepath.Join(b.folder, "wan", name)
		args := []string{"audit", path + ".dot", "--traffic", path + ".csv", "--max-utilization", "unlimited", "-q"}
		own, ownErr := fastest(b.binary, args...)
		unsearched, unsearchedErr := fastest(b.binary, append(args, "--method", "tstar")...)
		if err := errors.Join(ownErr, unsearchedErr); err != nil {
			return err
		}
		ratio := own.seconds / unsearched.seconds
		fmt.Printf("| %s | %.2f | %.2f | %s |\n", name, own.seconds, ratio, b.verdict(ratio <= 1.5))
	}
	return nil
}

// lengths plans the networks whose cost is length.
func (b *bench) lengths() error {
	rows, err := readTSV(filepath.Join(b.folder, "lengths", "targets.tsv"))
	if err != nil {
		return err
	}
	printHeader("lrlrrrl", "network", "hosts", "limit", "over best known", "bound / cost", "seconds", "target")
	const provenHosts = 12
	for _, row := range rows {
		file := filepath.Join(b.folder, "lengths", row["network"]+".dot")
		o, err := b.solve(file, "--cost", "length", "--max-degree", row["max_degree"])
		if err != nil {
			return err
		}
		hosts, excess := len(o.Hosts), o.Cost/row.number("best_known")-1
		met := excess <= 0.001 && (hosts > provenHosts || o.Status == "optimal") &&
			o.LowerBound >= row.number("shortest_paths") && o.seconds <= secondsFor(hosts) && o.fits(math.MaxInt)
		fmt.Printf("| %s | %d | %s | %+.2f%% | %s | %.2f | %s |\n",
			row["network"], hosts, row["max_degree"], 100*excess, o.boundText(), o.seconds, b.verdict(met))
	}
	return nil
}
