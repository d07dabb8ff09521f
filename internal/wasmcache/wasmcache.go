// Package wasmcache gives go-graphviz a cache folder of this user's own.
//
// go-graphviz compiles Graphviz while it initialises, caches the machine code
// in $TMPDIR/go-graphviz, and panics before main if it cannot use that folder,
// as when another user made it. So TMPDIR is redirected for that moment.
//
// Go initialises packages in the order of their import paths, as far as their
// imports allow. This package runs first because its path sorts before
// go-graphviz's and it imports only os and what os imports. Keep it so.
package wasmcache

import "os"

var tmpdir, hadTmpdir = os.LookupEnv("TMPDIR")

// Restore puts TMPDIR back. Call it from a package that imports go-graphviz.
func Restore() {
	if hadTmpdir {
		os.Setenv("TMPDIR", tmpdir)
	} else {
		os.Unsetenv("TMPDIR")
	}
}
