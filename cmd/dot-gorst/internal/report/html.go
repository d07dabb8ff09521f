package report

import (
	"fmt"
	"html"
	"html/template"
	"strings"
)

// An htmlPage is the report as a part of a web page.
type htmlPage struct {
	strings.Builder
	titleText string
	inList    bool
}

// asHTML returns the title and the markup of the report that a function writes.
func asHTML(write func(page) error) (title string, report template.HTML, err error) {
	p := new(htmlPage)
	err = write(p)
	return p.titleText, template.HTML(p.String()), err
}

func (p *htmlPage) element(name, attributes, text string) {
	fmt.Fprintf(p, "<%s%s>%s</%[1]s>", name, attributes, html.EscapeString(OneLine(text)))
}

func (p *htmlPage) block(name, attributes, text string) {
	p.closeList()
	p.element(name, attributes, text)
	p.WriteString("\n")
}

func (p *htmlPage) closeList() {
	if p.inList {
		p.WriteString("</ul>\n")
	}
	p.inList = false
}

func (p *htmlPage) title(text string) {
	p.titleText = OneLine(text)
	p.block("h1", "", text)
}

func (p *htmlPage) gap() {}

func (p *htmlPage) line(format string, args ...any) {
	attributes := ""
	if format == warningFormat {
		attributes = ` role="note"`
	}
	p.block("p", attributes, fmt.Sprintf(format, args...))
}

// heading is a paragraph if the text is a sentence.
func (p *htmlPage) heading(format string, args ...any) {
	text, name := fmt.Sprintf(format, args...), "h2"
	if strings.HasSuffix(text, ".") {
		name = "p"
	}
	p.block(name, "", text)
}

func (p *htmlPage) item(format string, args ...any) {
	if !p.inList {
		p.WriteString("<ul>\n")
	}
	p.inList = true
	p.element("li", "", fmt.Sprintf(format, args...))
}

func (p *htmlPage) table(t table) {
	if t.count == 0 {
		return
	}
	row := func(name string, cells []string) {
		p.WriteString("<tr>")
		for _, cell := range cells {
			p.element(name, "", cell)
		}
		p.WriteString("</tr>\n")
	}
	p.closeList()
	p.WriteString("<div><table>")
	if !t.plain {
		p.WriteString("<thead>")
		row("th", t.header)
		p.WriteString("</thead>")
	}
	for i := range t.count {
		row("td", t.row(i))
	}
	p.WriteString("</table></div>\n")
}

func (p *htmlPage) Flush() error {
	p.closeList()
	return nil
}
