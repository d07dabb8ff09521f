package table

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/internal/text/address"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A grid is what each host sends to each other, in multiples of 2000.
type grid [][]int

func hostName(v int) string { return fmt.Sprintf("10.0.0.%d", v+1) }

func sparseMatrix(random *rand.Rand) grid {
	g, density := make(grid, 3+random.IntN(4)), 0.1+0.5*random.Float64()
	for a := range g {
		g[a] = make([]int, len(g))
		for b := range g {
			if a != b && random.Float64() < density {
				g[a][b] = 2000 * (1 + random.IntN(4000))
			}
		}
	}
	g[random.IntN(2)][2] = 6000
	return g
}

// asList writes a line for each pair. The format takes the source, the destination,
// the amount, that back, and of the amount a half and a thousandth.
func asList(header, format, footer string) func(grid) string {
	return func(g grid) string {
		text := header
		for a := range g {
			for b, sent := range g[a] {
				bothWays := strings.Contains(format, "%[4]")
				if bothWays && a < b && sent+g[b][a] > 0 || !bothWays && sent > 0 {
					text += fmt.Sprintf(format+"%.0[6]s", hostName(a), hostName(b), fmt.Sprint(sent), fmt.Sprint(g[b][a]),
						fmt.Sprint(sent/2), fmt.Sprint(sent/1000))
				}
			}
		}
		return strings.Replace(text+footer, ",\n]", "]", 1)
	}
}

// A pivot says how to write a grid as a matrix.
type pivot struct {
	corner, separator, blank, margin string
	dropEmpty, trim, unlabelled      bool
}

func (p pivot) write(g grid) string {
	rows, columns, sums := []int{}, []int{}, make([]int, len(g))
	for v := range g {
		if !p.dropEmpty || slices.Max(g[v]) > 0 {
			rows = append(rows, v)
		}
		if !p.dropEmpty || slices.ContainsFunc(g, func(row []int) bool { return row[v] > 0 }) {
			columns = append(columns, v)
		}
	}
	line := func(label string, cell func(b int) string, margin string) string {
		cells := []string{label}
		for _, b := range columns {
			cells = append(cells, cell(b))
		}
		if p.margin != "" {
			cells = append(cells, margin)
		}
		if p.unlabelled {
			cells = cells[1:]
		}
		if p.trim {
			return strings.TrimRight(strings.Join(cells, p.separator), p.separator) + "\n"
		}
		return strings.Join(cells, p.separator) + "\n"
	}
	amounts := func(label string, row []int) string {
		total := 0
		for _, sent := range row {
			total += sent
		}
		return line(label, func(b int) string {
			if row[b] == 0 {
				return p.blank
			}
			return fmt.Sprint(row[b])
		}, fmt.Sprint(total))
	}
	text := line(p.corner, hostName, p.margin)
	for _, a := range rows {
		text += amounts(hostName(a), g[a])
		for b, sent := range g[a] {
			sums[b] += sent
		}
	}
	if p.margin != "" {
		text += amounts(p.margin, sums)
	}
	return text
}

const (
	awsHeader = "version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action " +
		"log-status\n"
	awsRows = "2 1 eni-a %[1]s %[2]s 1 2 6 9 %[3]s 1716000000 1716000060 ACCEPT OK\n" +
		"2 1 eni-b %[1]s %[2]s 1 2 6 9 %[5]s 1716000000 1716000030 ACCEPT OK\n" +
		"2 1 eni-b %[1]s %[2]s 1 2 6 9 %[5]s 1716000030 1716000060 ACCEPT OK\n" +
		"2 1 eni-b %[1]s %[2]s 1 2 6 9 77 1716000000 1716000060 REJECT OK\n" +
		"2 1 eni-c - - - - - - - 1716000000 1716000060 - NODATA\n"
	nfdumpRow = "2024-06-28 23:17:41.419  00:01:00.000 TCP  %[1]s:443   ->   %[2]s:5100   9  %[3]s  1\n"
)

var layouts = map[string]func(grid) string{
	"list":          asList("src,dst,traffic\n", "%[1]s,%[2]s,%[3]s\n", ""),
	"bare list":     asList("", "%[1]s %[2]s %[3]s\n", ""),
	"arrows":        asList("", "%[1]s -> %[2]s %[6]s kbps\n", ""),
	"spaced titles": asList("Source IP   Destination IP   Traffic (kbps)\n", "%[1]s  %[2]s  %[6]s\n", ""),
	"unit column":   asList("from;to;value;unit\n", "%[1]s;%[2]s;%[6]s;kbit/s\n", ""),
	"untitled unit": asList("", "%[1]s,%[2]s,%[6]s,kbps\n", ""),
	"remark header": asList("#\tsrc\tdst\tbytes\n", "%[1]s\t%[2]s\t%[3]s\n", ""),
	"index column":  asList(",von,nach,Menge\n", "7,%[1]s,%[2]s,%[3]s\n", ""),
	"sampled":       asList("dst,src,bytes,sampling_rate\n", "%[2]s,%[1]s,%[6]s,1000\n", ""),
	"series": asList("date,time,src,dst,bps\n",
		"2025-01-01,10:00,%[1]s,%[2]s,%[3]s\n2025-01-02,10:00,%[1]s,%[2]s,%[3]s\n", ""),
	"nested JSON": asList("", `{"tags":[{"k":1}],"flow":{"source":{"ip":"%[1]s","port":1},"destination":{"ip":"%[2]s"}},`+
		`"bytes":%[3]s}`+"\n", ""),
	"wrapped JSON": asList(`{"links":[{"rel":"self"}],"hits":{"hits":[`,
		`{"_source":{"src":"%[1]s","dst":"%[2]s","bytes":"%[3]s"}},`+"\n", "]}}"),
	"JSON lists": asList("[", `["%[1]s","%[2]s",%[3]s],`+"\n", "]"),
	"Prometheus": asList(`{"status":"success","data":{"resultType":"vector","result":[`,
		`{"metric":{"src":"%[1]s","dst":"%[2]s"},"value":[1716000000,"%[3]s"]},`+"\n", "]}}"),
	"Prometheus range": asList(`{"data":{"result":[`,
		`{"metric":{"src":"%[1]s","dst":"%[2]s"},"values":[[60,"%[3]s"],[120,"%[3]s"]]},`+"\n", "]}}"),
	"Istio": asList("reporter,source_workload,destination_workload,Value\n",
		"source,%[1]s,%[2]s,%[3]s\ndestination,%[1]s,%[2]s,%[3]s\n", ""),
	"nfdump text": asList("Date first seen  Duration Proto  Src IP Addr:Port  Dst IP Addr:Port  Packets  Bytes Flows\n",
		nfdumpRow,
		"Summary: total flows: 4, total bytes: 1.6 M, total packets: 36\n"+
			"Time window: 2024-06-28 23:17:41 - 2024-06-28 23:17:44\n"),
	"nfdump -q": asList("", nfdumpRow, ""),
	"nfdump -B": asList("Top 2 flows ordered by bytes:\nDate first seen Duration Proto Src IP Addr:Port Dst IP Addr:Port Out "+
		"Pkt In Pkt Out Byte In Byte Flows\n",
		"2024-06-28 23:17:41.419 60.000 1 %[1]s:0 <-> %[2]s:8.0 1.1 M 2 %[4]s %[3]s 1\n", ""),
	"nfdump CSV": asList("ts,te,sa,da,ibyt,obyt\n", "2024-06-28 23:17:41,2024-06-28 23:18:41,%[1]s,%[2]s,%[3]s,%[4]s\n",
		"Summary\nflows,bytes,packets,avg_bps,avg_pps,avg_bpp\n4,1557000,36,4152000,12,43250\n"),
	"nfdump 1.7 CSV": asList("firstSeen,duration,proto,srcAddr,srcPort,dstAddr,dstPort,packets,bytes,flows\n",
		"2024-06-28 23:17:41.000,60.000,6,%[1]s,1,%[2]s,2,9,%[3]s,1\n", ""),
	"nfdump JSON": asList("[", `{"first":"2024-06-28T23:17:41.419","last":"2024-06-28T23:18:41.419","in_bytes":%[3]s,`+
		`"out_bytes":%[4]s,"src4_addr":"%[1]s","dst4_addr":"%[2]s"},`+"\n", "]"),
	"pmacct JSON": asList(`{"event_type":"purge_init"}`,
		`{"ip_src":"%[1]s","ip_dst":"%[2]s","sampling_rate":0,"bytes":%[3]s}`+"\n", ""),
	"pmacct text": asList("SRC_IP DST_IP TIMESTAMP_START PACKETS BYTES\n", "%[1]s %[2]s 2024-06-28 23:17:41.0 9 %[3]s\n",
		"\nFor a total of: 4 entries\n"),
	"goflow2": asList("", `{"type":"SFLOW_5","time_flow_start_ns":1716000000000000000,"time_flow_end_ns":1716000060000000000,`+
		`"sampling_rate":1000,"bytes":%[6]s,"src_addr":"%[1]s","dst_addr":"%[2]s","as_path":[1]}`+"\n",
		`{"type":"SFLOW_5","bytes":60,"src_addr":"","dst_addr":""}`),
	"Zeek": asList("#separator \\x09\n#unset_field\t-\n#fields\tts\tid.orig_h\tid.orig_p\tid.resp_h\tduration\torig_bytes\t"+
		"resp_bytes\torig_ip_bytes\tresp_ip_bytes\n#types\ttime\taddr\tport\taddr\n",
		"1716000000.5\t%[1]s\t1\t%[2]s\t60.0\t-\t7\t%[3]s\t%[4]s\n", "#close\t2024-05-18-02-41-00\n"),
	"Zeek JSON": asList("", `{"ts":1716000000.5,"id.orig_h":"%[1]s","id.resp_h":"%[2]s","duration":60,"orig_bytes":%[3]s,`+
		`"resp_bytes":%[4]s}`+"\n", ""),
	"AWS":       asList(awsHeader, awsRows, awsHeader),
	"AWS, bare": asList("", awsRows, ""),
	"Wireshark": asList(`"Address A","Address B","Bytes","Bytes A → B","Bytes B → A","Rel Start","Duration","Bits/s A → B"`+
		"\n", `"%[1]s","%[2]s",1,%[3]s,%[4]s,0,60,8`+"\n", ""),
	"tshark": asList("=====\nTCP Conversations\nFilter:<No Filter>\n   |   <-   | |   ->   |\n"+
		"   | Frames  Bytes | | Frames  Bytes |\n",
		"%[1]s:1  <-> %[2]s:2  6 %[4]s bytes  10 %[6]s kB  16 1,500 kB  0.000000000  60.0000\n", "=====\n"),
	"matrix":     pivot{separator: ","}.write,
	"zeros":      pivot{separator: " ", blank: "0"}.write,
	"dashes":     pivot{separator: "\t", blank: "-", corner: "from\\to"}.write,
	"pivot":      pivot{separator: ",", corner: "src", dropEmpty: true}.write,
	"margins":    pivot{separator: ";", corner: "src", margin: "Razem", dropEmpty: true}.write,
	"totals":     pivot{separator: ",", margin: "Total"}.write,
	"trimmed":    pivot{separator: "\t", trim: true}.write,
	"unlabelled": pivot{separator: ",", unlabelled: true}.write,
}

// directed returns what each name sends to each other, without sums. Under the rule
// for triangles, it all counts as sent one way.
func directed(t *Table) map[[2]string]float64 {
	sent := map[[2]string]float64{}
	for _, f := range t.Flows {
		if f.Amount > 0 && !slices.Contains(t.Margins, f.From) && !slices.Contains(t.Margins, f.To) {
			sent[[2]string{address.Bare(t.Names[f.From]), address.Bare(t.Names[f.To])}] += f.Amount
		}
	}
	return sent
}

func TestEveryLayoutGivesTheSamePairs(t *testing.T) {
	for seed, random := range testnet.Seeds(100) {
		g, want := sparseMatrix(random), map[[2]string]float64{}
		for a := range g {
			for b, sent := range g[a] {
				if sent > 0 {
					want[[2]string{hostName(a), hostName(b)}] = float64(sent)
				}
			}
		}
		for name, layout := range layouts {
			text := layout(g)
			if table, err := read(text, ""); err != nil || !maps.Equal(directed(table), want) {
				t.Fatalf("seed %d, %s: %v\n%s\n%+v", seed, name, err, text, table)
			}
		}
	}
}

func TestFlowRecordsAreBytesOverTheirSpan(t *testing.T) {
	g := sparseMatrix(rand.New(rand.NewPCG(1, 1)))
	for name, layout := range layouts {
		if tool := strings.Trim(strings.Fields(name)[0],
			","); slices.Contains(strings.Fields("nfdump goflow2 Zeek AWS Wireshark tshark"), tool) {
			table, err := read(layout(g), "")
			if err != nil || table.Unit != amount.Bytes || table.Seconds != 60 || !strings.Contains(table.Notices[0], tool) {
				t.Errorf("%s: %+v, %v", name, table, err)
			}
		}
	}
}

func TestAPairThatASnapshotLacksIsZero(t *testing.T) {
	table, err := read("ts,src,dst,Mbps\n1716000000,a,b,1.500\n1716000300,a,b,4.500\n1716000300,b,c,9\n1716000600,a,b,0\n", "")
	if err != nil || table.Times[1] != "2024-05-18 02:45:00 UTC" || table.Flows[0].Amount != 2e6 ||
		!slices.Equal(table.Samples[1], []float64{0, 9e6, 0}) {
		t.Errorf("%+v, %v", table, err)
	}
}

func TestOnlyAWholeTriangleFlowsHalfEachWay(t *testing.T) {
	for text, halves := range map[string]bool{
		",a,b,c\na,,1,2\nb,,,3\nc,,,\n": true, ",a,b\nb,1,\nc,2,3\n": true, ",a,b,c\na,,1,2\nb,,,\nc,,,\n": false,
		",a,b,c\na,0,1,2\nb,0,0,3\nc,0,0,0\n": false,
	} {
		if table, err := read(text, ""); err != nil || (table.Flows[0].Back > 0) != halves {
			t.Errorf("%q: %+v, %v", text, table, err)
		}
	}
}

func TestChosenColumns(t *testing.T) {
	for text, columns := range map[string]Columns{
		"x,up,y,down\na,5,b,7\n": {Source: "x", Destination: "Y", Amount: "up", Reverse: "down"},
		"10:00 a b 5 7\n":        {Source: "2", Destination: "3", Amount: "4", Reverse: "5"},
		`[{"c":{"id":"a"},"s":{"id":"b"},"n":{"u":5,"d":7}}]`: {Source: "c.id", Destination: "s.id", Amount: "n.u", Reverse: "d"},
	} {
		stream, _ := source.Open(strings.NewReader(text), "f")
		if table, err := Read(stream, Options{Columns: columns}); err != nil ||
			!maps.Equal(directed(table), map[[2]string]float64{{"a", "b"}: 5, {"b", "a"}: 7}) {
			t.Errorf("%q: %+v, %v", text, table, err)
		}
	}
}

// The text spans many of the pieces that it is decoded in.
func TestAFaultFarIntoAStreamHasItsPosition(t *testing.T) {
	const rows = 120_000
	for want, text := range map[string]string{
		fmt.Sprintf("f:%d:5:", rows+1):    strings.Repeat("é,b,1234567890123456789\r\n", rows) + "é,b,x",
		fmt.Sprintf("f:1:%d:", 32*rows+1): "[" + strings.Repeat(`{"src":"é","dst":"b","bytes":1},`, rows) + "}",
	} {
		if _, err := read(text, ""); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
