package cli

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// columns holds what --columns says: for each part of a row, the title or number of its column.
type columns map[string]string

func (c *columns) set(value string) error {
	if *c == nil {
		*c = columns{}
	}
	for field := range strings.SplitSeq(value, ",") {
		part, name, _ := strings.Cut(field, "=")
		if strings.TrimSpace(name) == "" {
			return errors.New("write PART=NAME, such as src=client,dst=server; a number from 1 serves for a name")
		}
		(*c)[strings.TrimSpace(part)] = strings.TrimSpace(name)
	}
	return nil
}

// fill stores each name at its part's target, and refuses a part that the table does not have.
func (c columns) fill(targets map[string]*string) error {
	for _, part := range slices.Sorted(maps.Keys(c)) {
		if targets[part] == nil {
			known := strings.Join(slices.Sorted(maps.Keys(targets)), ", ")
			return fmt.Errorf("--columns: this table has no part %q; write any of %s", part, known)
		}
		*targets[part] = c[part]
	}
	return nil
}
