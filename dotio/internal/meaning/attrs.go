package meaning

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// A field is an attribute that has a meaning here.
type field int

const (
	noField field = iota
	fieldIgnore
	fieldLink
	fieldKeep
	fieldForbid
	fieldCandidate
	fieldStyle
	fieldTransit
	fieldPorts
	fieldPort // of either end of an edge, in any spelling

	// From here on they are facts, which most objects of a large file lack.
	fieldBandwidth
	fieldSpeed
	fieldBW
	fieldCapacity
	fieldDuplex
	fieldBond
	fieldMetric
	fieldLength
	fieldDelay
	fieldGroups
	fieldPrice
	fieldSTPCost
	fieldStandby
	fieldRole
	fieldFunction
	fieldSite
	fieldLat
	fieldLon
	fieldPriority
	fieldMAC
	fieldStack
	fieldCount
)

func fieldOf(name string) field {
	switch name {
	case "traffic", "label", "color", "shape", "weight":
		return noField // the commonest, which spares them the search below
	case "link":
		return fieldLink
	case "capacity":
		return fieldCapacity
	}
	name = strings.ToLower(name)
	if _, names := ends.NamesPort(name); names {
		return fieldPort
	}
	return fields[name]
}

var fields = map[string]field{
	"ignore": fieldIgnore, "link": fieldLink, "keep": fieldKeep, "forbid": fieldForbid, "candidate": fieldCandidate,
	"style": fieldStyle, "transit": fieldTransit, "ports": fieldPorts,

	"bandwidth": fieldBandwidth, "speed": fieldSpeed, "bw": fieldBW, "capacity": fieldCapacity, "duplex": fieldDuplex,
	"bond": fieldBond, "metric": fieldMetric, "length": fieldLength, "delay": fieldDelay, "srlg": fieldGroups,
	"price": fieldPrice, "stp_cost": fieldSTPCost, stored.Standby: fieldStandby,

	"role": fieldRole, "function": fieldFunction, "site": fieldSite, "stack": fieldStack,
	"lat": fieldLat, "latitude": fieldLat, "lon": fieldLon, "lng": fieldLon, "longitude": fieldLon,
	"stp_priority": fieldPriority, "mac": fieldMAC,
}

// IsCableFact reports whether an attribute describes one cable, and no other.
func IsCableFact(name string) bool {
	f := fieldOf(name)
	return fieldBandwidth <= f && f <= fieldStandby
}

// DecidesRole reports whether an attribute has a say in whether its edge is a cable.
func DecidesRole(name string) bool {
	return slices.Contains([]field{fieldIgnore, fieldLink, fieldCandidate, fieldStyle}, fieldOf(name))
}

// IsRate reports whether an attribute gives a cable's rate.
func IsRate(name string) bool {
	f := fieldOf(name)
	return fieldBandwidth <= f && f <= fieldCapacity
}

// MarksCandidate reports whether an attribute says if its edge is a candidate.
func MarksCandidate(a dot.Attr) bool {
	if !strings.EqualFold(a.Name, "candidate") {
		return false
	}
	_, understood := parseBool(&a, false)
	return understood
}

// IsKept reports whether an edge says that it must stay.
func IsKept(attrs dot.Attrs) bool {
	keep, _ := parseBool(attrs.FindFold("keep"), false)
	return keep
}

// values holds an object's attributes by field; nil where it has none.
type values [fieldCount]*dot.Attr

// read finds all fields in one pass. Names match in any letter case, and an
// empty value is none.
func (v *values) read(attrs dot.Attrs) {
	*v = values{}
	for _, list := range [2][]dot.Attr{attrs.Inherited(), attrs.Own} {
		for i := range list {
			switch a, f := &list[i], fieldOf(list[i].Name); {
			case f == noField:
			case a.Text != "":
				v[f] = a
			case f != fieldPort && v[f] != nil && v[f].Name == a.Name:
				v[f] = nil
			}
		}
	}
}

func (v *values) hasFacts() bool {
	return [fieldCount - fieldBandwidth]*dot.Attr(v[fieldBandwidth:]) != [fieldCount - fieldBandwidth]*dot.Attr{}
}

func (v *values) text(f field) string {
	if v[f] == nil {
		return ""
	}
	return strings.TrimSpace(v[f].Text)
}

// IsInvisible reports whether a style hides its object.
func IsInvisible(style string) bool { return strings.Contains(style, "invis") }

func parseBool(a *dot.Attr, otherwise bool) (value, ok bool) {
	if a == nil {
		return otherwise, true
	}
	switch strings.ToLower(strings.TrimSpace(a.Text)) {
	case "true", "yes", "on", "1":
		return true, true
	case "false", "no", "off", "0":
		return false, true
	}
	return otherwise, false
}

const notBool = "is neither true nor false; write one of those, or rename the attribute if it means something else"

// flag reads a true-or-false attribute, which may be nil.
func (r *reader) flag(a *dot.Attr, otherwise bool) (bool, error) {
	value, ok := parseBool(a, otherwise)
	if !ok {
		return false, r.badValue(a, notBool)
	}
	return value, nil
}

// A fault is the first value of an attribute that could not be understood.
type fault struct {
	attr      *dot.Attr
	predicate string
	count     int
	topics    []string // any of which, if Options.Require lists it, makes it an error
}

// passOver notes a value that is not used. Files hold these attributes with other
// meanings too, so that is no error in itself.
func (r *reader) passOver(a *dot.Attr, predicate string, topics ...string) {
	i := slices.IndexFunc(r.faults, func(f fault) bool { return f.attr.Name == a.Name && f.predicate == predicate })
	if i < 0 {
		r.faults = append(r.faults, fault{a, predicate, 1, topics})
	} else {
		r.faults[i].count++
	}
}

// forwardingAttrs decide where traffic goes, so doing without a value may change any answer.
var forwardingAttrs = []string{"routing", "path_costs", "metric", "bond", "duplex", "stp_cost", "stp_priority"}

func (r *reader) reportFaults() error {
	for _, f := range r.faults {
		err := r.badValue(f.attr, f.predicate)
		if slices.ContainsFunc(f.topics, func(topic string) bool { return slices.Contains(r.options.Require, topic) }) {
			return err
		}
		tell := r.notice
		if slices.Contains(forwardingAttrs, strings.ToLower(f.attr.Name)) || f.predicate == slowerRate {
			tell = r.warn
		}
		tell("%v (%s not used)", err, words.Count(f.count, "value"))
	}
	return nil
}

// use notes an attribute that acts without a flag.
func (r *reader) use(what string) {
	if !slices.Contains(r.used, what) {
		r.used = append(r.used, what)
	}
}
