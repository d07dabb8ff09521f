package source

import (
	"strings"
	"testing"
)

func TestMixedEncodingsComeOutWhole(t *testing.T) {
	f, err := Read(strings.NewReader("Köln\r\nK\xf6ln \x80\r"), "f")
	if err != nil || f.Text != "Köln\nKöln €\n" || !f.Guessed {
		t.Fatalf("%+v, %v", f, err)
	}
}

func TestAnErrorPointsAtItsCharacter(t *testing.T) {
	f := &File{Name: "f", Text: "one\n\té " + strings.Repeat("x", 100)}
	err := f.Errorf(Offset(strings.Index(f.Text, "x")), "wrong").(*Error)
	if want := "    \té " + strings.Repeat("x", 60) + "...\n    \t  ^"; err.Error() != "f:2:4: wrong" || err.Excerpt() != want {
		t.Errorf("%v\n%s", err, err.Excerpt())
	}
}

type endlessSpaces struct{}

var spaces = strings.Repeat(" ", 1<<16)

func (endlessSpaces) Read(p []byte) (int, error) { return copy(p, spaces), nil }

func TestEndlessInputIsRefused(t *testing.T) {
	if _, err := Read(endlessSpaces{}, "f"); err == nil || !strings.Contains(err.Error(), "512 MiB") {
		t.Fatal(err)
	}
}

func TestOffsetsAndLinesAgree(t *testing.T) {
	f := &File{}
	for i := range 400 {
		start := Offset(len(f.Text))
		f.Text += strings.Repeat("x", i*i%1300) + "\n"
		defer func() {
			if f.Offset(i+1, 1) != start || f.Line(start) != i+1 {
				t.Errorf("line %d starts at %d, not %d", i+1, start, f.Offset(i+1, 1))
			}
		}()
	}
}

func TestADeclaredCharsetIsHonoured(t *testing.T) {
	for text, want := range map[string]string{
		"charset=\"big-5\" \xa5\x78\xa5\x5c": "charset=\"big-5\" 台功", // the last byte is a backslash's
		"charset=latin1 h\x81 h\x8d":         "charset=latin1 h\u0081 h\u008d",
		"charset=latin1 Köln":                "charset=latin1 Köln",
	} {
		if f, err := Read(strings.NewReader(text), "f"); err != nil || f.Text != want || f.Guessed {
			t.Errorf("%+v, %v", f, err)
		}
	}
}
