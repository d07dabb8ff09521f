package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
)

const top = "../.."

var (
	// folders are those that the manual's commands read and write.
	folders    = []string{"examples", "docs", "completions"}
	codeBlocks = regexp.MustCompile("(?ms)^```(sh|console|dot)\n(.*?)^```$")
	pageLinks  = regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
)

// TestManual runs the manual's code blocks in a copy of the repository. A sh
// block must succeed, a dot block must plan, and a console block is a command
// with what it prints.
func TestManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	work := t.TempDir()
	for _, folder := range folders {
		if err := os.CopyFS(filepath.Join(work, folder), os.DirFS(filepath.Join(top, folder))); err != nil {
			t.Fatal(err)
		}
	}
	pages, _ := filepath.Glob(top + "/*/*.md")
	for _, page := range append(pages, top+"/README.md") {
		t.Run(strings.TrimPrefix(page, top+"/"), func(t *testing.T) {
			text := readFile(t, page)
			expect(t, page, codeBlocks.ReplaceAllStringFunc(text, func(block string) string { return runBlock(t, work, block) }))
			for _, link := range pageLinks.FindAllStringSubmatch(text, -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil && !*update {
					t.Error(err)
				}
			}
		})
	}
	for _, folder := range folders {
		fs.WalkDir(os.DirFS(work), folder, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && filepath.Ext(path) != ".md" {
				expect(t, filepath.Join(top, path), readFile(t, filepath.Join(work, path)))
			}
			return err
		})
	}
}

// runBlock returns the block as it should read.
func runBlock(t *testing.T, work, block string) string {
	parts := codeBlocks.FindStringSubmatch(block)
	kind, script, stdin := parts[1], parts[2], ""
	switch kind {
	case "dot":
		script, stdin = "dot-gorst", script
	case "console":
		script, _, _ = strings.Cut(strings.TrimPrefix(script, "$ "), "\n")
	}
	if strings.Contains(script, "| dot ") {
		testnet.NeedGraphviz(t)
	}
	var stderr strings.Builder
	command := exec.Command("sh", "-ec", strings.ReplaceAll(script, "go run ./cmd/dot-gorst", "dot-gorst"))
	command.Dir, command.Stdin, command.Stderr = work, strings.NewReader(stdin), &stderr
	out, err := command.Output()
	if err != nil {
		t.Errorf("%s: %v\n%s", script, err, &stderr)
	}
	if kind == "console" {
		return "```console\n$ " + script + "\n" + string(out) + "```"
	}
	return block
}

func readFile(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func expect(t *testing.T, path, want string) {
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(readFile(t, path), want); diff != "" {
		t.Errorf("%s is out of date; run go test ./cmd/dot-gorst -update:\n%s", path, diff)
	}
}
