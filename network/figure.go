package network

import "math"

// A Figure is a quantity of a link that adds up along a path.
type Figure string

// The figures.
const (
	Length Figure = "length"
	Delay  Figure = "delay"
)

// Bare says which quantities were given as numbers without a unit. They stand
// as they are, and nothing is derived from them or for them.
type Bare struct{ Rates, Lengths, Delays bool }

const (
	earthRadius = 6371008.8 // the mean, in metres
	// fibreDelay is the seconds that light takes through a metre of glass.
	fibreDelay = 5e-9
)

// FigureOf returns a cable's length or delay, and whether it is known. A cable
// with no length takes the great circle between its hosts, and one with no
// delay 5 µs a kilometre.
func (n *Network) FigureOf(c Cable, f Figure) (value float64, known bool) {
	switch {
	case f == Delay && c.Delay != nil:
		return *c.Delay, true
	case f == Delay && n.Bare.Delays:
		return 0, false
	case c.Length != nil && (f == Length || !n.Bare.Lengths):
		value = *c.Length
	case f == Length && n.Bare.Lengths || n.HostFacts == nil:
		return 0, false
	default:
		a, b := n.HostFacts[c.A], n.HostFacts[c.B]
		if a == nil || b == nil || a.Place == nil || b.Place == nil {
			return 0, false
		}
		value = greatCircle(*a.Place, *b.Place)
	}
	if f == Delay {
		value *= fibreDelay
	}
	return value, true
}

// greatCircle uses the haversine formula, which stays accurate at short range.
func greatCircle(a, b Place) float64 {
	const radians = math.Pi / 180
	north, east := math.Sin((b.Lat-a.Lat)*radians/2), math.Sin((b.Lon-a.Lon)*radians/2)
	haversine := north*north + math.Cos(a.Lat*radians)*math.Cos(b.Lat*radians)*east*east
	return 2 * earthRadius * math.Asin(math.Sqrt(min(haversine, 1)))
}
