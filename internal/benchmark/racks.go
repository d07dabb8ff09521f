package main

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
)

// racks plans the networks of switches and servers, each with five seeds.
func (b *bench) racks() error {
	rows, err := readTSV(filepath.Join(b.folder, "racks", "targets.tsv"))
	if err != nil {
		return err
	}
	printHeader("lrrrrrrl", "network", "hosts", "five seeds, over best known", "least bound / cost", "seconds",
		"of the earlier release's", "--tradeoff, times as long", "target")
	for _, row := range rows {
		file := filepath.Join(b.folder, "racks", row["network"]+".dot")
		least, most, bound, seconds := math.Inf(1), 0.0, 1.0, []float64{}
		for seed := range 5 {
			o, err := b.solve(file, "--seed", strconv.Itoa(seed))
			if err != nil {
				return err
			}
			least, most = min(least, o.Cost), max(most, o.Cost)
			bound, seconds = min(bound, o.LowerBound/o.Cost), append(seconds, o.seconds)
		}
		earlier, allowed := usage{seconds: row.number("released_seconds")}, 0.5
		if b.earlier != "" {
			earlier, err = fastest(b.earlier, file, "-q", "-Tjson")
			allowed = 1.1
		}
		table, tableErr := b.solve(file, "--tradeoff")
		if err := errors.Join(err, tableErr); err != nil {
			return err
		}
		best, took := row.number("best_known"), median(seconds)
		met := most <= 1.001*best && bound >= 0.94 && table.seconds <= 4*took &&
			(row.number("hosts") < 1000 || took <= allowed*earlier.seconds)
		fmt.Printf("| %s | %s | %+.2f%% to %+.2f%% | %.3f | %.1f | %.2f | %.1f | %s |\n",
			row["network"], row["hosts"], 100*(least/best-1), 100*(most/best-1),
			bound, took, took/earlier.seconds, table.seconds/took, b.verdict(met))
	}
	return nil
}
