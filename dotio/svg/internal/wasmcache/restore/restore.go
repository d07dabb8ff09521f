// Package restore ends the redirection of package wasmcache as soon as it has
// served. Import it wherever go-graphviz is.
package restore

import (
	_ "github.com/goccy/go-graphviz/cdt" // the least that waits for Graphviz to be compiled

	"github.com/dot-gorst/dot-gorst/dotio/svg/internal/wasmcache"
)

func init() { wasmcache.Restore() }
