package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"
)

// A browser is a tab of Chromium, driven by the DevTools protocol over a pair of pipes.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *os.File
	reader   *bufio.Reader
	session  string
	sent     int
	loads    int // of pages, so far
}

// newBrowser skips a test if Chromium is not installed; in CI it fails it.
func newBrowser(t *testing.T) *browser {
	t.Helper()
	if _, err := exec.LookPath("chromium"); err != nil || runtime.GOOS == "windows" {
		if os.Getenv("CI") != "" {
			t.Fatal("CI needs Chromium: ", err)
		}
		t.Skip("there is no Chromium to drive")
	}
	// Chromium's helpers may write to the profile after it has ended, which t.TempDir would take for a fault.
	profile, err := os.MkdirTemp("", "chromium")
	check(t, err)
	command := exec.Command("chromium", "--headless", "--remote-debugging-pipe", "--user-data-dir="+profile,
		"--disable-gpu", "--disable-dev-shm-usage", "--no-first-run", "--window-size=1400,900",
		"--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--host-resolver-rules=MAP * ~NOTFOUND", "about:blank")
	if os.Geteuid() == 0 {
		command.Args = append(command.Args, "--no-sandbox") // it does not start as root otherwise
	}
	theirIn, commands, err := os.Pipe()
	check(t, err)
	replies, theirOut, err := os.Pipe()
	check(t, err)
	command.ExtraFiles = []*os.File{theirIn, theirOut}
	check(t, command.Start())
	theirIn.Close()
	theirOut.Close()
	t.Cleanup(func() {
		commands.Close() // which ends the browser
		defer time.AfterFunc(patience, func() { command.Process.Kill() }).Stop()
		command.Wait()
		replies.Close()
		os.RemoveAll(profile)
	})

	b := &browser{t: t, commands: commands, replies: replies, reader: bufio.NewReader(replies)}
	var ids struct{ TargetID, SessionID string }
	check(t, json.Unmarshal(b.call("Target.createTarget", `{"url": "about:blank"}`), &ids))
	check(t, json.Unmarshal(b.call("Target.attachToTarget", `{"flatten": true, "targetId": `+quoted(ids.TargetID)+`}`), &ids))
	b.session = ids.SessionID
	for _, domain := range []string{"Page", "Runtime", "Log"} {
		b.call(domain+".enable", "{}")
	}
	return b
}

// patience is how long the browser may take to answer, on a busy machine.
const patience = 2 * time.Minute

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text)
	return string(encoded)
}

// receive reads one message. An exception in the page, or a request that its policy refuses, fails the test.
func (b *browser) receive() (id int, result json.RawMessage) {
	b.t.Helper()
	b.replies.SetReadDeadline(time.Now().Add(patience))
	text, err := b.reader.ReadBytes(0)
	check(b.t, err)
	var message struct {
		ID            int
		Method        string
		Result, Error json.RawMessage
		Params        struct{ Entry struct{ Level string } }
	}
	check(b.t, json.Unmarshal(text[:len(text)-1], &message))
	if message.Error != nil || message.Method == "Runtime.exceptionThrown" || message.Params.Entry.Level == "error" {
		b.t.Fatalf("the browser says %s", text)
	}
	if message.Method == "Page.loadEventFired" {
		b.loads++
	}
	return message.ID, message.Result
}

// call sends a command with its parameters in JSON, and returns the result.
func (b *browser) call(method, parameters string) json.RawMessage {
	b.t.Helper()
	session := ""
	if b.session != "" {
		session = `"sessionId": ` + quoted(b.session) + ", "
	}
	b.sent++
	_, err := fmt.Fprintf(b.commands, "{%s\"id\": %d, \"method\": %q, \"params\": %s}\x00", session, b.sent, method, parameters)
	check(b.t, err)
	for {
		if id, result := b.receive(); id == b.sent {
			return result
		}
	}
}

func (b *browser) open(path string) {
	b.t.Helper()
	b.call("Page.navigate", `{"url": `+quoted("file://"+path)+`}`)
	for !evaluate[bool](b, `document.readyState == "complete" && location.protocol == "file:"`) {
		for before := b.loads; b.loads == before; {
			b.receive()
		}
	}
}

// evaluate returns the value of an expression in the page.
func evaluate[T any](b *browser, expression string) T {
	b.t.Helper()
	var reply struct {
		Result           struct{ Value T }
		ExceptionDetails json.RawMessage
	}
	check(b.t, json.Unmarshal(b.call("Runtime.evaluate",
		`{"returnByValue": true, "expression": `+quoted(expression)+`}`), &reply))
	if reply.ExceptionDetails != nil {
		b.t.Fatalf("%s: %s", expression, reply.ExceptionDetails)
	}
	return reply.Result.Value
}

// press presses keys, each a character or one of a few names.
func (b *browser) press(keys ...string) {
	b.t.Helper()
	codes := map[string]int{"Tab": 9, "Enter": 13, "Escape": 27, "ArrowRight": 39, "ArrowDown": 40}
	for _, key := range keys {
		text := key
		if codes[key] != 0 {
			text = map[string]string{"Enter": "\r"}[key]
		}
		for _, kind := range []string{"keyDown", "keyUp"} {
			b.call("Input.dispatchKeyEvent", fmt.Sprintf(`{"type": %q, "key": %s, "text": %s, "windowsVirtualKeyCode": %d}`,
				kind, quoted(key), quoted(text), codes[key]))
		}
	}
}

// tabTo presses Tab until an element of some kind has the focus.
func (b *browser) tabTo(selector string) {
	b.t.Helper()
	const mostStops = 20
	for range mostStops {
		b.press("Tab")
		if evaluate[bool](b, "document.activeElement.matches("+quoted(selector)+")") {
			return
		}
	}
	b.t.Fatalf("Tab does not lead to %s", selector)
}

// drag presses the mouse at one point and lets go at another; at the same point it is a click.
func (b *browser) drag(from, to [2]float64) {
	b.t.Helper()
	event := func(kind string, at [2]float64, buttons int) {
		b.call("Input.dispatchMouseEvent", fmt.Sprintf(
			`{"type": %q, "x": %g, "y": %g, "button": "left", "buttons": %d, "clickCount": 1}`, kind, at[0], at[1], buttons))
	}
	event("mousePressed", from, 1)
	event("mouseMoved", to, 1)
	event("mouseReleased", to, 0)
}
