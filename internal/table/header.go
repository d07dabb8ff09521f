package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
)

// The words of column names.
var (
	sourceWords      = strings.Fields("src source from origin orig sender sa")
	destinationWords = strings.Fields("dst dest destination target to resp receiver sink da")
	amountWords      = strings.Fields("traffic bytes byte octets bits ibyt weight demand value amount volume rate load throughput bandwidth")
	// hostWords say what a source or destination column holds, best first.
	hostWords  = strings.Fields("hostname host name node device router switch server site id ip ipv4 ipv6 addr address h")
	totalWords = strings.Fields("total totals subtotal sum summe gesamt totaal σ ∑")
)

var (
	brackets  = regexp.MustCompile(`[(\[]([^)\]]*)[)\]]`)
	camelHump = regexp.MustCompile(`([a-z]{2})([A-Z])`)
	wordRuns  = regexp.MustCompile(`[\pL\pN∑]+(/s(ec)?\b)?`)
)

// words splits a title such as srcAddr or "Source IP (v4)" into lower-case
// words, leaving out what is in brackets.
func words(title string) []string {
	title = camelHump.ReplaceAllString(brackets.ReplaceAllString(title, " "), "$1 $2")
	return wordRuns.FindAllString(strings.ToLower(title), -1)
}

// endScore rates a title as the column of one end of a flow: 0 if it is not
// (src_port is not), and more the more plainly it names a host.
func endScore(title string, endWords []string) int {
	isEnd, score := false, len(hostWords)+1
	for _, word := range words(title) {
		for _, end := range endWords {
			// Collectors also run the words together, as in srcaddr.
			if rest, found := strings.CutPrefix(word, end); found && (rest == "" || len(end) > 2 && slices.Contains(hostWords, rest)) {
				isEnd, word = true, rest
				break
			}
		}
		if rank := slices.Index(hostWords, word); rank >= 0 {
			score = min(score, len(hostWords)-rank)
		} else if word != "" {
			return 0
		}
	}
	if !isEnd {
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

func namesAmount(title string) bool {
	return scaleOf(title).Unit != amount.None ||
		slices.ContainsFunc(words(title), func(word string) bool { return slices.Contains(amountWords, word) })
}

// scaleOf returns the unit that a title gives its numbers: in brackets, or as
// a word of its own, as in traffic_mbps.
func scaleOf(title string) amount.Scale {
	for _, match := range brackets.FindAllStringSubmatch(title, -1) {
		if scale, ok := amount.ParseScale(strings.TrimPrefix(strings.TrimSpace(match[1]), "in ")); ok {
			return scale
		}
	}
	title = strings.NewReplacer("_per_sec", "/s", "_per_second", "/s", " per second", "/s").Replace(brackets.ReplaceAllString(title, " "))
	for _, word := range slices.Backward(wordRuns.FindAllString(title, -1)) {
		switch scale, ok := amount.ParseScale(word); {
		case !ok || len(word) == 1 || scale.Unit == amount.None:
		case scale == amount.Scale{Unit: amount.Bits, Binary: 3}:
			return amount.Scale{Unit: amount.Bytes}
		default:
			return scale
		}
	}
	return amount.Scale{}
}

// isTotal reports whether a label marks a row or column of sums, as "Total" or
// "Grand total" do.
func isTotal(label string) bool {
	all := words(label)
	return 1 <= len(all) && len(all) <= 2 && (len(all) == 1 || strings.Contains(label, " ")) &&
		slices.ContainsFunc(all, func(word string) bool { return slices.Contains(totalWords, word) })
}
