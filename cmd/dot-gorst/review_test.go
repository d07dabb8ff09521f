package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestTheCIJobKeepsItsPromises runs the last step of the manual's job on pull requests in a scratch repository.
func TestTheCIJobKeepsItsPromises(t *testing.T) {
	for _, program := range []string{"git", "sh"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip("there is no " + program)
		}
	}
	step := regexp.MustCompile("(?s)- run: \\|\n(.*?)```").FindStringSubmatch(readFile(t, top+"/docs/review.md"))[1]
	const (
		ring  = `graph { edge [speed="10G"]; srv [role=server]; a -- b; b -- c; c -- a; srv -- a; srv -- b }`
		light = "src,dst,Gbps\na,c,2\nsrv,c,1\n"
		heavy = "src,dst,Gbps\na,c,9\nsrv,c,1\n"
	)
	edit := func(old, replacement string) string { return strings.Replace(ring, old, replacement, 1) }
	type files struct{ network, flows string } // empty if there is no such file
	base := files{ring, light}
	for name, c := range map[string]struct {
		before, after files
		status        int
		report        string
	}{
		"changes nothing":        {base, base, 0, "passed"},
		"slows a link":           {base, files{edit("c -- a", `c -- a [speed="1G"]`), light}, 1, ": overload"},
		"slows a backup":         {base, files{edit("a -- b", `a -- b [speed="1G"]`), light}, 1, "failure-overload"},
		"changes only traffic":   {base, files{ring, heavy}, 1, ": overload"},
		"cuts a host off":        {base, files{edit("b -- c; c -- a", "c"), light}, 1, "disconnected"},
		"leaves only a server":   {base, files{edit("a -- b; b -- c;", ""), light}, 1, "disconnected"},
		"takes a second cable":   {base, files{edit("srv -- b", ""), light}, 1, "lost-protection"},
		"removes a rate":         {base, files{edit("c -- a", `c -- a [speed=""]`), light}, 1, "unmeasured"},
		"ignores a host":         {base, files{edit("role=server", "ignore=true"), light}, 1, "unmeasured"},
		"removes every rate":     {base, files{edit(`edge [speed="10G"];`, ""), light}, 2, ""},
		"removes the unit":       {base, files{ring, "src,dst,amount\na,c,2\n"}, 2, ""},
		"keeps an old fault":     {files{ring, heavy}, files{ring + "\n", heavy}, 0, "in the baseline too"},
		"adds a sound network":   {files{}, base, 0, "passed"},
		"adds an overload":       {files{}, files{ring, heavy}, 1, ": overload"},
		"adds an island":         {files{}, files{edit("b -- c; c -- a", "c"), light}, 1, "disconnected"},
		"adds an unrated link":   {files{}, files{edit("c -- a", `c -- a [speed=""]`), light}, 1, "unmeasured"},
		"adds the traffic alone": {files{network: ring}, files{ring, heavy}, 1, ": overload"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const commits = `
				commit() {
					[ -z "$1" ] || printf %s "$1" > network.dot
					[ -z "$2" ] || printf %s "$2" > flows.csv
					git add -A
					git -c user.name=test -c user.email=test@example.org commit -q --allow-empty -m change
				}
				git init -q
				commit "$1" "$2"
				commit "$3" "$4"
			`
			repository := t.TempDir()
			summary := filepath.Join(repository, "summary.md")
			job := exec.Command("sh", "-ec", commits+step, "sh", c.before.network, c.before.flows, c.after.network, c.after.flows)
			job.Dir = repository
			job.Env = []string{"PATH=" + os.Getenv("PATH"), "GIT_CONFIG_NOSYSTEM=1", "GITHUB_STEP_SUMMARY=" + summary}
			log, _ := job.CombinedOutput()
			status, report := job.ProcessState.ExitCode(), readFile(t, summary)
			if status != c.status || !strings.Contains(report, c.report) {
				t.Errorf("exit status %d, want %d and %q\n%s\n%s", status, c.status, c.report, log, report)
			}
		})
	}
}
