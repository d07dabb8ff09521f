package amount

import "testing"

var amounts = map[string]Amount{
	"12.5": {12.5, None}, "1e9": {1e9, None}, "10G": {1e10, None}, "1.1g": {1.1e9, None}, " +.5 k ": {500, None},
	"1.5 Gbps": {1.5e9, Rate}, "100mbit/s": {1e8, Rate}, "2 MB/s": {16e6, Rate}, "3 MBPS": {3e6, Rate}, "1MBps": {8e6, Rate},
	"4GiB": {32 << 30, Bits}, "2Ki": {2048, None}, "7 bytes": {56, Bits}, "5b": {5, Bits}, "1e3 kbit": {1e6, Bits},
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
		"0": {}, "0.125": {0.125, None}, "999": {999.4, None}, "1k": {999.6, None}, "70.1 Gbit/s": {70.12e9, Rate}, "2 MB": {2e6, Bytes},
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
		if again, err := Parse(Exact(a.Value) + string(a.Unit)); again != a || err != nil || !(a.Value >= 0) {
			t.Fatalf("%q is %v, which reads back as %v, %v", text, a, again, err)
		}
	})
}
