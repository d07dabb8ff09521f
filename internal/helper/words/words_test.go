package words

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"
)

func TestWording(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Count(1, "switch"), "1 switch"},
		{Count(2, "switch"), "2 switches"},
		{Count(0, "address"), "0 addresses"},
		{Count(3, "host"), "3 hosts"},
		{Percent(0.191), "19%"},
		{Percent(0.0996), "10%"},
		{Percent(0.025), "2.5%"},
		{Percent(0.00031), "0.031%"},
		{ExactPercent(0.325), "32.5%"},
		{Utilization(1), "100%"},
		{Utilization(0.99996), "99.996%"},
		{PercentBeside(0.8004, 0.8), "80.04%"},
		{When(""), ""},
		{When("10:05"), " at 10:05"},
		{List(strings.Fields("a b c d e f")), "a, b, c, d, e, f"},
		{List(strings.Fields("a b c d e f g h")), "a, b, c, d, e, f and 2 more"},
		{FirstOf([]int{1, 2}, 5, strconv.Itoa), "1, 2 and 3 more"},
		{Sentence("no tree fits"), "No tree fits."},
		{Against(81, 100, "fewer", "today"), "19% fewer than today"},
		{Against(150, 100, "fewer", "today"), "50% more than today"},
		{Against(0, 0, "fewer", "today"), "the same as today"},
		{Against(1, 0, "fewer", "today"), "more than today"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestAShellReadsShellWordAsOneWord(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	for _, text := range []string{"eth0", "", "two words", "it's", `"$HOME"`, "*", "a;b", "a\nb", "a\n", `\`, "~", "Köln"} {
		out, err := exec.Command("sh", "-c", "printf '[%s]' "+ShellWord(text)).Output()
		if err != nil || string(out) != "["+text+"]" {
			t.Errorf("%q came back as %q, %v", text, out, err)
		}
	}
}
