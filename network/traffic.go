package network

// A Demand is end-to-end traffic between two hosts, both directions together.
type Demand struct {
	A, B   int
	Amount float64
}

// Traffic is given per pair or per host, not both.
type Traffic struct {
	// Pairs lists the pairs that have traffic. Repeats add up.
	Pairs []Demand
	// Forward is parallel to Pairs: how much of each Amount flows from A to B.
	// If it is nil, and for Volumes, half flows each way.
	Forward []float64
	// Volumes has an entry p for each host. The traffic between v and u is
	// then p(v)·p(u)/Σp.
	Volumes []float64

	// Series, if not nil, is the traffic over time, of which Pairs is the mean.
	// Costs and loads go by that mean, and utilisation by the series.
	Series *Series

	// RateFactor turns an amount into the unit of the cables' rates; 0 means 1.
	RateFactor float64
	// Unrated means that the amounts cannot be compared with those rates, so
	// that no utilisation is judged.
	Unrated bool
	// Dropped is the traffic that was left out, because its hosts are ignored or unknown.
	Dropped float64
	// Estimated means that the amounts were inferred, as from port counters, and not measured.
	Estimated bool
}

// A Series is snapshots of traffic.
type Series struct {
	Times []string // a name for each snapshot
	Flows []Flow   // repeats add up
	// Percentile, above 0 and up to 100, is that at which each link is judged, by
	// nearest rank. With 0 it is judged at its peak.
	Percentile float64
}

// A Flow is what one host sends to another in each snapshot.
type Flow struct {
	From, To int
	Amounts  []float64
}

// Uniform returns traffic of 1 between every two of n hosts.
func Uniform(n int) Traffic {
	volumes := make([]float64, n)
	for v := range volumes {
		volumes[v] = float64(n)
	}
	return Traffic{Volumes: volumes}
}

// Directions returns how much of pair i flows from its A to its B, and back.
func (t *Traffic) Directions(i int) (forward, back float64) {
	amount := t.Pairs[i].Amount
	if t.Forward == nil {
		return amount / 2, amount / 2
	}
	return t.Forward[i], amount - t.Forward[i]
}
