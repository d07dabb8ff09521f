package wasmcache

import (
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// Beside each file of code lies a seal with its checksum. wazero's own covers only
// a part, and a mismatch is an error at which go-graphviz panics.
const (
	sealed     = ".seal"
	unfinished = ".tmp" // wazero renames such a file once it is whole
)

// versions lists the folders, one for each version of wazero.
func versions(dir string) (paths []string, ok bool) {
	cache := filepath.Join(dir, "go-graphviz")
	entries, err := os.ReadDir(cache)
	if err != nil && !os.IsNotExist(err) {
		return nil, os.RemoveAll(cache) == nil
	}
	for _, entry := range entries {
		paths = append(paths, filepath.Join(cache, entry.Name()))
	}
	return paths, true
}

// heal removes all that is not sealed code. It counts what is, and reports whether
// every folder is now sound and can be written to.
func heal(dir string) (sound int, ok bool) {
	folders, ok := versions(dir)
	for _, version := range folders {
		files, err := os.ReadDir(version)
		if err != nil || !canWrite(version, 0) {
			ok = ok && os.RemoveAll(version) == nil
			continue
		}
		for _, file := range files {
			switch path := filepath.Join(version, file.Name()); {
			case strings.HasSuffix(path, unfinished) && !isStale(file),
				strings.HasSuffix(path, sealed) && file.Type().IsRegular():
			case file.Type().IsRegular() && isIntact(path):
				sound++
			default:
				ok = ok && os.RemoveAll(path) == nil && os.RemoveAll(path+sealed) == nil
			}
		}
	}
	return sound, ok
}

// isStale tells what a killed run left from what another run is writing.
func isStale(file fs.DirEntry) bool {
	info, err := file.Info()
	return err == nil && time.Since(info.ModTime()) > time.Hour
}

func isIntact(path string) bool {
	if info, err := os.Lstat(path + sealed); err != nil || !info.Mode().IsRegular() {
		return false
	}
	stated, err := os.ReadFile(path + sealed)
	return err == nil && len(stated) > 0 && string(stated) == checksum(path)
}

// checksum is empty if the file cannot be read.
func checksum(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	size, err := io.Copy(sum, file)
	if err != nil {
		return ""
	}
	return strconv.FormatInt(size, 10) + " " + strconv.FormatUint(uint64(sum.Sum32()), 16)
}

// seal vouches for the code that is new since heal. If it fails, the next run compiles again.
func seal(dir string) {
	folders, _ := versions(dir)
	for _, version := range folders {
		files, _ := os.ReadDir(version)
		for _, file := range files {
			path := filepath.Join(version, file.Name())
			if _, err := os.Lstat(path + sealed); err != nil && filepath.Ext(path) == "" {
				_ = os.WriteFile(path+sealed, []byte(checksum(path)), 0o600)
			}
		}
	}
}
