package table

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

func read(text, column string) (*Table, error) {
	file, err := source.Open(strings.NewReader(text), "f")
	if err != nil {
		return nil, err
	}
	return Read(file, Options{Columns: Columns{Amount: column}})
}

// sums adds up both directions of each pair.
func sums(t *Table) map[string]float64 {
	sum := map[string]float64{}
	for _, f := range t.Flows {
		if a, b := t.Names[f.From], t.Names[f.To]; f.Amount > 0 && a != b {
			sum[min(a, b)+" "+max(a, b)] += f.Amount
		}
	}
	return sum
}

const clean = "src,dst,traffic\na,b,1200.5\na,é,30\nb,é,4500\n"

func encoded(text string, err error) string {
	if err != nil {
		panic(err)
	}
	return text
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write([]byte(text))
	w.Close()
	return packed.String()
}

var sameAsClean = map[string]string{
	"no header":         "a,b,1200.5\na,é,30\nb,é,4500",
	"spaces":            "# src dst bytes\n a  b 1200.5\na é 30 \n# a remark\nb é 4500\nTotal 5730.5\n",
	"spaces and commas": "a b 1,200.5\na é 30\nb é 4,500\n",
	"tabs":              "From\tTo\tDemand\t\na\tb\t1200.5\t\n\n\t\t\na\té\t30\nb\té\t4500\n",
	"decimal comma":     "sep=;\nSource;Target;Value\na;b;1.200,5\na;é;30\nb;é;4.500\nSumme;;5.730,5\n",
	"spaced thousands":  "src;dst;traffic\na;b;1\u00a0200,5\na;é;30\nb;é;4 500\n",
	"quoted":            `"src", "dst", "traffic"` + "\n" + `"a","b","1,200.50"` + "\na,é,30\nb,é,\"4,500\"\n",
	"title and total": "Traffic of the \"west\" site\nExported,2024-05-01\n\n" + clean +
		"Total,,5730.5\n,,5730.5\nSum,all hosts,5730.5\n",
	"other columns":  "time,DST_IP,src_port,dst_port,Bytes,srcAddr\n1,b,80,1,1200.5,a\n2,é,80,2,30,a\n3,é,80,3,4500,b\n",
	"other words":    "von;nach;Menge\na;b;1200,5\na;é;30\nb;é;4500\n",
	"unit in header": "src,dst,Traffic (kbps)\na,b,1.2005\na,é,30 bps\nb,é,4.5\n",
	"row of units":   "src,dst,traffic\n,,kbit/s\na,b,1.2005\na,é,0.03\nb,é,4.5\n",
	"repeats":        "a,b,1000\nb,a,200.5\na,é,30\nb,é,4500\na,b,\n",
	"markdown": "```\n| src | dst | traffic |\n|---|---|---|\n| a | b | 1200.5 |\n| a | é | 30 |\n| b | é | 4500 |\n" +
		"```\n",
	"matrix": "from\\to,a,b,é,Total\na,x,1000,30,1030\nb,200.5,-,,200.5\né,0,4500,7,4500\n" +
		"Total,200.5,5500,30,5730.5\n",
	"names on the right": "é,b,a\n30,1200.5,0,a\n4500,0,0,b\n0,0,0,é\n",
	"matrix with notes":  ",a,b,é,Note\na,0,1200.5,30,new\nb,0,0,4500,\né,0,0,0,old\n",
	"upper triangle":     ",a,b,é\na,,1200.5,30\nb,,,4500\né,,,\n",
	"lower triangle":     "May\n\n;a;b;é\na\nb;1200,5\né;30;4500\n",
	"unpadded triangle":  "  a b é\na 0 1200.5 30\nb 0 4500\né 0\n",
	"matrix in a unit":   "kbps\ta\tb\té\na\t\t1.2005\t0.03\nb\t\t\t4.5\né\n",
	"CRLF and a mark":    "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
	"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
	"padded gzip":        gzipped(clean[:20]) + gzipped(clean[20:]) + "\x00\x00\x00",
	"Windows-1252":       encoded(charmap.Windows1252.NewEncoder().String(clean)),
	"UTF-16":             encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
	"gzipped UTF-16":     gzipped(encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean))),
}

func TestFormsOfOneTable(t *testing.T) {
	want := map[string]float64{"a b": 1200.5, "a é": 30, "b é": 4500}
	for name, text := range sameAsClean {
		if table, err := read(text, ""); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !maps.Equal(sums(table), want) {
			t.Errorf("%s: %v", name, sums(table))
		}
	}
}

func TestNumbersAsNames(t *testing.T) {
	for text, want := range map[string]map[string]float64{
		"0,1,5\n1,2,3\n5,0,2\n":                       {"0 1": 5, "1 2": 3, "0 5": 2},
		",0,1\n0,0,5\n1,2,0\n":                        {"0 1": 7},
		"id,1,2,3\n1,0,5,0\n2,0,0,4\n3,0,0,0\n":       {"1 2": 5, "2 3": 4},
		"  1 2 3\n1 0 5 0\n2 0 0 4\n3 0 0 0\n":        {"1 2": 5, "2 3": 4},
		"source,target,5\ntarget,sink,6\n#1,sink,7\n": {"source target": 5, "sink target": 6, "#1 sink": 7},
	} {
		if table, err := read(text, ""); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if !maps.Equal(sums(table), want) {
			t.Errorf("%q: %v", text, sums(table))
		}
	}
}

var refused = map[string]string{
	"":                  "empty",
	"src,dst,traffic\n": "no rows of traffic",
	"src,dst\na,b\n":    "f:1:1: the table has no column for the amount",
	"src,dst,bytes,bps\na,b,1,2\n": `f:1:15: the columns "bytes", "bps" could each be the amount; ` +
		`the columns are "src", "dst", "bytes", "bps"; choose with --columns, such as --columns src=src,dst=dst,amount=bytes`,
	"src,dst,vlan,port\na,b,1,2\n":                                "is named like an amount",
	"src,dst,traffic\na,b,-5\n":                                   `f:2:5: "-5" is negative`,
	"a,b,NaN\nc,d,5\n":                                            `f:1:5: "NaN" is not an amount`,
	"a,b,lots\nb,c,5\n":                                           `f:1:5: "lots" is not an amount`,
	"a,b,1e303\nb,c,1e303\n":                                      "overflows",
	"a,b,1GB\nb,c,1Gbps\n":                                        `f:2:5: "1Gbps" mixes a volume with a rate`,
	"src,dst,traffic\na,b,1,5\n":                                  "f:2:7: this row has 4 cells",
	"a,b,1,5\nb,c,2,5\n":                                          "add a header",
	"a;b;1,234\nb;c;5\n":                                          `f:1:5: "1,234" is ambiguous`,
	"a;b;1.234\nb;c;5\n":                                          `f:1:5: "1.234" is ambiguous`,
	"a;b;1.5\nb;c;2,5\n":                                          "another decimal mark",
	"a;b;1\nb;c;12,34,5\n":                                        "is not an amount",
	"a,b,1\n,c,2\n":                                               "f:2:1: this row has no source",
	"a,b,1\nb,c,2,\"x\nc,d,3\n":                                   "f:2:7: a stray or unclosed quote",
	" a b c\na 0 1 2\nb 3\nc 4 5 0\n":                             "differ in length",
	"PK\x03\x04":                                                  "save it as CSV",
	gzipped(clean)[:30]:                                           "gzip",
	"src,dst,traffic\na\x00,b,1\n":                                "f:2:2: a NUL byte",
	",a,b\na,0,1,5\nb,2,0\n":                                      "3 amounts for 2 columns",
	"src,source,dst,bytes\na,a,b,1\n":                             "name the same end",
	"bytes,left,right\n5,1,2\n6,7,8\n":                            "cannot tell which columns",
	"src,dst,size,error_rate\na,b,1200,0.01\n":                    "--columns src=src,dst=dst,amount=size",
	"src,dst,port\na,b,443\n":                                     "is named like an amount",
	"src,dst,bytes_sent,bytes_received\na,b,1,2\n":                "amount=bytes_sent,reverse=bytes_received",
	"when,port,left,right,n\n10:00,80,a,b,5\n":                    "--columns src=left,dst=right,amount=n",
	"443,a,b,5\n80,a,b,6\n":                                       "--columns src=2,dst=3,amount=4",
	"src dst vlan bytes packets\na b 5 1\n":                       "spaces do not show which are empty",
	"src,dst,traffic,unit\na,b,1,furlongs\n":                      `f:2:7: "furlongs" is not a unit`,
	"src,dst,bytes,sampling\na,b,1,0.01\n":                        "is not a sampling rate",
	"time,src,dst,Mbps\n,a,b,1\n":                                 "has no time",
	",a,b,c\na,0,1,2\nb,0,0\nc,0\n":                               "could start at its first column or end at its last",
	"a,b,c,d\n0,1,2,3\n4,0,5,6\n":                                 "4 columns but 2 rows",
	"Time,a to b,a to c\n10:00,1,2\n10:05,3,4\n":                  "cannot tell which columns",
	`{"src":"a","dst":"b","bytes":1}` + "\n" + `{"src":"a","dst"`: "f:2:17: the JSON is cut off",
	`{"src":"a","dst":"b","bytes":1}` + "\n" + `{"src":a}`:        "f:2:8: bad JSON",
	`[{"src":"a","dst":"b","bytes":1},` + "\n" + `{"src":"a","dst":"b","bytes":-1}]`:         `f:2:1: "-1" is negative`,
	`{"src":"a","dst":"b","bytes":1,"x":` + strings.Repeat("[", 40):                          "nested deeper than the limit",
	`{"src":"a","dst":"b","bytes":1}{"x":"` + strings.Repeat("x", 5<<20):                     "a value is over the limit",
	`{"status":"error","errorType":"bad_data","error":"parse error"}`:                        "a query that failed",
	`{"status":"success","data":{"resultType":"vector","result":[]}}`:                        "holds no records",
	`[{"metric":{"__name__":"bytes_total","src":"a","dst":"b"},"values":[[1,"5"],[2,"9"]]}]`: "is a counter",
	"Src IP Addr Dst IP Addr Bytes\n2001:db..:1 2001:db..:2 5\n":                             "nfdump -6",
	"a <-> b 1 5 1 5 2 10\nTCP Conversations\na:1 <-> b:2 1 5 1 5 2 10\n":                    "a second table",
	"src dst traffic\nNew York Rome 5\n":                                                     "this row has 4 cells",
}

func TestRefusalsNameTheCause(t *testing.T) {
	for text, want := range refused {
		if _, err := read(text, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200q: got %v, want %s", text, err, want)
		}
	}
}

func TestChosenColumnAndNotices(t *testing.T) {
	table, err := read("src,dst,bytes,Rate (Mbps)\na,b,1,2\na,b,1,3\n", "rate")
	if err != nil || sums(table)["a b"] != 5e6 || table.Unit != amount.Rate ||
		!strings.Contains(fmt.Sprint(table.Notices), "repeated pairs") {
		t.Errorf("%+v, %v", table, err)
	}
	table, err = read(",a,b\na,0,2\nb,2,0\n", "")
	if err != nil || sums(table)["a b"] != 4 || !strings.Contains(fmt.Sprint(table.Notices), "symmetric") {
		t.Errorf("%+v, %v", table, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range sameAsClean {
		f.Add(text)
	}
	for text := range refused {
		f.Add(source.Shorten(text, 1000))
	}
	for _, layout := range layouts {
		f.Add(layout(sparseMatrix(rand.New(rand.NewPCG(1, 1)))))
	}
	f.Fuzz(func(t *testing.T, text string) {
		table, err := read(text, "")
		if err != nil {
			err.(*source.Error).Excerpt()
			return
		}
		var out strings.Builder
		w := csv.NewWriter(&out)
		w.Write([]string{"traffic", "src", "dst"})
		for _, f := range table.Flows {
			from, to := table.Names[f.From], table.Names[f.To]
			if IsTotal(from) || IsTotal(to) || strings.ContainsAny(from+to, "\n\r") {
				return // a host of that name would be taken for a sum, or lose its blanks
			}
			w.Write([]string{amount.Exact(f.Amount), from, to})
		}
		w.Flush()
		if again, err := read("sep=,\n"+out.String(), ""); len(table.Flows) > 0 &&
			(err != nil || !maps.EqualFunc(sums(table), sums(again), testnet.Close)) {
			t.Fatalf("%q does not read back: %v", &out, err)
		}
	})
}

// There are enough rows for several batches, and for the index of flows to grow.
func TestRepeatedPairsAddUp(t *testing.T) {
	random, want := rand.New(rand.NewPCG(1, 2)), map[[2]string]float64{}
	text := []byte("src,dst,bytes\n")
	for range 30_000 {
		pair, bytes := [2]string{fmt.Sprint("h", random.IntN(100)), fmt.Sprint("h", random.IntN(100))}, 1+random.IntN(9)
		text, want[pair] = fmt.Appendf(text, "%s,%s,%d\n", pair[0], pair[1], bytes), want[pair]+float64(bytes)
	}
	table, err := read(string(text), "")
	if err != nil {
		t.Fatal(err)
	}
	got := map[[2]string]float64{}
	for _, f := range table.Flows {
		got[[2]string{table.Names[f.From], table.Names[f.To]}] = f.Amount
	}
	if !maps.Equal(got, want) || len(table.Flows) != len(want) {
		t.Errorf("%d flows differ from the %d that the rows add up to", len(table.Flows), len(want))
	}
}
