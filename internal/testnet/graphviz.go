package testnet

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// NeedGraphviz skips a test if Graphviz is not installed; in CI it fails it.
func NeedGraphviz(t testing.TB) {
	t.Helper()
	if _, err := exec.LookPath("gvpr"); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatal("CI needs Graphviz: ", err)
		}
		t.Skip("Graphviz is not installed")
	}
}

// Graphviz returns what one of Graphviz's programs prints for an input.
func Graphviz(t testing.TB, input, program string, args ...string) string {
	t.Helper()
	NeedGraphviz(t)
	var stderr strings.Builder
	command := exec.Command(program, args...)
	command.Stdin, command.Stderr = strings.NewReader(input), &stderr
	out, err := command.Output()
	if err != nil || strings.Contains(stderr.String(), "Error") {
		t.Fatalf("%s: %v: %s\non:\n%.2000s", program, err, &stderr, input)
	}
	return string(out)
}
