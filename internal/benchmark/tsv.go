package main

import (
	"log"
	"math"
	"os"
	"strconv"
	"strings"
)

// A row of a table has its cells by the names in the header.
type row map[string]string

func readTSV(path string) (rows []row, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	for _, line := range lines[1:] {
		r, cells := row{}, strings.Fields(line)
		for i, name := range strings.Fields(lines[0]) {
			if i < len(cells) {
				r[name] = cells[i]
			}
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// number returns NaN for a cell that holds none, so that its target is missed.
func (r row) number(column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		log.Printf("benchmark: %s: the column %s must hold a number", r["network"], column)
		return math.NaN()
	}
	return x
}
