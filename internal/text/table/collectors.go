package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A collector is what is known of one tool's exports. Each list of titles holds
// alternatives, of which a row's first that is set counts. They are matched by their
// letters and digits alone, in any case.
type collector struct {
	name string
	// mark matches a header, with its titles joined by commas, that is surely this tool's.
	mark                     string
	source, destination      string
	bytes, reverse           string // from the source to the destination, and back
	start, end, duration     string
	sampling                 string // what the counts are yet to be multiplied by
	verdict, rejected        string // rows with this value in that column carried nothing
	observer                 string // several of these may log the same flow
	exporter                 string // where several see one flow, that cannot be told
	footer                   string // starts the lines that follow the records
	look                     string // matches a line of its text in columns
	phrases, header, notData string // of that text: titles with spaces, those of a text without any, and lines to pass over
	wholeNumbers             bool   // its numbers have their digits grouped, as the locale has it
}

// collectors holds the more particular of two tools first.
var collectors = []collector{{
	// nfcapd has applied any sampling. "In" is the flow's own direction.
	name: "nfdump", mark: `(?i)\b(ibyt|src[46]_addr|firstSeen|Src IP Addr)\b`,
	source: "sa src4addr src6addr srcaddr srcipaddr srcipaddrport", destination: "da dst4addr dst6addr dstaddr dstipaddr dstipaddrport",
	bytes: "ibyt inbytes inbyte bytes", reverse: "obyt outbytes outbyte",
	start: "ts first tfirst firstseen datefirstseen dateflowstart", end: "te last tlast lastseen datelastseen dateflowend", duration: "td duration",
	exporter: "ra ip4router ip6router", footer: `^(Summary|No matching flows|No matched flows)`,
	look:    `Src IP Addr.*Dst IP Addr|^\d{4}-\d\d-\d\d [\d:.]+ +[\d:.]+ +\S+ +\S+[:.]\d+ +-> +\S+[:.][\d.]+( +[\d.]+( [MGT])?){3}$`,
	phrases: `Date (first seen|last seen|flow start|flow end|flow received)|(X-)?(Src|Dst) (IP Addr(:Port)?|Pt|AS|Net|Vlan|MAC Addr)|(In|Out) (Byte|Pkt)|(Router|Next-hop) IP`,
	header:  "Date first seen,Duration,Proto,Src IP Addr:Port,Dst IP Addr:Port,Packets,Bytes,Flows",
}, {
	// It reports a sampling rate of 1 where it has renormalised the counts itself.
	name: "pmacct", mark: `\b(ip_src|net_src)\b|\bSRC_(IP|NET)\b.*\bPACKETS\b.*\bBYTES\b`,
	source: "ipsrc srcip netsrc srcnet", destination: "ipdst dstip netdst dstnet", bytes: "bytes", sampling: "samplingrate",
	start: "timestampstart timestampmin stampinserted", end: "timestampend timestampmax stampupdated", exporter: "peeripsrc peersrcip", footer: `^For a total of`,
}, {
	// Its bytes are those of the samples. Version 1 has the titles without underscores.
	name: "goflow2", mark: `(?i)\b(time_?received|time_?flow_?start|sampler_?address)|\btype\b.*\bsampling_?rate\b`,
	source: "srcaddr", destination: "dstaddr", bytes: "bytes", sampling: "samplingrate",
	start: "timeflowstartns timeflowstartms timeflowstart timereceivedns timereceived", end: "timeflowendns timeflowendms timeflowend", exporter: "sampleraddress",
}, {
	// The ip_bytes are as seen on the wire. The others are payload, and are unset
	// for a connection that was never established.
	name: "Zeek", mark: `\bid[._]orig_h\b`,
	source: "idorigh", destination: "idresph", bytes: "origipbytes origbytes", reverse: "respipbytes respbytes", start: "ts", duration: "duration",
}, {
	// The pkt- addresses are the packet's own, where the others are an interface's on the way.
	name: "AWS VPC", mark: `(?i)\b(interface.?id|log.?status|account.?id|vpc.?id|pkt.srcaddr)\b|\bsrcaddr\b.*\baction\b`,
	source: "pktsrcaddr srcaddr", destination: "pktdstaddr dstaddr", bytes: "bytes", start: "start", end: "end",
	verdict: "action", rejected: "REJECT", observer: "interfaceid",
	look:   `^2 \S+ eni-\w+( \S+){11}$`,
	header: "version,account-id,interface-id,srcaddr,dstaddr,srcport,dstport,protocol,packets,bytes,start,end,action,log-status",
}, {
	name: "Wireshark", mark: `(?i)\bAddress A\b`,
	source: "addressa", destination: "addressb", bytes: "bytesab", reverse: "bytesba", start: "relstart absstart", duration: "duration",
}, {
	// The counts under <- come first.
	name: "tshark", mark: `(?i)\bAddress A\b`,
	source: "addressa", destination: "addressb", bytes: "bytesab", reverse: "bytesba", start: "start", duration: "duration",
	look: `^\S+ +<-> \S+ +\d+ +\d`, notData: `^(\||Filter:|\S+ Conversations$)`, wholeNumbers: true,
	header: "Address A,Address B,Frames B → A,Bytes B → A,Frames A → B,Bytes A → B,Frames,Bytes,Start,Duration",
}}

var compiled sync.Map

// pattern compiles an expression when it is first needed, so that a run without a
// table pays for none.
func pattern(expression string) *regexp.Regexp {
	if known, found := compiled.Load(expression); found {
		return known.(*regexp.Regexp)
	}
	made := regexp.MustCompile(expression)
	compiled.Store(expression, made)
	return made
}

// collectorByLook recognises text in columns by one of its first lines.
func collectorByLook(head string) *collector {
	const lines, longest = 10, 2000
	for _, line := range strings.SplitN(head[:min(len(head), lines*longest)], "\n", lines+1) {
		line, _, _ = strings.Cut(line, "\n")
		for i := range collectors {
			if look := collectors[i].look; look != "" && !strings.ContainsAny(line, ";\t\"") && pattern(look).MatchString(strings.TrimSpace(line)) && !isCSV(line) {
				return &collectors[i]
			}
		}
	}
	return nil
}

// isCSV tells commas between titles from those within numbers.
func isCSV(line string) bool { return pattern(`,\D|\D,`).MatchString(line) }

// collectorOf recognises a tool by its titles.
func collectorOf(titles []string) *collector {
	header := strings.Join(titles, ",")
	for i := range collectors {
		if c := &collectors[i]; pattern(c.mark).MatchString(header) && find(titles, c.source) != nil && find(titles, c.destination) != nil {
			return c
		}
	}
	return nil
}

// find returns the columns that have any of some titles, in the order of those.
func find(titles []string, wanted string) (columns []int) {
	for name := range strings.FieldsSeq(wanted) {
		if i := slices.IndexFunc(titles, func(title string) bool { return keyOf(title) == name }); i >= 0 {
			columns = append(columns, i)
		}
	}
	return columns
}

// keyOf returns the letters and digits of a title, in lower case.
func keyOf(title string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(title))
}

// allTitles lists the keys of every column that the tool may have.
func (c *collector) allTitles() []string {
	return strings.Fields(strings.Join([]string{c.source, c.destination, c.bytes, c.reverse, c.start, c.end, c.duration, c.sampling, c.verdict, c.observer, c.exporter}, " "))
}

// headerIn returns the titles of a text in columns, and how many rows they take.
func (c *collector) headerIn(head []*row) (header *row, rows int) {
	for i, r := range head {
		if pattern(c.mark).MatchString(r.text) {
			titled := *r
			titled.cells = pattern(strings.TrimPrefix(c.phrases+`|\S+`, "|")).FindAllString(r.text, -1)
			return &titled, i + 1
		}
	}
	return &row{cells: strings.Split(c.header, ",")}, 0
}
