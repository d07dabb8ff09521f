// Package palette holds the colours of utilisation, which pictures and the page share.
package palette

// A Band is a range of utilisation.
type Band struct {
	Color, Name string
	upTo        float64
}

// Bands each are darker than the last, so that they read in grey too. Blue against brown
// and red holds for every common kind of colour blindness.
var Bands = []Band{
	{"#8fc1e3", "up to 50%", 0.5}, {"#3585c0", "to 80%", 0.8}, {"#b35c00", "to 100%", 1}, {"#9c0014", "over 100%", 0},
}

// BandOf returns the band of a utilisation. The rounding of a long sum does not take it to the next.
func BandOf(utilization float64) Band {
	const rounding = 1e-9
	last := len(Bands) - 1
	for _, b := range Bands[:last] {
		if utilization <= b.upTo*(1+rounding) {
			return b
		}
	}
	return Bands[last]
}
