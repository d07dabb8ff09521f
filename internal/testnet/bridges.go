package testnet

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
)

// A Lab is a network namespace of its own, in which Linux bridges run 802.1D.
type Lab struct {
	t     testing.TB
	shell io.Writer
	out   *bufio.Scanner
}

// NewLab skips the test where it cannot make a namespace with a bridge in it.
func NewLab(t testing.TB) *Lab {
	t.Helper()
	const probe = "ip link add name br0 type bridge stp_state 1 && ip link add name x type veth peer name y"
	unshare := []string{"-n"}
	if exec.Command("unshare", "-n", "sh", "-c", probe).Run() != nil {
		unshare = []string{"-rn"}
	}
	refusal, err := exec.Command("unshare", append(unshare, "sh", "-c", probe)...).CombinedOutput()
	if err != nil || testing.Short() {
		t.Skipf("no network namespace with bridges: %v %s", err, refusal)
	}
	command := exec.Command("unshare", append(unshare, "sh", "-e")...)
	in, _ := command.StdinPipe()
	out, _ := command.StdoutPipe()
	command.Stderr = command.Stdout
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		in.Close()
		command.Wait()
	})
	lab := &Lab{t, in, bufio.NewScanner(out)}
	lab.out.Buffer(nil, 1<<20)
	return lab
}

// Run runs a shell script in the namespace, and returns what it prints.
func (l *Lab) Run(format string, args ...any) string {
	l.t.Helper()
	const end = "end of the script"
	fmt.Fprintf(l.shell, "%s\necho %s\n", fmt.Sprintf(format, args...), end)
	var out strings.Builder
	for l.out.Scan() {
		if l.out.Text() == end {
			return out.String()
		}
		out.WriteString(l.out.Text() + "\n")
	}
	l.t.Fatalf("the script failed: %s", &out)
	return ""
}

// AddBridge adds a bridge with the shortest timers that 802.1D allows.
func (l *Lab) AddBridge(name, mac string, priority int) {
	const timers = "hello_time 100 forward_delay 400 max_age 600"
	l.Run("ip link add name %s address %s type bridge stp_state 1 priority %d %s", name, mac, priority, timers)
	l.Run("ip link set dev %s up", name)
}

// AddCable joins two bridges by ports of the given names.
func (l *Lab) AddCable(a, aPort, b, bPort string) {
	l.Run("ip link add name %s type veth peer name %s", aPort, bPort)
	l.Run("ip link set dev %s master %s up; ip link set dev %s master %s up", aPort, a, bPort, b)
}

// blocking lists the ports that block, in order, and whether all others forward.
func (l *Lab) blocking() (ports []string, settled bool) {
	var states []struct{ Ifname, State string }
	if err := json.Unmarshal([]byte(l.Run("bridge -j link show; echo")), &states); err != nil {
		l.t.Fatal(err)
	}
	settled = true
	for _, port := range states {
		if port.State == "blocking" {
			ports = append(ports, port.Ifname)
		}
		settled = settled && port.State != "listening" && port.State != "learning"
	}
	slices.Sort(ports)
	return ports, settled
}

// WantBlocking waits until exactly the given ports block and all others forward.
func (l *Lab) WantBlocking(ports []string) {
	l.t.Helper()
	var cables [][2]string
	for _, port := range ports {
		cables = append(cables, [2]string{port, port})
	}
	l.WantCablesBlocking(cables)
}

// WantCablesBlocking waits until one port of each given pair blocks, and all others forward.
func (l *Lab) WantCablesBlocking(want [][2]string) {
	l.t.Helper()
	const patience = 90 * time.Second // several times what the timers allow
	for start := time.Now(); ; time.Sleep(time.Second / 4) {
		got, settled := l.blocking()
		forwards := func(ends [2]string) bool { return !slices.Contains(got, ends[0]) && !slices.Contains(got, ends[1]) }
		if settled && len(got) == len(want) && !slices.ContainsFunc(want, forwards) {
			return
		}
		if time.Since(start) > patience {
			l.t.Fatalf("the ports %v block, not %v", got, want)
		}
	}
}
