package network

import (
	"math"
	"testing"
)

func TestGreatCircle(t *testing.T) {
	const degree = 111_195 // metres, on a sphere of the earth's mean radius
	for _, c := range []struct {
		a, b    Place
		degrees float64
	}{
		{Place{0, 0}, Place{90, 0}, 90},
		{Place{0, 179.5}, Place{0, -179.5}, 1},
		{Place{60, 0}, Place{60, 180}, 60},
		{Place{45, 7}, Place{45.00001, 7}, 0.00001},
		{Place{10, 20}, Place{-10, -160}, 180},
	} {
		if got := greatCircle(c.a, c.b); math.Abs(got/(c.degrees*degree)-1) > 1e-5 {
			t.Errorf("%v to %v is %v m, want %v", c.a, c.b, got, c.degrees*degree)
		}
	}
}
