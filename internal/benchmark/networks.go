package main

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A target is a row of targets.tsv, with the cost from peer.tsv if it has one.
type target struct {
	network, degree         string
	hosts                   int
	best, simpleBound, peer float64
}

// isBackbone tells the networks that have links today from the data centres.
func (t target) isBackbone() bool { return !strings.HasPrefix(t.network, "dc-") }

// targets returns the rows that a filter accepts.
func (b *bench) targets(accept func(target) bool) (targets []target, err error) {
	rows, err := readTSV(filepath.Join(b.folder, "networks", "targets.tsv"))
	if err != nil {
		return nil, err
	}
	peers, err := readTSV(filepath.Join(b.folder, "networks", "peer.tsv"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, row := range rows {
		t := target{
			network: row["network"], degree: row["max_degree"], hosts: int(row.number("hosts")),
			best: row.number("best_known"), simpleBound: row.number("simple_bound"),
		}
		for _, peer := range peers {
			if peer["network"] == t.network && peer["max_degree"] == t.degree {
				t.peer = peer.number("cost")
			}
		}
		if accept(t) {
			targets = append(targets, t)
		}
	}
	return targets, nil
}

func (b *bench) solveTarget(t target, args ...string) (outcome, error) {
	return b.solve(append(args, filepath.Join(b.folder, "networks", t.network+".dot"), "--max-degree", t.degree)...)
}

// allowance returns how far over the best known cost a plan may be, and how
// long it may take.
func (t target) allowance() (excess, seconds float64) {
	excess = 0.003
	switch {
	case t.hosts > 1000:
		excess = -1e-9
	case !t.isBackbone():
		excess = 0.005
	case t.hosts > 100:
		excess = 0.01
	}
	i, _ := slices.BinarySearch([]int{40, 200, 1000}, t.hosts)
	return excess, []float64{1, 3, 10, 30}[i]
}

// quality compares the default plan of every network with the best known.
func (b *bench) quality() error {
	targets, err := b.targets(func(target) bool { return true })
	if err != nil {
		return err
	}
	printHeader("lrlrrrrrrrl", "network", "hosts", "limit", "cost", "over best known", "under T*", "under peer",
		"bound / cost", "seconds", "MB", "target")
	var backbones, matched int
	var bounds []float64
	for _, t := range targets {
		o, err := b.solveTarget(t)
		if err != nil {
			return err
		}
		excess, seconds := t.allowance()
		met := o.fits(math.MaxInt) && o.Cost <= t.best*(1+excess) && o.seconds <= seconds && o.megabytes <= 500 &&
			o.LowerBound >= t.simpleBound && (t.peer == 0 || o.Cost < t.peer)
		underPeer := ""
		if t.peer > 0 {
			underPeer = fmt.Sprintf("%.2f%%", 100*(1-o.Cost/t.peer))
		}
		fmt.Printf("| %s | %d | %s | %.0f | %+.2f%% | %.1f%% | %s | %s | %.2f | %.0f | %s |\n",
			t.network, t.hosts, t.degree, o.Cost, 100*(o.Cost/t.best-1), 100*(1-o.Cost/o.TStarCost), underPeer,
			o.boundText(), o.seconds, o.megabytes, b.verdict(met))
		if t.isBackbone() {
			backbones++
			if o.Cost <= t.best {
				matched++
			}
			if t.degree == "3" && t.hosts > 22 {
				bounds = append(bounds, o.LowerBound/o.Cost)
			}
		}
	}
	fmt.Printf("\n- Backbone rows at or below the best known cost: %d of %d; target three in four: %s\n",
		matched, backbones, b.verdict(4*matched >= 3*backbones))
	if len(bounds) > 0 {
		fmt.Printf("- Median bound / cost, backbones over 22 hosts with limit 3: %.3f; target 0.88: %s\n",
			median(bounds), b.verdict(median(bounds) >= 0.88))
	}
	return nil
}

// exact times --method exact on the networks that auto is not sure to prove.
func (b *bench) exact() error {
	targets, err := b.targets(func(t target) bool { return t.degree == "3" && 18 < t.hosts && t.hosts <= 24 })
	if err != nil {
		return err
	}
	printHeader("lrrrrl", "network", "hosts", "cost", "seconds", "MB", "target")
	for _, t := range targets {
		o, err := b.solveTarget(t, "--method", "exact")
		if err != nil {
			return err
		}
		met := o.Status == "optimal" && o.Cost <= t.best && o.megabytes <= 2000 &&
			(o.seconds <= 5 || t.hosts > 22 && o.seconds <= 60)
		fmt.Printf("| %s | %d | %.0f | %.1f | %.0f | %s |\n", t.network, t.hosts, o.Cost, o.seconds, o.megabytes, b.verdict(met))
	}
	return nil
}

func hasLinksToday(t target) bool { return t.degree == "current" }

// budgets wants each plan within twice the time of the free one, plus a second.
func (b *bench) budgets() error {
	targets, err := b.targets(hasLinksToday)
	if err != nil {
		return err
	}
	fmt.Print("Cost against the plan without a budget; * is proven.\n\n")
	printHeader("lrrrrrrl", "network", "0 new", "1 new", "2 new", "5 new", "free, seconds", "slowest, seconds", "target")
	for _, t := range targets {
		free, err := b.solveTarget(t)
		if err != nil {
			return err
		}
		cells, slowest, valid := "", 0.0, true
		for _, budget := range []int{0, 1, 2, 5} {
			o, err := b.solveTarget(t, "--max-new-links", strconv.Itoa(budget))
			if err != nil {
				return err
			}
			cells += fmt.Sprintf(" %.3f%s |", o.Cost/free.Cost, either(o.Status == "optimal", "*", ""))
			slowest, valid = max(slowest, o.seconds), valid && o.fits(budget)
		}
		met := valid && slowest <= 2*free.seconds+1
		fmt.Printf("| %s |%s %.2f | %.2f | %s |\n", t.network, cells, free.seconds, slowest, b.verdict(met))
	}
	return nil
}

// audits times what an audit takes beyond the plan that it compares with.
func (b *bench) audits() error {
	targets, err := b.targets(hasLinksToday)
	if err != nil {
		return err
	}
	most, slowest := math.Inf(-1), ""
	for _, t := range targets {
		plan, planErr := b.solveTarget(t)
		audit, auditErr := b.solveTarget(t, "audit")
		if err := errors.Join(planErr, auditErr); err != nil {
			return err
		}
		if extra := audit.seconds - plan.seconds; extra > most {
			most, slowest = extra, t.network
		}
	}
	fmt.Printf("- The most that an audit takes beyond its plan: %.2f s (%s); target under 1 s: %s\n",
		most, slowest, b.verdict(most < 1))
	return nil
}
