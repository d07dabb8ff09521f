package table

import (
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// hostsAndRates returns the columns host and rate of a table, or its error.
func hostsAndRates(text string) string {
	stream, _ := source.Open(strings.NewReader(text), "f")
	t, err := ReadRecords(stream, func(titles []string) bool { return FindColumn(titles, "host devicehost") >= 0 })
	if err != nil {
		return err.Error()
	}
	host, rate := FindColumn(t.Titles, "host devicehost"), FindColumn(t.Titles, "rate value")
	if err := t.Unformat(rate); err != nil {
		return err.Error()
	}
	var cells []string
	for _, r := range t.Rows {
		cells = append(cells, r.Cell(host), r.Cell(rate))
	}
	return strings.Join(cells, " ")
}

func TestRecordsInEveryForm(t *testing.T) {
	for _, text := range []string{
		"host,rate\na,1200\nb,2.5\n",
		"Ports of the school\n\nHost;Rate\r\na;1.200\r\n;\r\nb;2,5\r\n",
		"host,rate\na,\"1,200\"\n# a remark\nhost,rate\nb,2.5",
		"host\trate\na\t1 200\nb\t2.5\n",
		" host | rate\n------+-----\n a | 1200\n b | 2.5\n(2 rows)\n",
		`{"status":"ok","notes":[{"x":1}],"ports":[{"device":{"host":"a"},"rate":1200},{"rate":2.5,"device":{"host":"b"}}]}`,
		`{"host":"a","rate":1200}` + "\n" + `{"host":"b","rate":"2.5"}`,
		`{"data":{"result":[{"metric":{"host":"a"},"value":[1,"1200"]},{"metric":{"host":"b"},"value":[1,"2.5"]}]}}`,
	} {
		if got := hostsAndRates(text); got != "a 1200 b 2.5" {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func TestRecordsThatAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"host;rate\na;1.200\n":          `f:2:3: "1.200" is ambiguous`,
		"host;rate\na;1.2\nb;1,2\n":     `f:3:3: "1,2" has another decimal mark`,
		"host,rate\na,1\nb,2\nc,1,2\n":  "f:4:5: this row has more cells",
		`[{"host":"a"},{"host":"b","ra`: "the JSON is cut off",
	} {
		if got := hostsAndRates(text); !strings.Contains(got, want) {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}
