package inventory

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

type attr struct{ name, value string }

// attrs are the attributes of a host or a cable. The methods return new lists, so that lists can be shared.
type attrs []attr

func (list attrs) index(name string) int {
	return slices.IndexFunc(list, func(a attr) bool { return a.name == name })
}

func (list attrs) get(name string) string {
	if i := list.index(name); i >= 0 {
		return list[i].value
	}
	return ""
}

func (list attrs) without(name string) attrs {
	return slices.DeleteFunc(slices.Clone(list), func(a attr) bool { return a.name == name })
}

// with adds an attribute, or reconciles it with the one that is there.
func (list attrs) with(name, value string) attrs {
	return list.combined(attrs{{name, value}}, reconcile)
}

// combined adds other attributes, and lets a function decide where both lists have one.
func (list attrs) combined(others attrs, decide func(name, first, second string) string) attrs {
	list = append(make(attrs, 0, len(list)+len(others)), list...)
	for _, a := range others {
		if i := list.index(a.name); i >= 0 {
			list[i].value = decide(a.name, list[i].value, a.value)
		} else {
			list = append(list, a)
		}
	}
	return list
}

// differences returns the names to which the two lists give different values.
func (list attrs) differences(others attrs) (names []string) {
	for _, a := range others {
		if value := list.get(a.name); value != "" && value != a.value {
			names = append(names, a.name)
		}
	}
	return names
}

// reversed returns a cable's attributes as they read from its other end.
func (list attrs) reversed() attrs {
	list = slices.Clone(list)
	for i, a := range list {
		if there, back, found := strings.Cut(a.value, "/"); found && (a.name == "bandwidth" || a.name == "metric") {
			list[i].value = back + "/" + there
		}
	}
	return list
}

// reconcile decides between two statements about one thing: the worse counts, or else the first.
func reconcile(name, first, second string) string {
	switch name {
	case "bandwidth":
		return slower(first, second)
	case "duplex", "status", "candidate":
		if second == "half" || second == statusDown || second == "true" {
			return second
		}
	case "srlg":
		groups := strings.FieldsFunc(first+" "+second, isGroupSeparator)
		return strings.Join(slices.Compact(slices.Sorted(slices.Values(groups))), " ")
	}
	return first
}

// slower returns the lower of two rates in each direction, or the first if they cannot be compared.
func slower(first, second string) string {
	a, aBack, aErr := amount.ParseRates(first)
	b, bBack, bErr := amount.ParseRates(second)
	switch {
	case aErr != nil || bErr != nil || a.IsBare() != b.IsBare(), a.Value <= b.Value && aBack.Value <= bBack.Value:
		return first
	case b.Value <= a.Value && bBack.Value <= aBack.Value:
		return second
	}
	return amount.RateText(min(a.Value, b.Value)) + "/" + amount.RateText(min(aBack.Value, bBack.Value))
}

func isGroupSeparator(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }

// inSeries combines the attributes of two cables that are joined end to end.
func inSeries(name, first, second string) string {
	switch name {
	case "length":
		return sum(amount.ParseLength, first, second, 1, "m")
	case "delay":
		return sum(amount.ParseDelay, first, second, 1e3, "ms")
	case "price":
		a, currency, _ := amount.ParsePrice(first)
		b, other, _ := amount.ParsePrice(second)
		if currency != other && currency != "" && other != "" {
			return first + " + " + second // which no plan takes for a price
		}
		return plain(a+b) + cmp.Or(currency, other)
	case "label":
		return first + ", " + second
	}
	return reconcile(name, first, second)
}

// sum adds two quantities. A bare number cannot be added to one with a unit, which then stands alone.
func sum(parse func(string) (float64, bool, error), first, second string, scale float64, unit string) string {
	a, aIsBare, _ := parse(first)
	b, bIsBare, _ := parse(second)
	switch {
	case aIsBare && bIsBare:
		return plain(a + b)
	case aIsBare:
		return second
	case bIsBare:
		return first
	}
	return plain((a+b)*scale) + unit
}
