package table

import (
	"strings"
)

// split cuts the row's text into cells as encoding/csv would, but keeps where each
// starts and allocates nothing. It returns the place of a quote that is out of
// place, or −1, and whether that one merely opens a cell that goes on.
func (r *row) split(separator byte) (stray int, open bool) {
	r.cells, r.starts = r.cells[:0], r.starts[:0]
	for text, at := r.text, 0; at <= len(text); {
		for at < len(text) && (text[at] == ' ' || text[at] == '\t' && separator != '\t') {
			at++
		}
		if at == len(text) && separator == ' ' {
			break
		}
		r.starts = append(r.starts, at)
		if at == len(text) || text[at] != '"' {
			length := lengthOfCell(text[at:], separator)
			r.cells, at = append(r.cells, strings.TrimSpace(text[at:at+length])), at+length+1
			continue
		}
		end := closingQuote(text, at)
		if end < 0 {
			return at, true
		}
		after := lengthOfCell(text[end+1:], separator)
		if strings.TrimSpace(text[end+1:][:after]) != "" {
			return end, false
		}
		r.cells, at = append(r.cells, strings.TrimSpace(strings.ReplaceAll(text[at+1:end], `""`, `"`))), end+after+2
	}
	return -1, false
}

func lengthOfCell(text string, separator byte) int {
	for i := range len(text) {
		if text[i] == separator || text[i] == '\t' && separator == ' ' {
			return i
		}
	}
	return len(text)
}

func closingQuote(text string, opening int) int {
	for at := opening + 1; at < len(text); at++ {
		if text[at] != '"' {
			continue
		}
		if !strings.HasPrefix(text[at+1:], `"`) {
			return at
		}
		at++
	}
	return -1
}

// findSeparator picks the one that splits the most of the first lines into three or
// more cells, or else into two. Titles and names hold spaces, so spaces must win clearly.
func findSeparator(head string) byte {
	lines := strings.SplitN(head, "\n", headRows+1)
	lines = lines[:min(len(lines), headRows)]
	first := lines[0]
	if len(first) == len("sep=;") && strings.EqualFold(first[:4], "sep=") && strings.ContainsAny(first[4:], "\t;|, ") {
		return first[4]
	}
	best, most := byte(','), 0
	for _, least := range []int{3, 2} {
		if most > 0 {
			break
		}
		for _, separator := range []byte("\t;|, ") {
			count := 0
			for _, line := range lines {
				r := row{text: line}
				stray, _ := r.split(separator)
				if stray < 0 && len(r.cells) >= least && (separator != ',' || !onlyInNumbers(r.cells)) {
					count++
				}
			}
			if count > most && (separator != ' ' || most <= 1 && count > most+1 || most == 0) {
				best, most = separator, count
			}
		}
	}
	return best
}

// onlyInNumbers reports whether a line such as `a b 1,234,567` was split only
// at commas between digits.
func onlyInNumbers(cells []string) bool {
	for i := 1; i < len(cells); i++ {
		before := cells[i-1]
		if before == "" || cells[i] == "" || !isDigit(before[len(before)-1]) || !isDigit(cells[i][0]) {
			return false
		}
		if rest := strings.Fields(cells[i])[0]; strings.ContainsAny(rest, "-:") || strings.Count(rest, ".") > 1 {
			return false // a time or an address follows
		}
	}
	return len(strings.Fields(cells[0])) >= 2 && len(strings.Fields(strings.Join(cells, ""))) >= 3
}

// tidy mends a row that was cut at spaces. It drops arrows, and while the row is
// wider than the table, joins a date to its time and a number to its unit.
func (r *row) tidy(width int, twoWay bool) {
	for i := len(r.cells) - 1; i > 0; i-- {
		if cell := r.cells[i]; cell == "->" || cell == "→" || cell == "<->" && twoWay {
			r.drop(i)
		}
	}
	for i := len(r.cells) - 2; i >= 0; i-- {
		if len(r.cells) <= width {
			break
		}
		if belongTogether(r.cells[i], r.cells[i+1]) && r.text[r.starts[i]] != '"' && r.text[r.starts[i+1]] != '"' {
			r.join(i)
		}
	}
}

func belongTogether(first, second string) bool {
	if first == "" || second == "" || !isDigit(first[0]) {
		return false
	}
	if !isDigit(second[0]) {
		return isDigit(first[len(first)-1]) && isUnit(second) && isNumber(first)
	}
	isDate := len(first) == len("2006-01-02") && (first[4] == '-' || first[4] == '/')
	isDays := first[len(first)-1] == 'd' && allDigits(first[:len(first)-1])
	return len(second) >= len("15:04") && second[2] == ':' && (isDate || isDays)
}

// tidyTitles mends a header that was cut at spaces: a title keeps its brackets, and
// where wide gaps part as many titles as there are columns, its words too.
func (r *row) tidyTitles(width int) {
	r.tidy(len(r.cells), true)
	var narrow []int
	for i := len(r.cells) - 2; i >= 0; i-- {
		if next := r.cells[i+1]; strings.HasPrefix(next, "(") || strings.HasPrefix(next, "[") {
			r.join(i)
		}
	}
	for i := len(r.cells) - 2; i >= 0; i-- {
		if r.starts[i+1] == r.starts[i]+len(r.cells[i])+1 {
			narrow = append(narrow, i)
		}
	}
	if len(r.cells)-len(narrow) == width && width >= 3 {
		for _, i := range narrow {
			r.join(i)
		}
	}
}
