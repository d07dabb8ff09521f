package table

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// The words of column names.
var (
	sourceWords      = strings.Fields("src source from origin orig sender sa")
	destinationWords = strings.Fields("dst dest destination target to resp receiver sink da")
	// hostWords say what a source or destination column holds, best first.
	hostWords = strings.Fields("hostname host name node device router switch server workload instance pod app " +
		"service site id ip ipv4 ipv6 addr address net subnet mac h")

	amountWords = strings.Fields("traffic bytes byte octets bits ibyt obyt demand volume throughput bandwidth")
	// vagueWords mean traffic on their own, but not in cpu_load.
	vagueWords = strings.Fields("weight value amount rate load")
	plainWords = strings.Fields("avg average mean median peak max total sum data flow network net bit transfer link of")
	// otherWords name a number that is no traffic.
	otherWords = strings.Fields("error errors err drop drops dropped discards loss lost retransmit retransmits " +
		"retransmitted retrans sampling sample port ports sport dport vlan proto protocol latency delay rtt jitter " +
		"cpu percent pct")
	countWords = strings.Fields("packets packet pkts pkt frames flows count requests connections")

	timeWords = strings.Fields("time timestamp datetime date ts stamp day hour minute month period snapshot " +
		"start started first stime zeit datum")
	dateWords  = strings.Fields("date day datum")
	startWords = strings.Fields("start started first stime")
	endWords   = strings.Fields("end ended last stop te etime")
	besideTime = strings.Fields("flow seen at utc unix epoch s ms ns sec millis milliseconds seconds local " +
		"interval window bin bucket of")
	unitWords      = strings.Fields("unit units uom einheit")
	samplingWords  = strings.Fields("sampling sample sampler")
	besideSampling = strings.Fields("rate interval ratio factor flow random n")
	totalWords     = strings.Fields("total totals subtotal sum summe gesamt totaal σ ∑")
)

const (
	brackets = `[(\[]([^)\]]*)[)\]]`
	wordRuns = `[\pL\pN∑]+(/s(ec(ond)?)?\b)?`
)

// TitleWords splits a title such as srcAddr or "Source IP (v4)" into lower-case
// words, leaving out what is in brackets.
func TitleWords(title string) []string {
	title = pattern(`([a-z]{2})([A-Z])`).ReplaceAllString(pattern(brackets).ReplaceAllString(title, " "), "$1 $2")
	return pattern(wordRuns).FindAllString(strings.ToLower(title), -1)
}

func hasWord(title string, list []string) bool {
	return slices.ContainsFunc(TitleWords(title), func(word string) bool { return slices.Contains(list, word) })
}

// consistsOf reports whether a title has one of the core words, and none but those and the others.
func consistsOf(title string, core []string, others ...[]string) bool {
	known := slices.Concat(append(others, core)...)
	isUnknown := func(word string) bool { return !slices.Contains(known, word) }
	return hasWord(title, core) && !slices.ContainsFunc(TitleWords(title), isUnknown)
}

// lastField returns the innermost name of a nested field.
func lastField(title string) string { return title[strings.LastIndexByte(title, '.')+1:] }

func namesTime(title string) bool { return consistsOf(lastField(title), timeWords, besideTime) }

func namesStart(title string) bool { return namesTime(title) && hasWord(lastField(title), startWords) }

func namesEnd(title string) bool {
	return consistsOf(lastField(title), endWords, timeWords, besideTime)
}

func namesSampling(title string) bool {
	isOneWord := TitleKey(title) == "sample" || TitleKey(title) == "sampler"
	return consistsOf(lastField(title), samplingWords, besideSampling) && !isOneWord ||
		slices.Contains([]string{"samplingrate", "samplerate", "samplinginterval"}, TitleKey(lastField(title)))
}

// endScore rates a title as the column of one end of a flow: 0 if it is not
// (src_port is not), and more the more plainly it names a host.
func endScore(title string, endWords []string) int {
	isEnd, score := false, len(hostWords)+1
	for _, word := range TitleWords(title) {
		for _, end := range endWords {
			// Collectors also run the words together, as in srcaddr.
			rest, found := strings.CutPrefix(word, end)
			if found && (rest == "" || len(end) > 2 && slices.Contains(hostWords, rest)) {
				isEnd, word = true, rest
				break
			}
		}
		if rank := slices.Index(hostWords, word); rank >= 0 {
			score = min(score, len(hostWords)-rank)
		} else if word != "" {
			isEnd = false
			break
		}
	}
	if _, inner, nested := strings.Cut(title, "."); !isEnd && nested {
		return endScore(inner, endWords)
	} else if !isEnd {
		return 0
	}
	return score
}

// bestColumns returns the columns with the highest score above 0.
func bestColumns(titles []string, endWords []string) (columns []int) {
	best := 1
	for i, title := range titles {
		if score := endScore(title, endWords); score > best {
			best, columns = score, []int{i}
		} else if score == best {
			columns = append(columns, i)
		}
	}
	return columns
}

// namesEnds reports whether a row is a header with a source and a destination.
func namesEnds(r *row) bool {
	if slices.ContainsFunc(r.cells, isNumber) {
		return false
	}
	from, to := bestColumns(r.cells, sourceWords), bestColumns(r.cells, destinationWords)
	return len(from) > 0 && len(to) > 0 && !slices.Equal(from, to) || collectorOf(r.cells) != nil
}

func namesAmount(title string) bool {
	return !hasWord(title, otherWords) &&
		(TitleScale(title).Unit != amount.None || hasWord(title, amountWords) ||
			consistsOf(lastField(title), vagueWords, plainWords))
}

// TitleScale returns the unit that a title gives its numbers: in brackets, or as
// a word of its own, as in traffic_mbps.
func TitleScale(title string) amount.Scale {
	title = pattern(`(?i)[ _-]*per[ _-]*s(ec(ond)?s?)?(\b|_)|_s(ec)?$`).ReplaceAllString(title, "/s ")
	initial := func(prefix string) string { return strings.ToUpper(prefix[:1]) }
	title = pattern(`(?i)\b(kilo|mega|giga|tera)`).ReplaceAllStringFunc(strings.ReplaceAll(title, "_", " "), initial)
	for _, match := range pattern(brackets).FindAllStringSubmatch(title, -1) {
		scale, ok := amount.ParseScale(strings.TrimPrefix(strings.TrimSpace(match[1]), "in "))
		if ok && scale != (amount.Scale{}) {
			return withUnitOf(scale, pattern(brackets).ReplaceAllString(title, " "))
		}
	}
	title = pattern(`([a-z]{3})([A-Z])`).ReplaceAllString(title, "$1 $2")
	const runTogether = `(?i)\b(src|dst|in|out|[rt]x|sent|rcvd|tot|fwd|rev|bwd)(bytes?|octets)\b`
	title = pattern(runTogether).ReplaceAllString(title, "$1 $2")
	for _, word := range slices.Backward(pattern(wordRuns).FindAllString(title, -1)) {
		if scale, err := amount.ParseUnit(word); err == nil && len(word) > 1 && scale.Unit != amount.None {
			return scale
		}
	}
	return amount.Scale{}
}

// withUnitOf completes the prefix of a title such as "Bytes (M)".
func withUnitOf(prefix amount.Scale, title string) amount.Scale {
	if unit := TitleScale(title); prefix.Unit == amount.None && unit.Decimal == 0 {
		prefix.Unit, prefix.Binary = unit.Unit, prefix.Binary+unit.Binary
	}
	return prefix
}

// secondsOf returns the time in a title such as "GB per day", or 0.
func secondsOf(title string) float64 {
	match := pattern(`(?i)(?:/|per[ _-]*)(min|minute|h|hr|hour|d|day|week)\b`).FindStringSubmatch(title)
	if match == nil {
		return 0
	}
	return map[byte]float64{'m': 60, 'h': 3600, 'd': 86400, 'w': 7 * 86400}[strings.ToLower(match[1])[0]]
}

// IsTotal reports whether a label marks a row or column of sums, as "Total" or
// "Grand total" do.
func IsTotal(label string) bool {
	all := TitleWords(label)
	return 1 <= len(all) && len(all) <= 2 && (len(all) == 1 || strings.Contains(label, " ")) && hasWord(label, totalWords)
}
