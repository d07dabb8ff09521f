package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
)

// warnOfGaps warns where an export shows signs of holding less than all the traffic.
func (l *list) warnOfGaps() {
	if share := l.shortened.worst(l.total); share >= negligible {
		l.warn("the amounts have lost digits, so the traffic may be up to %s more; %s", words.Percent(share),
			cmp.Or(l.tool.exactly, "export them in full"))
	}
	if missing := l.missingConversations(); missing != "" {
		l.warn("only %s conversations are listed, so other traffic is missing; give tshark %s",
			l.conversations[0], missing)
	}
	if l.tcp.lookSampled() {
		l.warn("hardly any record holds a whole TCP connection, as when an exporter samples, " +
			"yet the counts are not scaled; if it does sample, collect with nfcapd -s RATE")
	}
	if l.flags != nil && l.separator == 0 && l.isMostlyOneWay() {
		l.warn("most flows have no reply, as in the JSON of nfdump -B, which leaves their bytes out; " +
			"export without -B, or as CSV")
	}
	if l.counts.fallen > 0 {
		l.warn("the running totals fall in %s; "+
			"if each report holds only what is new, traffic is missing: remove the field %s",
			words.Count(l.counts.fallen, "row"), l.quoted(l.flowID))
	}
	if l.emptySeries != nil {
		l.warn("took %s for no traffic, having no value but NaN", words.List(l.emptySeries))
	}
}

// isMostlyOneWay reports whether most pairs have no flow back, although some are TCP.
func (l *list) isMostlyOneWay() bool {
	oneWay := 0
	for _, f := range l.Flows {
		if _, answered := l.flowOf[ends{f.To, f.From}]; !answered {
			oneWay++
		}
	}
	return l.tcp.acknowledging > 0 && 2*oneWay > len(l.Flows)
}

// shortenedAmounts holds the amounts that a tool has shortened, as in "10 MB", by how much each may lack.
type shortenedAmounts map[float64]struct{ least, lacking float64 }

// add takes a cell with its value. A tool either cuts digits off, or rounds.
func (a shortenedAmounts) add(cell string, value float64, cuts bool) {
	digits := strings.Map(func(r rune) rune {
		if '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, cell)
	shown, _ := strconv.ParseFloat(digits, 64)
	if shown == 0 || value <= shown {
		return
	}
	lack := math.Round(value / shown)
	if !cuts {
		lack /= 2
	}
	kind, known := a[lack]
	if !known || value < kind.least {
		kind.least = value
	}
	kind.lacking += lack
	a[lack] = kind
}

// worst returns the largest share that an amount may lack. It passes over the precisions at
// which, beside the total, next to nothing is lost.
func (a shortenedAmounts) worst(total float64) (share float64) {
	for lack, kind := range a {
		if kind.lacking >= total/1000 {
			share = max(share, lack/kind.least)
		}
	}
	return share
}

// tcpRecords counts nfdump's records of TCP. Its exports do not say whether an exporter
// sampled, and nfcapd scales the counts only if it was told the rate.
type tcpRecords struct {
	acknowledging   int
	exported, whole int    // those that an exporter sent, and of these those with SYN and FIN
	commonFactor    uint64 // of their counts of packets
}

func (t *tcpRecords) add(flags, packets, exporter string) {
	if !strings.Contains(flags, "A") {
		return
	}
	t.acknowledging++
	count, err := strconv.ParseUint(packets, 10, 64)
	if err != nil || isVoidAddress(exporter) {
		return
	}
	t.exported++
	if strings.Contains(flags, "SF") {
		t.whole++
	}
	for count > 0 {
		t.commonFactor, count = count, t.commonFactor%count
	}
}

// lookSampled reports whether under one record in twenty has both ends of its connection. Sampling
// one packet in n keeps both once in n² times, and scaling makes all counts multiples of n.
func (t *tcpRecords) lookSampled() bool { return t.commonFactor == 1 && 20*t.whole < t.exported }

// Kinds of tshark's tables that count different packets, and so add up.
var (
	networkConversations   = []string{"IPv4", "IPv6"}
	transportConversations = []string{"TCP", "UDP", "SCTP", "DCCP"}
)

// noteConversations takes a line above one of tshark's tables.
func (l *list) noteConversations(row *row) error {
	kind, isTitle := strings.CutSuffix(strings.TrimSpace(row.text), " Conversations")
	if !isTitle {
		return nil
	}
	addsUp := l.conversations == nil && l.counts.records == 0
	for _, layer := range [][]string{networkConversations, transportConversations} {
		if l.conversations != nil && slices.Contains(layer, l.conversations[0]) {
			addsUp = slices.Contains(layer, kind)
		}
	}
	switch {
	case slices.Contains(l.conversations, kind):
		return l.errorAt(row, 0, "a second table of %s starts here, whose times count from another start; "+
			"join the captures with mergecap, and export them once", kind)
	case !addsUp:
		return l.errorAt(row, 0, "a second table starts here, which would count the same packets again; "+
			"give tshark only -z conv,ip -z conv,ipv6")
	}
	l.conversations = append(l.conversations, kind)
	return nil
}

// missingConversations returns the options that would list all traffic, if the tables do not.
func (l *list) missingConversations() string {
	partial := slices.Concat(networkConversations, transportConversations)
	if len(l.conversations) == 1 && slices.Contains(partial, l.conversations[0]) {
		return "-z conv,ip -z conv,ipv6"
	}
	return ""
}

// cutPorts takes the ports off in a table of tshark's that has them. Only the table's title
// tells that 2001:db8::1:443 is an address and a port.
func (l *list) cutPorts(row *row) {
	if l.conversations == nil || !slices.Contains(transportConversations, l.conversations[0]) {
		return
	}
	for _, column := range []int{l.from[0], l.to[0]} {
		if colon := strings.LastIndexByte(row.cell(column), ':'); colon > 0 {
			row.cells[column] = row.cells[column][:colon]
		}
	}
}
