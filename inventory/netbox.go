package inventory

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// netboxCables returns the cables in replies of NetBox from 3.3 on, where each end is a list. Those of
// earlier versions and of Nautobot are plain records.
func netboxCables(values []table.Value) (cables []table.Value) {
	for _, v := range values {
		if results := v.Get("results"); results.IsArray {
			v = results
		}
		for _, item := range v.Items() {
			if item.Get("a_terminations").IsArray {
				cables = append(cables, item)
			}
		}
	}
	return cables
}

// addNetboxCables adds rows with the titles of the earlier versions. A cable with several ports at
// an end gives a row for each: they pair off in order, and the last at the shorter end takes the rest.
func addNetboxCables(t *table.Records, cables []table.Value) error {
	for _, c := range cables {
		own := c.Fields(nil, "")
		a, b := c.Get("a_terminations").Members, c.Get("b_terminations").Members
		for i := range max(len(a), len(b), 1) {
			fields := slices.Concat(termination(a, i, "termination_a"), termination(b, i, "termination_b"), own)
			if err := t.Add(c, fields...); err != nil {
				return err
			}
		}
	}
	return nil
}

func termination(list []table.Value, i int, title string) []table.Field {
	if len(list) == 0 {
		return nil
	}
	v := list[min(i, len(list)-1)]
	fields := []table.Field{
		{Title: title + "_type", Text: v.Get("object_type").Text},
		{Title: title + "_id", Text: v.Get("object_id").Text},
	}
	for _, path := range [][]string{{"name"}, {"device", "name"}, {"circuit", "cid"}} {
		fields = v.Get("object").Get(path...).Fields(fields, title+"."+strings.Join(path, "."))
	}
	return fields
}
