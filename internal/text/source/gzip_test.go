package source

import (
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

func packed(text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	io.WriteString(w, text)
	w.Close()
	return out.String()
}

// readers are the two ways to read a whole file, which must agree.
var readers = map[string]func(io.Reader, string) (*File, error){
	"Read": Read,
	"Open": func(r io.Reader, name string) (*File, error) {
		s, err := Open(r, name)
		if err != nil {
			return nil, err
		}
		return s.File()
	},
}

func TestGzippedTextIsUnpacked(t *testing.T) {
	const graph = "graph {\n\ta -- b\n}\n"
	long := strings.Repeat(graph, 2*headBytes/len(graph))
	for _, c := range []struct{ name, file, want string }{
		{"one member", packed(graph), graph},
		{"nothing", packed(""), ""},
		{"files joined with cat", packed(graph[:9]) + packed("") + packed(graph[9:]), graph},
		{"padding", packed(graph) + strings.Repeat("\x00", 512), graph},
		{"a mark and CRLF", packed(byteOrderMark + strings.ReplaceAll(graph, "\n", "\r\n")), graph},
		{"UTF-16", packed("\xff\xfea\x00\xe9\x00"), "aé"},
		{"more than the head", packed(long), long},
	} {
		for name, read := range readers {
			if f, err := read(strings.NewReader(c.file), "f"); err != nil {
				t.Errorf("%s, %s: %v", name, c.name, err)
			} else if f.Text != c.want {
				t.Errorf("%s, %s: got %.40q, want %.40q", name, c.name, f.Text, c.want)
			}
		}
	}
}

func TestDamagedGzipIsRefused(t *testing.T) {
	whole := packed("graph { a -- b }")
	wrongSum := []byte(whole)
	wrongSum[len(whole)-8] ^= 1
	files := []string{string(wrongSum), whole + "trailing text"}
	for length := len(gzipMagic); length < len(whole); length++ {
		files = append(files, whole[:length])
	}
	for _, file := range files {
		for name, read := range readers {
			if _, err := read(strings.NewReader(file), "f"); err == nil || !strings.Contains(err.Error(), "f: damaged") {
				t.Errorf("%s, %q: got %v", name, file, err)
			}
		}
	}
}
