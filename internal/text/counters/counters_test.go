package counters

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// describe returns a table's rows and warnings, or its error.
func describe(text string, o Options) string {
	t, err := Read(strings.NewReader(text), "f", o)
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, r := range t.Rows {
		parts = append(parts, fmt.Sprintf("%s:%s in %g out %g of %g", r.Host, r.Port+r.Peer, r.In, r.Out, r.Speed))
	}
	return strings.Join(append(parts, t.Warnings...), "; ")
}

// reply returns what Prometheus answers with some series of one port, each given by its label and its readings.
func reply(series ...string) string {
	var results []string
	for i := 0; i < len(series); i += 2 {
		const format = `{"metric":{%s,"ifIndex":"3","ifName":"e1","instance":"a"},%s}`
		results = append(results, fmt.Sprintf(format, series[i], series[i+1]))
	}
	return `{"status":"success","data":{"resultType":"vector","result":[` + strings.Join(results, ",") + "]}}"
}

func TestOnePortInEveryFormat(t *testing.T) {
	for _, c := range []struct {
		text string
		o    Options
	}{
		{"hostname,ifName,ifSpeed,ifInOctets,ifOutOctets,ifInErrors_rate," +
			"ifInOctets_perc,ifInOctets_rate,ifOutOctets_rate,deleted\n" +
			"a,e1,10000000000,9,9,9,9,128,256,0\na,e2,0,9,9,9,9,9,9,1", Options{}},
		{"hostname\tport_label\tifSpeed\tifHighSpeed\tifInBits_rate\tifOutBits_rate\n" +
			"a\te1\t4294967295\t10000\t1024\t2048", Options{}},
		{"Device ID,Hostname,Port,Speed,In Rate (bps),Out Rate (bps),In Errors\n7,a,e1,10 GB,1 KiBbps,2 KiBbps,3", Options{}},
		{"host,port,in_bps,out_bps,speed\na,e1,1024,2048,10G\nTotal,,1024,2048,", Options{}},
		{"Device,Port,Speed,Down,Up\na,e1,10Gbps,1.024kbps,2.048kbps", Options{}},
		{"Ports\n\nswitch;interface;RX (Mbit/s);TX (Mbit/s);speed\na;e1;0,001024;0,002048;10000", Options{}},
		{"host,peer,in,out,speed\na,e1,128,256,10G",
			Options{Unit: "B/s"}},
		{"host,port,ifInOctets_delta,ifOutOctets_delta,speed_gbps\na,e1,38400,76800,10",
			Options{Seconds: 300}},
		{"u,v,w,x,y\na,e1,1024,2048,1e10",
			Options{Host: "u", Port: "2", In: "W", Out: "x", Speed: "y", Unit: "bps"}},
		{`{"ports":[{"hostname":"a","ifName":"e1","ifSpeed":1e10,"ifInOctets_rate":128,"ifOutOctets_rate":"256"}]}`, Options{}},
		{reply(`"direction":"in"`, `"value":[1,"128"]`, `"direction":"out"`, `"value":[1,"256"]`,
			`"__name__":"ifHighSpeed"`, `"value":[1,"10000"]`), Options{}},
		{reply(`"__name__":"ifHighSpeed"`, `"value":[1,"10000"]`, `"__name__":"port:ifHCInOctets:rate5m"`, `"value":[1,"1024"]`,
			`"__name__":"port:ifHCOutOctets:rate5m"`, `"value":[1,"2048"]`),
			Options{Unit: "bps"}},
	} {
		if got := describe(c.text, c.o); got != "a:e1 in 1024 out 2048 of 1e+10" {
			t.Errorf("%q gave %q", c.text, got)
		}
	}
}

func TestWhatIsDoubtfulOrRefused(t *testing.T) {
	const in, out = `"__name__":"ifHCInOctets"`, `"__name__":"ifHCOutOctets"`
	for text, want := range map[string]string{
		"host,port,in,out\na,e1,1,2":                    "in 1 out 2 of 0; the counters have no unit",
		"host,port,in_bps,out_bps\na,e1,NULL,-7":        "in NaN out NaN",
		"host,port,in_bps,out_bps\na,e1,1,lots":         `f:2:8: "lots" is not an amount`,
		"host,port,in,out\na,e1,1 GB,2 GB":              `f:2:6: "1 GB" is a total`,
		"host,port,in,out\n,e1,1,2":                     "f:2:1: this row has no host",
		"host,port,ifHCInOctets,ifHCOutOctets\na,e,1,2": `"ifHCInOctets" holds raw totals`,
		"device_id,ifName,in,out\n1,e1,1,2":             "FROM ports JOIN devices",
		"host,ifIndex,in,out\na,1,1,2":                  "add ifName",
		"host,port,in,away\na,e1,1,2":                   "--columns out=NAME",
		"host,port,remote_host,remote_port\na,1,b,2":    "dot-gorst import",
		"src,dst,bps\na,b,1":                            "give it with --traffic",
		"host,port,in,out":                              "no readings",
		"":                                              "no readings",
		reply():                                         "no readings",

		`{"status":"error","errorType":"bad_data","error":"parse error"}`: `failed: "parse error"`,
		reply(`"job":"snmp"`, `"value":[1,"1.5"]`):                        "in or out; query label_replace",
		reply(in, `"value":[1,"1.5"]`, out, `"value":[1,"NaN"]`):          "in 12 out NaN",
		reply(in, `"value":[1,"1"]`, out, `"value":[1,"2"]`):              "in 8 out 16 of 0; the counters are all whole numbers",
		reply(in, `"value":[1,"918273645546"]`):                           "raw totals",
		reply(in, `"values":[[1,"10"],[2,"20"],[3,"25"]]`):                "raw totals",

		reply(in, `"values":[[1,"2.5"],[2,"5"]]`, out, `"values":[[1,"1"],[2,"2"]]`): "in 20 out 8 of 0; a:e1 in 40 out 16",
	} {
		if got := describe(text, Options{}); !strings.Contains(got, want) {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("host,port,speed,in_mbps,out_mbps\na,p1,1000,5,7\n")
	f.Add(`{"data":{"result":[{"metric":{"instance":"a","ifName":"p1","direction":"in"},"value":[1,"2.5"]}]}}`)
	f.Fuzz(func(t *testing.T, text string) {
		table, err := Read(strings.NewReader(text), "ports", Options{})
		if err == nil && slices.ContainsFunc(table.Rows, func(r Row) bool { return r.Host == "" }) {
			t.Error("a row has no host")
		}
	})
}
