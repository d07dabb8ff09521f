// Package wasmcache gives go-graphviz a sound cache folder of this user's own.
//
// go-graphviz compiles Graphviz while it initialises, and caches the machine code
// in the temporary folder. It panics before main if that cache is damaged or cannot
// be written. So the variable that names the folder is redirected for that moment.
//
// Go initialises next the first package, by import path, whose imports are done.
// This one sorts before go-graphviz's and imports only what that does, wazero
// included, so it runs just before it. Keep it so.
package wasmcache

import (
	"os"
	"path/filepath"
	"strconv"

	_ "github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1" // to wait for it, as go-graphviz does
)

var original, wasSet = os.LookupEnv(variable)

var folder = chooseFolder()

func init() { os.Setenv(variable, folder) }

// Restore puts the variable back, and seals what go-graphviz has cached.
func Restore() {
	if wasSet {
		os.Setenv(variable, original)
	} else {
		os.Unsetenv(variable)
	}
	if folder != nowhere {
		seal(folder)
	}
}

func chooseFolder() string {
	if cache, err := os.UserCacheDir(); err == nil && isUsable(filepath.Join(cache, "dot-gorst")) {
		return filepath.Join(cache, "dot-gorst")
	}
	if shared := filepath.Join(os.TempDir(), "dot-gorst-"+strconv.Itoa(os.Geteuid())); isUsable(shared) {
		return shared
	}
	return nowhere
}

// isUsable makes the folder and heals it. It must have room even if it holds
// code, for that may be another processor's.
func isUsable(dir string) bool {
	const compiledSize = 12 << 20
	if os.MkdirAll(dir, 0o700) != nil {
		return false
	}
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() || !isPrivate(info) {
		return false
	}
	sound, healed := heal(dir)
	if sound == 0 {
		return healed && canWrite(dir, compiledSize)
	}
	return healed && freeBytes(dir) >= compiledSize
}

func canWrite(dir string, size int) bool {
	probe, err := os.CreateTemp(dir, "probe*"+unfinished)
	if err != nil {
		return false
	}
	defer os.Remove(probe.Name())
	_, err = probe.Write(make([]byte, size))
	return probe.Close() == nil && err == nil
}
