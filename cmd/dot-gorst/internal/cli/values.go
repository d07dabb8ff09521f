package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Each function here reads a flag's value. Its error says what to write instead.

func toggle(target *bool) func(string) error {
	return func(value string) (err error) {
		*target, err = strconv.ParseBool(value)
		if err != nil {
			return errors.New("this flag takes no value")
		}
		return nil
	}
}

// optionalToggle leaves its target nil unless the flag is given.
func optionalToggle(target **bool) func(string) error {
	return func(value string) error {
		*target = new(bool)
		if toggle(*target)(value) != nil {
			return errors.New("write true or false")
		}
		return nil
	}
}

var errEmpty = errors.New("give it a value")

func text(target *string) func(string) error {
	return func(value string) error {
		*target = value
		if value == "" {
			return errEmpty
		}
		return nil
	}
}

func list(target *[]string) func(string) error {
	return func(value string) error {
		*target = append(*target, "")
		return text(&(*target)[len(*target)-1])(value)
	}
}

func attribute(target *map[string]string) func(string) error {
	return func(pair string) error {
		name, value, hasValue := strings.Cut(pair, "=")
		if name == "" {
			return errors.New("write NAME=VALUE")
		}
		if !hasValue {
			value = "true"
		}
		if *target == nil {
			*target = map[string]string{}
		}
		(*target)[name] = strings.ToValidUTF8(value, "\ufffd")
		return nil
	}
}

func oneOf[T ~string](target *T, choices ...T) func(string) error {
	return func(value string) error {
		*target = T(value)
		if !slices.Contains(choices, *target) {
			return fmt.Errorf("choose one of %s", strings.ReplaceAll(strings.Trim(fmt.Sprint(choices), "[]"), " ", ", "))
		}
		return nil
	}
}

func wholeNumber(target **int) func(string) error {
	return func(value string) error {
		n, err := strconv.Atoi(value)
		*target = &n
		if err != nil || n < 0 {
			return errors.New("write a whole number from 0")
		}
		return nil
	}
}

func (s *settings) setMaxDegree(value string) (err error) {
	switch degree := &s.reading.MaxDegree; value {
	case "current":
		*degree = dotio.DegreeCurrent
	case "unlimited":
		*degree = dotio.DegreeUnlimited
	default:
		*degree, err = strconv.Atoi(value)
		if err != nil || *degree < 1 {
			return errors.New("write a whole number from 1, current or unlimited")
		}
		*degree = min(*degree, math.MaxInt32)
	}
	return nil
}

func (s *settings) setCost(value string) error {
	s.cost = value
	if _, err := planner.ParseCost(value, 1); err != nil {
		_, remedy, _ := strings.Cut(err.Error(), strconv.Quote(value)+": ")
		return errors.New(remedy)
	}
	return nil
}

func (s *settings) setFailureRatio(value string) error {
	ratio, err := strconv.ParseFloat(value, 64)
	s.failureRatio = &ratio
	if err != nil || !(ratio >= 0) {
		return errors.New("write a number from 0, or inf")
	}
	return nil
}

func (s *settings) setEffort(value string) error {
	effort, err := strconv.ParseFloat(value, 64)
	if err != nil || !(effort >= 0) || math.IsInf(effort, 0) {
		return errors.New("write a number from 0, such as 0.1 or 10")
	}
	s.planning.Effort = max(effort, math.SmallestNonzeroFloat64) // 0 would mean the default
	return nil
}

// duration takes bare numbers for seconds, and knows days and weeks too.
func duration(target *time.Duration) func(string) error {
	return func(value string) (err error) {
		if _, notBare := strconv.ParseFloat(value, 64); notBare == nil {
			value += "s"
		}
		*target, err = time.ParseDuration(value)
		for suffix, hours := range map[string]time.Duration{"d": 24, "w": 7 * 24} {
			if number, found := strings.CutSuffix(value, suffix); found {
				*target, err = time.ParseDuration(number + "h")
				*target *= hours
			}
		}
		if err != nil || *target <= 0 {
			return errors.New("write a duration above 0, such as 500ms, 30s or 2m")
		}
		return nil
	}
}

func unit(target *string, parse func(string) (amount.Scale, error)) func(string) error {
	return func(value string) error {
		if _, err := parse(value); err != nil {
			return fmt.Errorf("that %w", err)
		}
		return text(target)(value)
	}
}

func (s *settings) setSeed(value string) (err error) {
	s.planning.Seed, err = strconv.ParseUint(value, 10, 64)
	if err != nil {
		return errors.New("write a whole number from 0")
	}
	return nil
}

func (s *settings) setMaxGap(value string) error {
	percent, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(value, "%")), 64)
	s.maxGap = new(percent / 100)
	if err != nil || !(percent >= 0) {
		return errors.New("write a percentage from 0, such as 5%")
	}
	return nil
}

func (s *settings) setMaxLoad(value string) error {
	load, err := amount.Parse(value)
	s.maxLoad = &load
	if err != nil {
		return fmt.Errorf("that %w", err)
	}
	return nil
}

func (s *settings) setFailures(value string) error {
	s.failures = nil
	for field := range strings.SplitSeq(value, ",") {
		k, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil || k < 1 {
			return errors.New("write numbers of failures from 1, such as 1,2,3")
		}
		s.failures = append(s.failures, k)
	}
	return nil
}

func (s *settings) setMaxUtilization(value string) error {
	if value == "unlimited" {
		s.planning.MaxUtilization = new(math.Inf(1))
		return nil
	}
	number, hasSign := strings.CutSuffix(strings.TrimSpace(value), "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	switch {
	case err != nil || !(percent > 0) || math.IsInf(percent, 0):
		return errors.New("write a percentage above 0, such as 80%, or unlimited")
	case !hasSign && percent <= 1:
		return fmt.Errorf("that could be a ratio or a percentage; write %g%% or %g%%", 100*percent, percent)
	}
	s.planning.MaxUtilization = new(percent / 100)
	return nil
}

func (s *settings) setSurvive(value string) error {
	kinds := map[string]*bool{"links": &s.survive.Links, "hosts": &s.survive.Hosts, "srlg": &s.survive.Groups}
	for field := range strings.SplitSeq(value, ",") {
		kind := kinds[strings.TrimSpace(field)]
		if kind == nil {
			return errors.New("write any of links, hosts and srlg, parted by commas")
		}
		*kind = true
	}
	return nil
}

func (s *settings) setColumns(value string) error {
	o := &s.columns
	parts := map[string]*string{"src": &o.Source, "dst": &o.Destination, "amount": &o.Amount, "reverse": &o.Reverse, "time": &o.Time}
	for field := range strings.SplitSeq(value, ",") {
		part, name, _ := strings.Cut(field, "=")
		target := parts[strings.TrimSpace(part)]
		if target == nil || strings.TrimSpace(name) == "" {
			return errors.New("write any of src=NAME, dst=NAME, amount=NAME, reverse=NAME and time=NAME, parted by commas; a number from 1 serves for a name")
		}
		*target = strings.TrimSpace(name)
	}
	return nil
}

func (s *settings) setPercentile(value string) error {
	percent, err := strconv.ParseFloat(strings.TrimSuffix(strings.TrimSpace(value), "%"), 64)
	s.reading.Percentile = percent
	if err != nil || !(0 < percent && percent <= 100) {
		return errors.New("write a number above 0 and up to 100, such as 95")
	}
	return nil
}
