package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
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
