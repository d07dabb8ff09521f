package cli

import (
	"errors"
	"strconv"
	"strings"
)

func (s *settings) setGrowth(value string) error {
	const mostPercent = 1e9 // which keeps the sums of any real traffic finite
	number, hasSign := strings.CutSuffix(strings.TrimSpace(value), "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	switch {
	case err != nil || !(-100 < percent && percent <= mostPercent):
		return errors.New("write a percentage above -100%, such as 30%")
	case !hasSign && percent != 0 && -1 <= percent && percent <= 2:
		return errors.New("that could be a ratio or a percentage; write it with a % sign, such as 100% for twice the traffic")
	}
	s.growth = percent / 100
	return nil
}

// grow applies --growth to the inputs and their baselines.
func (c *command) grow(inputs []input) error {
	if c.growth == 0 {
		return nil
	}
	for _, in := range inputs {
		if !in.Source.Measured() {
			return in.blame(errors.New(
				"--growth needs real traffic, and this is only taken to be equal; give it in the graph or with --traffic"))
		}
		err := in.Grow(c.growth)
		if err == nil && in.baseline != nil {
			err = in.baseline.Grow(c.growth)
		}
		if err != nil {
			return in.blame(err)
		}
	}
	return nil
}
