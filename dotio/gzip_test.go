package dotio_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/dotio"
)

func gzipped(text string) io.Reader {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	io.WriteString(w, text)
	w.Close()
	return &out
}

func TestGzippedDOTReadsAsPlainDOTDoes(t *testing.T) {
	const text = "graph {\n a [capacity=2];\n a -- b [traffic=5];\n b -- c [traffic=7];\n}\n"
	plain, err := dotio.Read(strings.NewReader(text), "f", dotio.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	packed, err := dotio.Read(gzipped(text), "f", dotio.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := packed[0].Network, plain[0].Network; len(got.Hosts) != 3 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}

	_, err = dotio.Read(gzipped("graph {\n a -> b\n}"), "f.gz", dotio.ReadOptions{})
	if err == nil || !strings.Contains(err.Error(), "f.gz:2:4") {
		t.Errorf("an error must give its place in the unpacked text, but is %v", err)
	}
}
