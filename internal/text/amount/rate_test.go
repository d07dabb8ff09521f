package amount_test

import (
	"math"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

func TestRatesAsVendorsSpellThem(t *testing.T) {
	for text, want := range map[string][2]float64{
		"10G": {1e10, 1e10}, "2x10G": {2e10, 2e10}, "4 x 25GbE": {1e11, 1e11}, "10GBASE-SR": {1e10, 1e10},
		"2.5gbase-t": {2.5e9, 2.5e9},
		"OC-192":     {9953.28e6, 9953.28e6}, "STM-16": {2488.32e6, 2488.32e6}, "T1": {1.544e6, 1.544e6},
		"E1":             {2.048e6, 2.048e6},
		"1000baseT/Full": {1e9, 1e9}, "GigE": {1e9, 1e9}, "a-1000": {1e9, 1e9}, "a-10G": {1e10, 1e10},
		"4xEDR": {1e11, 1e11},
		"HDR":   {2e11, 2e11}, "1 Gbit/s": {1e9, 1e9}, "100M/20M": {1e8, 2e7}, "100 Mbit/s / 20 Mbit/s": {1e8, 2e7},
		"10/100M": {}, "10/100/1000": {}, "10GB": {}, "0x10G": {}, "fast": {}, "OC-0": {}, "": {},
	} {
		there, back, err := amount.ParseRates(text)
		if got := [2]float64{there.Value, back.Value}; got != want || (err != nil) != (want[0] == 0) {
			t.Errorf("%q is %v (%v), want %v", text, got, err, want)
		}
	}
}

func TestPrices(t *testing.T) {
	for text, want := range map[string]string{
		"9200": "9,200", "$9,200": "$9,200", "9.2k USD": "$9,200", "€ 1 234 567.5": "€1,234,567.50",
		"120 chf": "120 CHF", "0": "0", "1200 kr": "1,200 kr", "1,200 zł": "1,200 zł", "R$ 1.200,00": "R$1,200",
		"100 MX$": "MX$100", "2kEUR": "€2,000", "3k€": "€3,000",
		"₹1,20,000": "₹120,000", "€1.200": "", "$1.200k": "$1,200", "$1.1250": "$1.12",
		"1e3": "1,000", "C$5": "C$5", "-5": "", "$-5": "", "9,20": "", "$5 EUR": "", "tbd": "", "": "",
	} {
		value, currency, err := amount.ParsePrice(text)
		if got := amount.Price(value, currency); err == nil && got != want || err != nil && want != "" {
			t.Errorf("%q is %s (%v), want %q", text, got, err, want)
		}
		if again, same, _ := amount.ParsePrice(amount.ExactPrice(value, currency)); again != value || same != currency {
			t.Errorf("%q reads back as %v %s", text, again, same)
		}
	}
}

func TestDelays(t *testing.T) {
	for text, want := range map[string]float64{"2ms": 2e-3, "40 us": 40e-6, "40µs": 40e-6, "1.5s": 1.5, "300ns": 300e-9, "7": 7} {
		if got, bare, err := amount.ParseDelay(text); err != nil || math.Abs(got/want-1) > 1e-12 || bare != (text == "7") {
			t.Errorf("%q is %v, bare: %v (%v)", text, got, bare, err)
		}
	}
	for _, text := range []string{"", "-1ms", "3km", "soon"} {
		if got, _, err := amount.ParseDelay(text); err == nil {
			t.Errorf("%q is taken for %v", text, got)
		}
	}
}
