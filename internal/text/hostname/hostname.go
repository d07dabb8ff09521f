// Package hostname knows the ways in which two files may spell the name of one host.
package hostname

import (
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/dot-gorst/dot-gorst/internal/text/address"
)

// Fold drops what people do not see as a difference: case, outer spaces and Unicode form.
func Fold(name string) string { return cases.Fold().String(norm.NFKC.String(strings.TrimSpace(name))) }

// Shortened returns a.b and a for a.b.c, and nothing for an address.
func Shortened(name string) (short []string) {
	if _, isAddress := address.Parse(name); isAddress {
		return nil
	}
	for end := strings.LastIndexByte(name, '.'); end > 0; end = strings.LastIndexByte(name[:end], '.') {
		short = append(short, name[:end])
	}
	return short
}
