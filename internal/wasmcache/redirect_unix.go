//go:build unix

package wasmcache

import (
	"os"
	"syscall"
)

// On Windows the temporary folder is the user's own already.
func init() { os.Setenv("TMPDIR", folder()) }

func folder() string {
	if cache, err := os.UserCacheDir(); err == nil && usable(cache+"/dot-gorst") {
		return cache + "/dot-gorst"
	}
	if shared := os.TempDir() + "/dot-gorst-" + decimal(os.Geteuid()); usable(shared) {
		return shared
	}
	return os.DevNull // no folder can be made in it, which turns the cache off
}

func decimal(n int) string {
	digit := string(rune('0' + n%10))
	if n < 10 {
		return digit
	}
	return decimal(n/10) + digit
}

// usable makes the folder, and reports whether it is ours alone and either
// holds the compiled code or has room for it.
func usable(dir string) bool {
	if os.MkdirAll(dir, 0o700) != nil {
		return false
	}
	info, err := os.Lstat(dir)
	if err != nil || !info.IsDir() || info.Mode().Perm()&0o022 != 0 || int(info.Sys().(*syscall.Stat_t).Uid) != os.Geteuid() {
		return false
	}
	return isFilled(dir+"/go-graphviz") || hasRoom(dir)
}

func isFilled(cache string) bool {
	versions, _ := os.ReadDir(cache)
	for _, version := range versions {
		files, _ := os.ReadDir(cache + "/" + version.Name())
		for _, file := range files {
			if name := file.Name(); len(name) > 4 && name[len(name)-4:] != ".tmp" {
				return true
			}
		}
	}
	return false
}

func hasRoom(dir string) bool {
	const compiledSize = 12 << 20
	probe, err := os.CreateTemp(dir, "probe")
	if err != nil {
		return false
	}
	defer os.Remove(probe.Name())
	_, err = probe.Write(make([]byte, compiledSize))
	return probe.Close() == nil && err == nil
}
