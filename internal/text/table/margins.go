package table

import (
	"math"
	"slices"
)

// findMargins looks for names whose amounts are the sums of all the others', as in
// the last row and column of a pivot table. So many sums must agree that it can
// hardly be chance, and a list needs both margins.
func (t *Table) findMargins(isMatrix bool) {
	column, columnSums := t.marginOf(func(f Flow) (own, other int32) { return f.To, f.From })
	row, rowSums := t.marginOf(func(f Flow) (own, other int32) { return f.From, f.To })
	hasBoth := column >= 0 && row >= 0
	if !(hasBoth && column == row) && (columnSums+rowSums < 2 || !hasBoth && !isMatrix) {
		return
	}
	for _, name := range slices.Compact([]int32{column, row}) {
		hasOwnTraffic := func(f Flow) bool {
			return f.Amount > 0 && (f.From == name && name != row || f.To == name && name != column)
		}
		if name >= 0 && !slices.ContainsFunc(t.Flows, hasOwnTraffic) {
			t.Margins = append(t.Margins, name)
		}
	}
}

// marginOf returns the name that has, with every other, as much as all the rest do,
// or −1. It also counts those sums that have several parts.
func (t *Table) marginOf(ends func(Flow) (own, other int32)) (name int32, sums int) {
	const rounding = 1e-3 // of numbers as a spreadsheet shows them
	if len(t.Flows) == 0 {
		return -1, 0
	}
	totals := make([]float64, len(t.Names))
	for _, f := range t.Flows {
		own, _ := ends(f)
		totals[own] += f.Amount
	}
	for _, f := range t.Flows { // of equals, a margin comes last
		if own, _ := ends(f); totals[own] >= totals[name] {
			name = own
		}
	}
	stated, added, parts := make([]float64, len(totals)), make([]float64, len(totals)), make([]int, len(totals))
	for _, f := range t.Flows {
		if own, other := ends(f); own == name {
			stated[other] += f.Amount
		} else if f.Amount > 0 {
			added[other] += f.Amount
			parts[other]++
		}
	}
	for other := range stated {
		if math.Abs(stated[other]-added[other]) > rounding*stated[other] || totals[name] == 0 {
			return -1, 0
		}
		if parts[other] > 1 {
			sums++
		}
	}
	return name, sums
}
