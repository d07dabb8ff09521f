package table

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

func readWith(text string, o Options) (*Table, error) {
	file, err := source.Open(strings.NewReader(text), "f")
	if err != nil {
		return nil, err
	}
	return Read(file, o)
}

func lines(all ...string) string { return strings.Join(all, "\n") + "\n" }

const (
	timedHeader = "start,end,src,dst,bytes"
	tsharkRule  = "=====\n%s Conversations\nFilter:<No Filter>\n   |   <-   | |   ->   |\n" +
		"   | Frames  Bytes | | Frames  Bytes |\n%s=====\n"
	beatRow = `{"event":{"start":1716000000,"end":%d},"flow":{"id":"A","final":false},` +
		`"source":{"ip":"a","bytes":%d},"destination":{"ip":"b","bytes":1}}`
	sampledRow = `{"type":"IPFIX","sampler_address":"%s","sampling_rate":%d,"src_addr":"a","dst_addr":"b","bytes":10}`
	gcpRow     = `{"jsonPayload":{"bytes_sent":"600","connection":{"dest_ip":"b","src_ip":"a"},"reporter":"%s",` +
		`"start_time":"2026-03-02T09:00:00Z","end_time":"2026-03-02T09:01:00Z"},"timestamp":"2026-03-02T08:00:00Z"}`
	nfdumpHeader = "ts,te,sa,da,flg,ipkt,ibyt,ra"
)

func tshark(kind, rows string) string { return fmt.Sprintf(tsharkRule, kind, rows) }

func prometheus(series ...string) string {
	return `{"status":"success","data":{"result":[` + strings.Join(series, ",") + "]}}"
}

// Each export has traffic from a to b, unless it names another pair.
var exports = map[string]struct {
	text          string
	options       Options
	pair          [2]string
	sent, seconds float64
	warning       string // empty if there must be none
}{
	"pmacct's stamps are no times": {
		text: `{"ip_src":"a","ip_dst":"b","stamp_inserted":"2026-03-02 09:00:00","stamp_updated":"2026-03-02 09:04:21",` +
			`"bytes":9}`, sent: 9},
	"pmacct's last time may be the run's": {
		text: `{"ip_src":"a","ip_dst":"b","timestamp_min":"2026-03-02 09:00:00","timestamp_max":"2026-03-02 09:04:00","bytes":9}`,
		sent: 9, seconds: 240, warning: "replayed"},
	"an idle session": {
		text: lines(timedHeader, "1716000000,1716003600,a,b,9000", "1715000000,1717000000,c,d,90"), sent: 9000, seconds: 3600},
	"a long session that is not idle": {
		text: lines(timedHeader, "1716000000,1716000060,a,b,9000", "1716000000,1716003600,c,d,200"),
		sent: 9000, seconds: 3600, warning: "90% of the traffic lies within 1m"},
	"a day": {text: lines(timedHeader, "1716000000,1716086400,a,b,5"), sent: 5, seconds: 86400, warning: "--every"},
	"bins": {
		text: lines("time,src,dst,bytes", "09:00,a,b,1", "09:05,a,b,1", "09:10,a,b,1"), sent: 3, seconds: 900,
		warning: "the 5m until the next"},
	"some void times": {
		text: lines(timedHeader, "0,0,a,b,5", "1716000000,1716000060,a,b,5"), sent: 10, seconds: 60,
		warning: "50% of the traffic have no time"},
	"a unit in a later cell": {text: lines("time,src,dst,traffic", "09:00,a,b,0", "09:07,a,b,8 bit"), sent: 8},
	"a time of 0 beside the real one": {
		text: `{"TimeFlowStart":1716000000,"TimeFlowEnd":1716000060,"TimeFlowStartMs":0,"TimeFlowEndMs":0,"Bytes":3,` +
			`"SrcAddr":"a","DstAddr":"b"}`,
		sent: 3, seconds: 60},
	"nfdump's text for firewalls": {
		text: lines("Event time  Event XEvent Proto Src IP Addr:Port Dst IP Addr:Port X-Src IP Addr:Port X-Dst IP Addr:Port In "+
			"Byte Out Byte",
			"1970-01-01 00:00:00.000 INVALID Ignore 6 a -> b 0.0.0.0:0 -> 0.0.0.0:0 5 0",
			"1970-01-01 00:00:00.000 CREATE Ignore 6 a -> gw a -> b 2 0"),
		sent: 7},
	"NAT": {text: `{"src4_addr":"a","dst4_addr":"gw","dst4_xlt_ip":"b","in_bytes":4}`, sent: 4},
	"nfdump's JSON without replies": {
		text: `{"src4_addr":"a","dst4_addr":"b","tcp_flags":"...AP.SF","in_bytes":4}`, sent: 4, warning: "no reply"},
	"sampled and not scaled": {
		text: lines(nfdumpHeader, ",,a,b,...AP...,8,4,r", ",,b,a,...A..S.,7,4,r"), sent: 4, warning: "nfcapd -s"},
	"sampled and scaled": {text: lines(nfdumpHeader, ",,a,b,...AP...,56,4,r", ",,b,a,...A..S.,49,4,r"), sent: 4},
	"a sampling rate that comes late": {
		text: lines(fmt.Sprintf(sampledRow, "r", 0), fmt.Sprintf(sampledRow, "r", 100), fmt.Sprintf(sampledRow, "r", 0)),
		sent: 3000, warning: "2 records with a sampling rate of 0"},
	"another exporter's rate": {
		text: lines(fmt.Sprintf(sampledRow, "r", 0), fmt.Sprintf(sampledRow, "s", 100)), sent: 1010,
		warning: "several exporters"},
	"running totals, in any order": {
		text: lines(fmt.Sprintf(beatRow, 1716000010, 100), fmt.Sprintf(beatRow, 1716000030, 300),
			fmt.Sprintf(beatRow, 1716000020, 200)),
		sent: 300, seconds: 30},
	"both reporters": {text: lines(fmt.Sprintf(gcpRow, "SRC"), fmt.Sprintf(gcpRow, "DEST")), sent: 600, seconds: 60},
	"an address that moves": {
		text: lines("2 1 eni-a a b 1 2 6 9 3 1716000000 1716000061 ACCEPT OK",
			"2 1 eni-b a b 1 2 6 9 3 1716000060 1716000120 ACCEPT OK"),
		sent: 6, seconds: 120},
	"egress and ingress": {text: lines("srcaddr dstaddr bytes flow-direction", "a b 3 egress", "a b 3 ingress"), sent: 3},
	"CloudWatch": {
		text: strings.Repeat("2026-03-02T09:00:00.000Z 2 1 eni-a a b 1 2 6 9 3 1716000000 1716000060 ACCEPT OK\n", 2), sent: 6,
		seconds: 60},
	"Argus": {
		text:    lines("StartTime,LastTime,SrcAddr,DstAddr,SrcBytes,DstBytes", "0.0,5.0,b,a,1,7", "5.0,10.0,b,a,1,7"),
		options: Options{Columns: Columns{Amount: "SrcBytes"}}, sent: 14, seconds: 10},
	"bytes run together with a direction": {text: lines("start,end,src,dst,TxBytes", "0,5,a,b,7", "5,10,a,b,7"), sent: 14,
		seconds: 10},
	"a direction left out": {
		text: lines("src,dst,sentbyte,rcvdbyte", "a,b,1,2"), options: Options{Columns: Columns{Amount: "sentbyte"}}, sent: 1,
		warning: "rcvdbyte"},
	"InfluxDB": {
		text: lines("#group,false,true,true,false,false,true,true",
			"#datatype,string,dateTime,dateTime,dateTime,long,string,string",
			",result,_start,_stop,_time,_value,dst,src", ",,09:00,09:10,09:05,90,b,a", ",,09:00,09:10,09:10,30,b,a"), sent: 60},
	"a list whose first amount is empty": {text: lines("src,dst,Mbps", "b,a,", "a,b,0.5", "b,c,0.2"), sent: 5e5},
	"tshark's cut digits": {
		text: tshark("IPv6", "") + tshark("IPv4", "a <-> b 0 0 bytes 9 10 MB 9 10 MB 0.0 80.5\n"), sent: 1e7, seconds: 80.5,
		warning: "up to 10% more"},
	"tshark's IPv4 alone": {
		text: tshark("IPv4", "a <-> b 0 0 bytes 9 900 bytes 9 900 bytes 0.0 8\n"), sent: 900, seconds: 8, warning: "only IPv4"},
	"tshark's ports on IPv6": {
		text: tshark("TCP", "fd::1:80 <-> fd::2:443 0 0 bytes 1 5 bytes 1 5 bytes 0 8\n") +
			tshark("UDP", "fd::1:53 <-> fd::2:40000 0 0 bytes 1 5 bytes 1 5 bytes 0 8\n"),
		pair: [2]string{"fd::1", "fd::2"}, sent: 10, seconds: 8},
	"Prometheus's increase": {
		text:    prometheus(`{"metric":{"src":"a","dst":"b"},"values":[[300,"1"],[600,"4"],[900,"NaN"],[1200,"1"]]}`),
		options: Options{Unit: "bytes"}, sent: 6, seconds: 900, warning: "the 5m between readings"},
	"a counter without its name": {
		text: prometheus(`{"metric":{"src":"a","dst":"b"},"values":[[1,"1"],[2,"2"],[3,"3"],[4,"4"],[5,"5"],[6,"9"]]}`),
		sent: 4, warning: "only rise"},
	"one series of NaN": {
		text: prometheus(`{"metric":{"src":"a","dst":"b"},"value":[1,"2"]}`,
			`{"metric":{"src":"a","dst":"c"},"value":[1,"NaN"]}`),
		sent: 2, warning: `{src="a", dst="c"}`},
	"steps of rates": {text: "a,b,5 bps", options: Options{Every: time.Minute}, sent: 5, warning: "--every has no effect"},
}

func TestExportsGiveTheirTrafficTimeAndDoubts(t *testing.T) {
	for name, want := range exports {
		table, err := readWith(want.text, want.options)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		sent := directed(table)[cmp.Or(want.pair, [2]string{"a", "b"})]
		warnings := strings.Join(slices.Concat(table.Warnings, table.SpanWarnings), "\n")
		if sent != want.sent || table.Seconds != want.seconds {
			t.Errorf("%s: %v in %v s, want %v in %v s", name, sent, table.Seconds, want.sent, want.seconds)
		}
		if !strings.Contains(warnings, want.warning) || want.warning == "" && warnings != "" {
			t.Errorf("%s: warnings %q, want %q", name, warnings, want.warning)
		}
	}
}

func TestExportsThatCannotBeReadSayWhy(t *testing.T) {
	every := Options{Every: time.Minute}
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{`{"type":"FLOW","sampled":0,"export_sysid":0}`, Options{}, "under -A"},
		{`{"kind":"FLOW","level":0,"size":0}`, Options{}, "cannot tell which columns name the hosts"},
		{"hostname,ifName,ifInOctets_rate,ifOutOctets_rate\nsw,Gi1,5,6\n", Options{}, "--counters"},
		{"host,port,in,out\nsw,1,5,6\n", Options{}, "--counters"},
		{"host,peer,in,out\nsw,nas,5,6\n", Options{}, "--counters"},
		{"hostname,ifName,remote_hostname,remote_port\nsw,Gi1,nas,eth0\n", Options{}, "dot-gorst import"},
		{prometheus(`{"metric":{"instance":"sw","ifName":"Gi1"},"value":[1,"2"]}`), Options{}, "--counters"},
		{prometheus(`{"metric":{"__name__":"bytes_total","src":"a","dst":"b"},"value":[1,"2"]}`), Options{Unit: "B/s"},
			"is a counter"},
		{prometheus(`{"metric":{"src":"a","dst":"b"},"value":[1,"NaN"]}`), Options{}, `{src="a", dst="b"}`},
		{prometheus(`{"metric":{"src":"a","dst":"b"},"value":[1,"1"]}`, `{"metric":{"job":"x"},"value":[1,"1"]}`), Options{},
			`the series {job="x"} has no label "src"`},
		{tshark("IPv4", "") + tshark("TCP", "a:1 <-> b:2 1 5 1 5 2 10 0 1\n"), Options{}, "the same packets again"},
		{strings.Repeat("x,", maxColumns) + "y\n", Options{}, "over the limit of 20000 cells"},
		{"src,dst,bytes\na,b,1\n", every, "--every needs records with times"},
		{lines(timedHeader, "noon,,a,b,1"), every, `f:2:1: "noon" is no time`},
		{lines("time,src,dst,bytes", "09:00,a,b,1", "09:05,a,b,1"), every, "use --every 5m"},
		{lines(timedHeader, "1000000000,1100000000,a,b,1"), every, "use --every 5m"},
	} {
		if _, err := readWith(c.text, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.200q: got %v, want %s", c.text, err, c.want)
		}
	}
}

// In each table, a sends 5 to b and gets 7 back.
func TestAHintIsTrueOrAbsent(t *testing.T) {
	const nfdump = "2026-03-02 09:00:00,2026-03-02 09:05:11,311.9,a,b,9445,50122,TCP,...AP.SF,0,0,4682,5,1,7,0,0,0.0.0.0\n"
	for text, hasHint := range map[string]bool{
		"srcip,dstip,rcvdbyte,sentbyte\na,b,7,5\n":                                             true,
		"server,client,down,up\nb,a,7,5\n":                                                     false,
		"dst_zone,src_zone,down,up\nb,a,7,5\n":                                                 true,
		`{"src_ip":"a","dest_ip":"b","flow":{"bytes_toclient":7,"bytes_toserver":5,"age":60}}`: true,
		nfdump:                                  true,
		"src,dst,bytes_in,bytes_out\na,b,7,5\n": false,
		"src,dst,bytes_to_src,bytes_to_dst\na,b,7,5\n": false,
		"src,dst,m,n\na,b,5,7\n":                       false,
		"10:00,TCP,a,b,443,5,7\n":                      false,
	} {
		_, err := readWith(text, Options{})
		hint := regexp.MustCompile(`such as --columns src=(.*),dst=(.*),amount=([^,]*)(?:,` +
			`reverse=(.*))?`).FindStringSubmatch(fmt.Sprint(err))
		if err == nil || (hint != nil) != hasHint {
			t.Errorf("%q: %v", text, err)
		} else if hasHint {
			table, err := readWith(text, Options{Columns: Columns{Source: hint[1], Destination: hint[2], Amount: hint[3],
				Reverse: hint[4]}})
			if err != nil || !maps.Equal(directed(table), map[[2]string]float64{{"a", "b"}: 5, {"b", "a"}: 7}) {
				t.Errorf("%q with %s: %+v, %v", text, hint[0], table, err)
			}
		}
	}
}

// The steps are compared with a count of the bytes in each second.
func TestStepsSpreadEachRecordOverItsTime(t *testing.T) {
	const origin, step, count = 1_716_000_000, 60, 10
	for seed, random := range testnet.Seeds(50) {
		text, want := timedHeader+"\n", map[string][]float64{}
		add := func(start, end int, to string, rate int) {
			text += fmt.Sprintf("%d,%d,a,%s,%d\n", origin+start, origin+end, to, rate*max(end-start, 1))
			want[to] = grown(want[to], count)
			for second := start; second < max(end, start+1); second++ {
				want[to][second/step] += float64(rate) / step
			}
		}
		for range 30 {
			start := random.IntN(step * count)
			add(start, min(start+random.IntN(3)*random.IntN(100), step*count), fmt.Sprint("h", random.IntN(3)),
				1+random.IntN(1000))
		}
		add(0, step*count, "h0", 1)
		table, err := readWith(text, Options{Every: step * time.Second})
		if err != nil || table.Times[1] != "2024-05-18 02:41:00 UTC" {
			t.Fatalf("seed %d: %+v, %v", seed, table, err)
		}
		for i, f := range table.Flows {
			isRate := func(sample, rate float64) bool { return math.Abs(sample/table.Seconds-rate) < 1e-6 }
			if !slices.EqualFunc(table.Samples[i], want[table.Names[f.To]], isRate) {
				t.Fatalf("seed %d: %v in %v s, want the rates %v", seed, table.Samples[i], table.Seconds, want[table.Names[f.To]])
			}
		}
	}
}

func TestAStepThatIsPartlyCoveredKeepsTheRate(t *testing.T) {
	for _, seconds := range [][2]int{{0, 60}, {240, 360}, {299, 901}, {10, 600}} {
		text := lines(timedHeader, fmt.Sprintf("%d,%d,a,b,%d", seconds[0], seconds[1], 100*(seconds[1]-seconds[0])))
		table, err := readWith(text, Options{Every: 5 * time.Minute})
		if err != nil || slices.ContainsFunc(table.Samples[0],
			func(x float64) bool { return !testnet.Close(x/table.Seconds, 100) }) {
			t.Errorf("%v: %+v, %v", seconds, table, err)
		}
	}
}

// There are more times than a histogram has buckets.
func TestSlightRecordsDoNotStretchTheSpanOfSteadyTraffic(t *testing.T) {
	for seed, random := range testnet.Seeds(5) {
		var s span
		for range 20_000 {
			start := 1e9 + 3590*random.Float64()
			s.add(interval{start, start + 10}, 1)
		}
		for range 190 {
			s.add(interval{1e9 - 1e6*random.Float64(), 1e9 + 1e7*random.Float64()}, 1)
		}
		if got := s.busy().length(); math.Abs(got-3600) > 5 {
			t.Errorf("seed %d: %v s, want an hour", seed, got)
		}
	}
}
