package main

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
)

func runOn(t *testing.T, graph string, args ...string) []byte {
	command := exec.Command("dot-gorst", args...)
	command.Stdin = strings.NewReader(graph)
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v", args, err)
	}
	return out
}

// The bridges get addresses in the order that the plan likes least: the root's is highest.
func TestTheLinuxCommandsBringUpThePlan(t *testing.T) {
	t.Parallel()
	lab := testnet.NewLab(t)
	// All ports share one namespace, so each is named after its switch.
	graph := regexp.MustCompile(`(\w+):"(\w+)/(\d+)"`).ReplaceAllString(readFile(t, top+"/examples/switched.dot"), `$1:"$1-$2-$3"`)
	portTowards := map[[2]string]string{}
	var bridges []string
	for _, m := range regexp.MustCompile(`(\w+):"(\S+)" -- (\w+):"(\S+)"`).FindAllStringSubmatch(graph, -1) {
		for _, name := range []string{m[1], m[3]} {
			if !slices.Contains(bridges, name) {
				lab.AddBridge(name, fmt.Sprintf("02:00:00:00:00:%02x", 99-len(bridges)), 32768)
				bridges = append(bridges, name)
			}
		}
		if portTowards[[2]string{m[1], m[3]}] == "" { // one cable stands for a bond
			portTowards[[2]string{m[1], m[3]}], portTowards[[2]string{m[3], m[1]}] = m[2], m[4]
			lab.AddCable(m[1], m[2], m[3], m[4])
		}
	}
	planning := []string{"--traffic", top + "/examples/switched.csv", "--max-new-links", "0"}
	lab.Run("%s", runOn(t, graph, append(planning, "--stp-commands", "linux")...))

	var planned struct {
		STP struct{ Blocked []struct{ Host, Peer string } }
	}
	if err := json.Unmarshal(runOn(t, graph, append(planning, "-Tjson")...), &planned); err != nil {
		t.Fatal(err)
	}
	var blocked []string
	for _, b := range planned.STP.Blocked {
		blocked = append(blocked, portTowards[[2]string{b.Host, b.Peer}])
	}
	blocked = slices.Compact(blocked)
	if len(blocked) != len(portTowards)/2-(len(bridges)-1) {
		t.Fatalf("blocking %v leaves no tree", blocked)
	}
	lab.WantBlocking(blocked)

	var predicted struct {
		Links []struct {
			A, B      string
			Blocked   bool
			BlockedAt string `json:"blocked_at"`
		}
	}
	plan := string(runOn(t, graph, append(planning, "--survive", "links")...))
	if err := json.Unmarshal(runOn(t, plan, "audit", "--routing", "stp", "--fail", "core1--dist1", "-Tjson"), &predicted); err != nil {
		t.Fatal(err)
	}
	blocked = nil
	for _, l := range predicted.Links {
		if l.Blocked {
			blocked = append(blocked, portTowards[[2]string{l.BlockedAt, strings.Replace(l.A+l.B, l.BlockedAt, "", 1)}])
		}
	}
	lab.Run("ip link del dev %s", portTowards[[2]string{"core1", "dist1"}])
	lab.WantBlocking(blocked)
}
