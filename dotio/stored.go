package dotio

import (
	"fmt"
	"iter"
	"net/url"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
)

// formatVersion is the gorst_format that this release writes and reads.
const formatVersion = "1"

// The attributes that a plan is read back from.
const (
	attrPrefix = "gorst_"

	attrFormat       = "gorst_format"
	attrObjective    = "gorst_objective"
	attrFailureRatio = "gorst_failure_ratio"
	attrSource       = "gorst_traffic_source"
	attrUnit         = "gorst_unit"
	attrCapacityAttr = "gorst_capacity_attr"
	attrTrafficAttr  = "gorst_traffic_attr"
	attrIgnore       = "gorst_ignore"

	attrName   = "gorst_name"
	attrLimit  = "gorst_limit"
	attrFlows  = "gorst_flows"
	attrVolume = "gorst_volume"
	attrKeep   = "gorst_keep"
	attrForbid = "gorst_forbid"
)

// escapeName makes a name one word of a stored list, with nothing in it that
// DOT or its tools would touch.
func escapeName(name string) string {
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

func unescapeName(word string) string {
	if word == "%" {
		return ""
	}
	if name, err := url.PathUnescape(word); err == nil {
		return name
	}
	return word
}

// storedWords yields the words of a stored list. Unlike strings.Fields it
// splits only where escapeName would have escaped.
func storedWords(list string) iter.Seq[string] {
	return strings.FieldsFuncSeq(list, func(r rune) bool { return r <= ' ' })
}

// storedNode returns the node that a stored list names. If it is gone and that
// may be skipped, the result is −1.
func (d *Document) storedNode(word string, list *dot.Attr, skipUnknown bool) (int32, error) {
	name := unescapeName(word)
	if node, found := d.nodeNamed(name); found {
		return node, nil
	}
	if skipUnknown {
		return -1, nil
	}
	return 0, d.errorAt(list.At, "%s names %s, which is not in the graph; put that host back, rename it here too, or drop it with --skip-unknown",
		list.Name, source.Quote(name))
}
