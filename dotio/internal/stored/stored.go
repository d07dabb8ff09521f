// Package stored is the format of what a plan stores in its attributes, so that
// it reads back as a complete input. docs/outputs.md describes it.
package stored

import (
	"fmt"
	"iter"
	"net/url"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// Version is the gorst_format that this release writes and reads.
const Version = "1"

// Prefix starts the name of every attribute that is ours.
const Prefix = "gorst_"

// The attributes of the graph that are read back.
const (
	Format        = "gorst_format"
	Objective     = "gorst_objective"
	FailureRatio  = "gorst_failure_ratio"
	Source        = "gorst_traffic_source"
	Unit          = "gorst_unit"
	ImpliedUnit   = "gorst_implied_unit"
	Over          = "gorst_over"
	CounterError  = "gorst_counter_error"
	Snapshots     = "gorst_snapshots"
	TrafficUnit   = "gorst_traffic_unit"
	BandwidthUnit = "gorst_bandwidth_unit"
	CapacityAttr  = "gorst_capacity_attr"
	TrafficAttr   = "gorst_traffic_attr"
	Ignore        = "gorst_ignore"
	LinkPrice     = "gorst_link_price"
	Links         = "gorst_links"
	Roles         = "gorst_roles"
	RolePairs     = "gorst_role_pairs"
)

// The attributes of a node that are read back.
const (
	Name       = "gorst_name"
	Rank       = "gorst_rank"
	Limit      = "gorst_limit"
	Speeds     = "gorst_ports"
	Flows      = "gorst_flows"
	Sent       = "gorst_sent"
	Volume     = "gorst_volume"
	Keep       = "gorst_keep"
	Forbid     = "gorst_forbid"
	Candidates = "gorst_candidates"
)

// The attributes of an edge that are read back.
const (
	Standby = "gorst_standby"
	Change  = "gorst_change"
)

// Unlimited is the Limit of a host that has none.
const Unlimited = "unlimited"

// NameOf returns a host's name, which is its id unless ranks have become the ids.
func NameOf(node *dot.Node) string {
	if name := node.Get(Name); name != "" {
		return name
	}
	return node.Text
}

// Escape makes a name one word of a stored list, with nothing in it that DOT or
// its tools would touch.
func Escape(name string) string {
	unsafe := func(r rune) bool { return r <= ' ' || r == 0x7f || strings.ContainsRune(`%="\`, r) }
	if name == "" {
		return "%"
	}
	if !strings.ContainsFunc(name, unsafe) {
		return name
	}
	var out strings.Builder
	for _, r := range name {
		if unsafe(r) {
			fmt.Fprintf(&out, "%%%02X", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Unescape undoes Escape.
func Unescape(word string) string {
	if word == "%" {
		return ""
	}
	if name, err := url.PathUnescape(word); err == nil {
		return name
	}
	return word
}

// Words yields the words of a stored list. Unlike strings.Fields it splits only
// where Escape would have escaped.
func Words(list string) iter.Seq[string] {
	return strings.FieldsFuncSeq(list, func(r rune) bool { return r <= ' ' })
}

// List stores names in order.
func List(names []string) string {
	words := make([]string, len(names))
	for i, name := range slices.Sorted(slices.Values(names)) {
		words[i] = Escape(name)
	}
	return strings.Join(words, " ")
}

// Pairs stores pairs of names, each as a=b.
func Pairs(pairs [][2]string) string {
	words := make([]string, len(pairs))
	for i, pair := range pairs {
		words[i] = Escape(pair[0]) + "=" + Escape(pair[1])
	}
	return strings.Join(words, " ")
}

// ParsePairs undoes Pairs.
func ParsePairs(list string) (pairs [][2]string) {
	for word := range Words(list) {
		a, b, _ := strings.Cut(word, "=")
		pairs = append(pairs, [2]string{Unescape(a), Unescape(b)})
	}
	return pairs
}

// htmlMark starts a stored value that was written as <...>. Escape never yields it.
const htmlMark = "%<"

// EdgeWord stores an edge that is not drawn: its head, then the name and the
// value of each attribute, all parted by =.
func EdgeWord(head string, attrs []dot.Attr) string {
	parts := []string{Escape(head)}
	for _, a := range attrs {
		value := Escape(a.Text)
		if a.Form == dot.HTML {
			value = htmlMark + value
		}
		parts = append(parts, Escape(a.Name), value)
	}
	return strings.Join(parts, "=")
}

// EdgeAttrs returns the attributes of an EdgeWord, placed where its list is.
func EdgeAttrs(word string, list *dot.Attr) (attrs []dot.Attr) {
	for pair := range slices.Chunk(strings.Split(word, "=")[1:], 2) {
		value, isHTML := strings.CutPrefix(pair[len(pair)-1], htmlMark)
		a := dot.Attr{Name: Unescape(pair[0]), ID: dot.ID{Text: Unescape(value), At: list.At}}
		if isHTML {
			a.Form = dot.HTML
		}
		attrs = append(attrs, a)
	}
	return attrs
}
