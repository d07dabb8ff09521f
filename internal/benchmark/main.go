// Benchmark measures the dot-gorst command against its targets, and prints
// Markdown. docs/benchmarks.md describes the folder of networks that it takes.
//
//	go run ./internal/benchmark [--only SECTION,...] [--against BINARY] [FOLDER]
package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/spf13/pflag"
)

// A bench runs one build of the command and keeps the score.
type bench struct {
	scratch, binary, folder, earlier string
	missed                           int
}

func main() {
	log.SetFlags(0)
	only := pflag.StringSlice("only", nil, "sections to run; the output names them all")
	earlier := pflag.String("against", "", "the binary of an earlier release, to time beside this one")
	pflag.Parse()
	missed, err := run(pflag.Arg(0), *earlier, *only)
	if err != nil {
		log.Fatal("benchmark: ", err)
	}
	if missed > 0 {
		log.Fatalf("benchmark: missed %d targets", missed)
	}
}

func run(folder, earlier string, only []string) (missed int, err error) {
	b := &bench{folder: folder, earlier: earlier}
	b.scratch, err = os.MkdirTemp("", "dot-gorst-benchmark")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(b.scratch)
	b.binary = filepath.Join(b.scratch, "dot-gorst.exe")
	build := exec.Command("go", "build", "-o", b.binary, "github.com/dot-gorst/dot-gorst/cmd/dot-gorst")
	if out, err := build.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("%w: %s", err, out)
	}
	if _, err := measure(b.binary, "--version"); err != nil { // fills the cache of the embedded Graphviz
		return 0, err
	}
	fmt.Printf("%s, %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	for _, section := range []struct {
		name        string
		needsFolder bool
		run         func() error
	}{
		{"quality", true, b.quality},
		{"exact", true, b.exact},
		{"budgets", true, b.budgets},
		{"audits", true, b.audits},
		{"backbones", true, b.backbones},
		{"peaks", true, b.peaks},
		{"fixmetrics", true, b.fixMetrics},
		{"fixcables", true, b.fixCables},
		{"lengths", true, b.lengths},
		{"racks", true, b.racks},
		{"prices", true, b.prices},
		{"towers", true, b.towers},
		{"surveys", false, b.surveys},
		{"proofs", false, b.proofs},
		{"standby", true, b.standby},
		{"worklist", false, b.workList},
		{"meshaudits", true, b.meshAudits},
		{"failures", false, b.failures},
		{"flows", false, b.flows},
		{"import", false, b.imports},
		{"counters", true, b.counters},
		{"counterscale", false, b.counterScale},
		{"scale", false, b.scale},
	} {
		if len(only) > 0 && !slices.Contains(only, section.name) {
			continue
		}
		fmt.Printf("\n## %s\n\n", section.name)
		if section.needsFolder && folder == "" {
			fmt.Println("Skipped: it needs a folder of networks.")
		} else if err := section.run(); err != nil {
			return 0, err
		}
	}
	return b.missed, nil
}

// verdict scores a target.
func (b *bench) verdict(met bool) string {
	if met {
		return "met"
	}
	b.missed++
	return "MISSED"
}
