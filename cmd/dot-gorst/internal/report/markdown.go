package report

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
)

// A markdownPage is for a pull request, in GitHub's dialect.
type markdownPage struct {
	*bufio.Writer
	items int // in the list that is open
}

func newMarkdownPage(w io.Writer) page { return &markdownPage{Writer: bufio.NewWriter(w)} }

// mostRows keeps a report well under the 65,536 characters that a comment holds.
const mostRows = 40

var (
	markup = regexp.MustCompile("[\\\\`*_\\[\\]<>|~&$#]")
	// No escape stops a forge from making a mention, a reference, a link or an
	// emoji of these. A word joiner, which has no width, does.
	linkable = regexp.MustCompile(`@|\\#|://|(?i:\bwww\.)|(?:^|\s):`)
	// blockStart would make a list, a heading's underline or code of a line.
	blockStart = regexp.MustCompile(`^\s*([-+=]|\d+[.)](?:\s|$))`)
)

// escaped returns Markdown that shows a text as it is.
func escaped(text string) string {
	text = markup.ReplaceAllString(OneLine(text), `\$0`)
	return linkable.ReplaceAllStringFunc(text, func(match string) string {
		if match == "://" || strings.HasSuffix(match, ".") {
			return match[:1] + "&#8288;" + match[1:]
		}
		return match + "&#8288;"
	})
}

// paragraph is escaped for the start of a line too.
func paragraph(format string, args ...any) string {
	return blockStart.ReplaceAllStringFunc(strings.TrimSpace(escaped(fmt.Sprintf(format, args...))), func(start string) string {
		at := strings.IndexAny(start, "-+=.)")
		return start[:at] + `\` + start[at:]
	})
}

func (p *markdownPage) closeList() {
	if p.items > mostRows {
		fmt.Fprintf(p, "-%s\n", words.Some(nil, p.items-mostRows))
	}
	p.items = 0
}

func (p *markdownPage) block(text string) {
	p.closeList()
	p.WriteString("\n" + text + "\n")
}

func (p *markdownPage) title(text string) { p.WriteString("### " + escaped(text) + "\n") }

func (p *markdownPage) gap() {}

func (p *markdownPage) line(format string, args ...any) { p.block(paragraph(format, args...)) }

// heading is a paragraph if the text is a sentence.
func (p *markdownPage) heading(format string, args ...any) {
	text := paragraph(format, args...)
	if !strings.HasSuffix(text, ".") {
		text = "#### " + text
	}
	p.block(text)
}

func (p *markdownPage) item(format string, args ...any) {
	if p.items == 0 {
		p.WriteString("\n")
	}
	p.items++
	if p.items <= mostRows {
		p.WriteString("- " + paragraph(format, args...) + "\n")
	}
}

func (p *markdownPage) table(t table) {
	row := func(cells []string) string {
		text := "|"
		for column := range t.header {
			cell := ""
			if column == len(t.header)-1 && column < len(cells) {
				cell = strings.Join(cells[column:], " ")
			} else if column < len(cells) {
				cell = cells[column]
			}
			text += " " + escaped(cell) + " |"
		}
		return text
	}
	p.block(row(t.header) + "\n|" + strings.Repeat("---|", len(t.header)))
	for i := range min(t.count, mostRows) {
		p.WriteString(row(t.row(i)) + "\n")
	}
	if t.count > mostRows {
		p.WriteString(row([]string{strings.TrimSpace(words.Some(nil, t.count-mostRows))}) + "\n")
	}
}

func (p *markdownPage) Flush() error {
	p.closeList()
	return p.Writer.Flush()
}
