//go:build linux || darwin || freebsd

package wasmcache

import (
	"io/fs"
	"os"
	"syscall"
)

const variable = "TMPDIR"

// nowhere turns the cache off, for no folder can be made in it.
const nowhere = os.DevNull

func isPrivate(info fs.FileInfo) bool {
	return info.Mode().Perm()&0o022 == 0 && int(info.Sys().(*syscall.Stat_t).Uid) == os.Geteuid()
}

func freeBytes(dir string) int64 {
	var disk syscall.Statfs_t
	if syscall.Statfs(dir, &disk) != nil {
		return 0
	}
	return int64(disk.Bavail) * int64(disk.Bsize)
}
