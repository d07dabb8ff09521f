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
		if *target, err = strconv.ParseBool(value); err != nil {
			return errors.New("this flag takes no value")
		}
		return nil
	}
}

var errEmpty = errors.New("give it a value")

func text(target *string) func(string) error {
	return func(value string) error {
		if *target = value; value == "" {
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
		if *target = T(value); !slices.Contains(choices, *target) {
			return fmt.Errorf("choose one of %s", strings.ReplaceAll(strings.Trim(fmt.Sprint(choices), "[]"), " ", ", "))
		}
		return nil
	}
}

func wholeNumber(target **int) func(string) error {
	return func(value string) error {
		n, err := strconv.Atoi(value)
		if *target = &n; err != nil || n < 0 {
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
		if *degree, err = strconv.Atoi(value); err != nil || *degree < 1 {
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
	if s.failureRatio = &ratio; err != nil || !(ratio >= 0) {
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

func (s *settings) setTimeLimit(value string) (err error) {
	if _, notBare := strconv.ParseFloat(value, 64); notBare == nil {
		value += "s"
	}
	if s.planning.TimeLimit, err = time.ParseDuration(value); err != nil || s.planning.TimeLimit <= 0 {
		return errors.New("write a duration above 0, such as 500ms, 30s or 2m")
	}
	return nil
}

func (s *settings) setSeed(value string) (err error) {
	if s.planning.Seed, err = strconv.ParseUint(value, 10, 64); err != nil {
		return errors.New("write a whole number from 0")
	}
	return nil
}

func (s *settings) setMaxGap(value string) error {
	percent, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(value, "%")), 64)
	if s.maxGap = new(percent / 100); err != nil || !(percent >= 0) {
		return errors.New("write a percentage from 0, such as 5%")
	}
	return nil
}

func (s *settings) setMaxLoad(value string) error {
	load, err := amount.Parse(value)
	if s.maxLoad = &load; err != nil {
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
