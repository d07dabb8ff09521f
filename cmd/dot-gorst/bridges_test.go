package main

import (
	"cmp"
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
	ports := regexp.MustCompile(`(\w+):"(\w+)/(\d+)"`)
	graph := ports.ReplaceAllString(readFile(t, top+"/examples/switched.dot"), `$1:"$1-$2-$3"`)
	portTowards := map[[2]string]string{}
	var bridges []string
	for _, m := range regexp.MustCompile(`(\w+):"(\S+)" -- (\w+):"(\S+)"`).FindAllStringSubmatch(graph, -1) {
		for _, name := range []string{m[1], m[3]} {
			if !slices.Contains(bridges, name) {
				lab.AddBridge(name, fmt.Sprintf("02:00:00:00:00:%02x", 99-len(bridges)), 32768)
				bridges = append(bridges, name)
			}
		}
		if portTowards[[2]string{m[1], m[3]}] == "" { // the lab has no bonds, so it leaves out second cables
			portTowards[[2]string{m[1], m[3]}], portTowards[[2]string{m[3], m[1]}] = m[2], m[4]
			lab.AddCable(m[1], m[2], m[3], m[4])
		} else {
			graph = strings.Replace(graph, m[0], "// "+m[0], 1)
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
	audit := runOn(t, plan, "audit", "--routing", "stp", "--fail", "core1--dist1", "-Tjson")
	if err := json.Unmarshal(audit, &predicted); err != nil {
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

// The two cables between m and o are in no bond on these bridges, so each port needs its cost.
func TestTheLinuxCommandsBlockUnbondedCables(t *testing.T) {
	t.Parallel()
	lab := testnet.NewLab(t)
	for i, name := range []string{"m", "n", "o"} {
		lab.AddBridge(name, fmt.Sprintf("02:00:00:00:00:%02x", 9-i), 32768)
	}
	graph := `digraph { m [stp_priority=0]; edge [speed="1G"];`
	cables := [][4]string{{"m", "m1", "n", "n1"}, {"n", "n2", "o", "o1"}, {"m", "m2", "o", "o2"}, {"m", "m3", "o", "o3"}}
	for _, c := range cables {
		lab.AddCable(c[0], c[1], c[2], c[3])
		graph += fmt.Sprintf("%s:%s -> %s:%s;", c[0], c[1], c[2], c[3])
	}
	graph += `edge [link=false]; m -> n [traffic="700M"]; n -> o [traffic="800M"] }`
	lab.Run("%s", runOn(t, graph, "--max-new-links", "0", "--stp-commands", "linux"))
	lab.WantBlocking([]string{"o2", "o3"})
}

// A step is one of a plan's JSON.
type step struct {
	Action, A, B, Setting string
	Value                 int
}

// A site is real bridges, on which each port is named after its cable's two hosts.
type site struct {
	*testnet.Lab
	endHosts []string
}

const (
	defaultPriority = 32768
	gigabitCost     = 20000
	costScale       = 100 // Linux takes costs up to 65535 only
)

func (s site) setCost(a, b string, cost int) {
	s.Run("bridge link set dev %s-%s cost %d; bridge link set dev %[2]s-%[1]s cost %[3]d", a, b, cost/costScale)
}

// do makes a step, or undoes it. A cost that is set before its cable is plugged waits in pending.
func (s site) do(st step, undo bool, pending map[[2]string]int) {
	key := [2]string{min(st.A, st.B), max(st.A, st.B)}
	if undo {
		st.Value = map[string]int{"priority": defaultPriority, "cost": gigabitCost}[st.Setting]
	}
	switch {
	case slices.Contains(s.endHosts, st.A) || slices.Contains(s.endHosts, st.B):
	case st.Setting == "priority":
		s.Run("ip link set dev %s type bridge priority %d", st.A, st.Value)
	case st.Setting == "cost":
		pending[key] = st.Value
		if strings.Contains(s.Run("ip -o link"), st.A+"-"+st.B) {
			s.setCost(st.A, st.B, pending[key])
		}
	case (st.Action == "plug") != undo:
		s.AddCable(st.A, st.A+"-"+st.B, st.B, st.B+"-"+st.A)
		s.setCost(st.A, st.B, cmp.Or(pending[key], gigabitCost))
	default:
		s.Run("ip link del dev %s-%s", st.A, st.B)
	}
}

func TestTheStepsAndTheWayBackOnRealBridges(t *testing.T) {
	t.Parallel()
	s, costs := site{testnet.NewLab(t), []string{"recorder", "control"}}, map[[2]string]int{}
	graph := readFile(t, top+"/examples/ring.dot")
	ring := []string{"gate", "berth1", "berth2", "berth3", "yard3", "yard2", "yard1"}
	for i, name := range ring {
		s.AddBridge(name, fmt.Sprintf("02:00:00:00:00:%02x", 99-i), defaultPriority)
	}
	s.do(step{Setting: "priority", A: "gate", Value: 4096}, false, costs)
	for i, name := range ring {
		s.do(step{Action: "plug", A: name, B: ring[(i+1)%len(ring)]}, false, costs)
	}
	today := []string{"berth3-yard3"} // both ends are three hops from the root, and berth3 has the higher address
	s.WantBlocking(today)

	var plan struct {
		Steps []step
		STP   struct{ Blocked []struct{ Host, Peer string } }
	}
	out := runOn(t, graph, "--traffic", top+"/examples/ring.csv", "--survive", "links", "-Tjson")
	if err := json.Unmarshal(out, &plan); err != nil || len(plan.Steps) < 4 {
		t.Fatalf("%d steps: %v", len(plan.Steps), err)
	}
	for _, st := range plan.Steps {
		s.do(st, false, costs)
	}
	// Addresses decide which end of a cable blocks, and the plan does not know them.
	var blocked [][2]string
	for _, b := range plan.STP.Blocked {
		blocked = append(blocked, [2]string{b.Host + "-" + b.Peer, b.Peer + "-" + b.Host})
	}
	s.WantCablesBlocking(blocked)

	for _, st := range slices.Backward(plan.Steps) {
		s.do(st, true, costs)
	}
	s.WantBlocking(today)
}
