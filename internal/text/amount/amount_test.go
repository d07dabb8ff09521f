package amount

import "testing"

var amounts = map[string]Amount{
	"12.5": {Value: 12.5, Unit: None}, "1e9": {Value: 1e9, Unit: None}, "10G": {1e10, None, true},
	"1.1g": {1.1e9, None, true}, " +.5 k ": {500, None, true},
	"1.5 Gbps": {Value: 1.5e9, Unit: Rate}, "100mbit/s": {Value: 1e8, Unit: Rate},
	"2 MB/s": {Value: 16e6, Unit: Rate}, "3 MBPS": {Value: 3e6, Unit: Rate}, "1MBps": {Value: 8e6, Unit: Rate},
	"4GiB": {Value: 32 << 30, Unit: Bits}, "2Ki": {2048, None, true}, "7 bytes": {Value: 56, Unit: Bits},
	"5b": {Value: 5, Unit: Bits}, "1e3 kbit": {Value: 1e6, Unit: Bits},
}

var notAmounts = []string{"", "m1", "-1", "NaN", "inf", "1e999", "1e308T", "0x10", "1_000", "1,5", "5 apples", "1..2", "G", "5 s"}

func TestParse(t *testing.T) {
	for text, want := range amounts {
		if got, err := Parse(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range notAmounts {
		if got, err := Parse(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestFormat(t *testing.T) {
	for want, a := range map[string]Amount{
		"0": {}, "0.125": {Value: 0.125, Unit: None}, "999": {Value: 999.4, Unit: None},
		"1k": {Value: 999.6, Unit: None}, "70.1 Gbit/s": {Value: 70.12e9, Unit: Rate},
		"2 MB": {Value: 2e6, Unit: Bytes},
	} {
		if got := a.Unit.Format(a.Value); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range amounts {
		f.Add(text)
	}
	for _, text := range notAmounts {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		a, err := Parse(text)
		if err != nil {
			return
		}
		again, err := Parse(Exact(a.Value) + string(a.Unit))
		if again.Value != a.Value || again.Unit != a.Unit || err != nil || !(a.Value >= 0) {
			t.Fatalf("%q is %v, which reads back as %v, %v", text, a, again, err)
		}
	})
}
