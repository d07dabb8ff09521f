//go:build !(linux || darwin || freebsd)

package wasmcache

import (
	"io/fs"
	"math"
	"os"
	"runtime"
)

var variable = map[bool]string{true: "TMP", false: "TMPDIR"}[runtime.GOOS == "windows"]

// nowhere turns the cache off, for no folder can be made in it.
const nowhere = os.DevNull

// On Windows the cache folder and the temporary one are the user's own already.
func isPrivate(info fs.FileInfo) bool {
	return runtime.GOOS == "windows" || info.Mode().Perm()&0o077 == 0
}

func freeBytes(string) int64 { return math.MaxInt64 }
