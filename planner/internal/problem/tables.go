package problem

// NewMatrix returns zeros, in rows that share one allocation.
func NewMatrix(rows, columns int) [][]float64 {
	cells, m := make([]float64, rows*columns), make([][]float64, rows)
	for i := range m {
		m[i] = cells[i*columns:][:columns:columns]
	}
	return m
}

// SubsetSums fills in the sum of each subset of the values, at the index that has
// a bit for each member. sums must have room for all.
func SubsetSums(sums, values []float64) {
	sums[0] = 0
	for i, value := range values {
		with := sums[1<<i : 2<<i]
		for set, sum := range sums[:len(with)] {
			with[set] = sum + value
		}
	}
}
