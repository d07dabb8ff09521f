package cli

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// A draft is a file's new contents, complete and on disk beside it. A nil
// draft has nothing left to do.
type draft struct{ path, temporary string }

// newDraft writes the contents. A device or a pipe cannot be replaced, so it
// is written at once.
func newDraft(path string, write func(io.Writer) error) (*draft, error) {
	old, err := os.Stat(path)
	if err == nil {
		// Renaming would replace even a file that is not ours to write.
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return nil, err
		}
		isStream := path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/")
		if isStream || !old.Mode().IsRegular() {
			return nil, cmp.Or(write(file), file.Close())
		}
		file.Close()
	}
	path, err = throughLinks(path)
	if err != nil {
		return nil, err
	}
	d := &draft{path, filepath.Join(filepath.Dir(path), ".dot-gorst-"+rand.Text())}
	file, err := os.OpenFile(d.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	if old != nil {
		keepOwner(file, old)
		err = file.Chmod(old.Mode().Perm())
	}
	if err := cmp.Or(err, write(file), file.Sync(), file.Close()); err != nil {
		d.discard()
		return nil, err
	}
	return d, nil
}

// throughLinks returns the file at the end of a chain of symbolic links, even a new one.
func throughLinks(path string) (string, error) {
	const longestChain = 40
	for range longestChain {
		// A folder's links come first, or ".." would lead to the wrong place.
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", err
		}
		target, err := os.Readlink(filepath.Join(folder, name))
		if err != nil {
			return filepath.Join(folder, name), nil
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return "", errors.New("its symbolic links form a loop")
}

func (d *draft) publish() error {
	if d == nil {
		return nil
	}
	return os.Rename(d.temporary, d.path)
}

// discard does nothing once the draft is published.
func (d *draft) discard() {
	if d != nil {
		os.Remove(d.temporary)
	}
}
