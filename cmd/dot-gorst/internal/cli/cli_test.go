package cli

import (
	"context"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"testing"
)

// onWrite calls a function at each write.
type onWrite func()

func (f onWrite) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}

func TestAnInterruptWritesTheBestTreeSoFar(t *testing.T) {
	var graph, stdout strings.Builder
	for v := range 60 {
		fmt.Fprintf(&graph, "%d -- %d [traffic=%d]; %[1]d -- %[4]d [traffic=3];", v, (v+1)%60, 1+v%7, (v*v+7)%60)
	}
	// The notice of the assumed limits comes after reading, and before planning.
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	stdin := strings.NewReader("graph {" + graph.String() + "}")
	status := run(ctx, []string{"-Tjson", "--effort", "1e6"}, stdin, &stdout, onWrite(interrupt))
	plan := stdout.String()
	if status != exitInterrupted || !strings.Contains(plan, `"interrupted": true`) || strings.Count(plan, `"change"`) != 59 {
		t.Errorf("status %d:\n%s", status, &stdout)
	}
}

func TestAnInterruptEndsAWaitForInput(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	silent, writer := io.Pipe()
	defer writer.Close()
	if status := run(ctx, nil, silent, io.Discard, io.Discard); status != exitInterrupted {
		t.Errorf("status %d", status)
	}
}

func TestBashCompletes(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not installed")
	}
	for line, want := range map[string]string{
		"--met": "--method", "--method t": "tstar", "audit --max-g": "--max-gap", "--max-g": "", "au": "audit", "-T s": "svg stp",
		"im": "import", "import --ho": "--hosts", "import --tra": "", "audit --ho": "",
	} {
		const complete = `COMP_WORDS=(dot-gorst %s); COMP_CWORD=%d; _dot_gorst; printf %%s "${COMPREPLY[*]}"`
		script := bashCompletion(new(settings).flagGroups()) + fmt.Sprintf(complete, line, len(strings.Fields(line)))
		if got, err := exec.Command("bash", "-c", script).Output(); err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v; want %q", line, got, err, want)
		}
	}
}
