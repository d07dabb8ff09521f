package dotio

import (
	"cmp"
	"fmt"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
)

// Grow scales the document's traffic: 0.3 adds 30%, and −0.5 halves it. The Write
// methods still store the traffic as it was given, so that the same growth gives
// the same result when their output is read again.
func (d *Document) Grow(growth float64) error {
	if !(growth > -1) || math.IsInf(growth, 1) {
		return fmt.Errorf("the growth is %v; it must be a number above -1", growth)
	}
	if growth == 0 {
		return nil
	}
	d.Network.Traffic = d.Network.Traffic.Scaled(1 + growth)
	d.reading.GrownBy = cmp.Or(d.reading.GrownBy, 1) * (1 + growth)
	direction := "more"
	if growth < 0 {
		direction = "less"
	}
	warning := fmt.Sprintf("all figures are for %s %s traffic than was given (--growth)",
		words.ExactPercent(math.Abs(growth)), direction)
	d.Notices, d.Warnings = append(d.Notices, warning), append(d.Warnings, warning)
	return nil
}
