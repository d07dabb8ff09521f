package cli

import (
	"cmp"
	"crypto/rand"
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
		if !old.Mode().IsRegular() || path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") {
			return nil, cmp.Or(write(file), file.Close())
		}
		file.Close()
	}
	path = throughLinks(path)
	d := &draft{path, filepath.Join(filepath.Dir(path), ".dot-gorst-"+rand.Text())}
	file, err := os.OpenFile(d.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	if old != nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if err := cmp.Or(err, write(file), file.Sync(), file.Close()); err != nil {
		d.discard()
		return nil, err
	}
	return d, nil
}

// throughLinks returns the file that a symbolic link names, even a new one.
func throughLinks(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	target, err := os.Readlink(path)
	switch {
	case err != nil:
		return path
	case filepath.IsAbs(target):
		return target
	}
	return filepath.Join(filepath.Dir(path), target)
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
