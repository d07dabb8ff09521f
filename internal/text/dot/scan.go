package dot

import (
	"strings"
	"unicode/utf8"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A tokenKind is a punctuation byte, or one of the constants below.
type tokenKind byte

const (
	endOfInput tokenKind = iota
	identifier
	edgeOp
	keywordStrict
	keywordGraph
	keywordDigraph
	keywordSubgraph
	keywordNode
	keywordEdge
)

type token struct {
	kind tokenKind
	ID
}

// A scanner splits text into tokens. After a fault it yields only endOfInput.
type scanner struct {
	file     *source.File
	text     string
	at       int
	comments []Comment // passed since they were last taken
	scanned  int       // comments in all
	err      error

	dropComments bool

	// strayQuote is a quote that may have been meant as part of a string. An error before
	// strayUntil is reported there instead.
	strayQuote, strayUntil int
	lastClosing            int // the quote that closed the last string
}

func (s *scanner) fail(at source.Offset, format string, args ...any) token {
	if s.err == nil && s.strayQuote > 0 && int(at) < s.strayUntil {
		s.err = s.file.Errorf(source.Offset(s.strayQuote),
			`this quote ends the string; if it is part of a name or value, write \"`)
	} else if s.err == nil {
		s.err = s.file.Errorf(at, format, args...)
	}
	s.at = len(s.text)
	return token{endOfInput, ID{At: at}}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c >= utf8.RuneSelf }

func (s *scanner) peek(ahead int) byte {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

func (s *scanner) take(kind tokenKind, length int) token {
	s.at += length
	return token{kind, ID{Text: s.text[s.at-length : s.at], At: source.Offset(s.at - length)}}
}

func (s *scanner) next() token {
	s.skipSpace()
	switch c := s.peek(0); {
	case s.at == len(s.text):
		return s.take(endOfInput, 0)
	case isLetter(c):
		return s.word()
	case c == '-' && (s.peek(1) == '-' || s.peek(1) == '>'):
		return s.take(edgeOp, 2)
	case c == '"' || c == '<':
		return s.joinedString()
	case numeralLength(s.text[s.at:]) > 0:
		return s.numeral()
	case strings.IndexByte("{}[];,=:", c) >= 0:
		return s.take(tokenKind(c), 1)
	}
	return s.failUnquoted(s.at)
}

func (s *scanner) skipSpace() {
	for s.at < len(s.text) {
		switch c, rest := s.text[s.at], s.text[s.at:]; {
		case c == ' ' || c == '\n' || c == '\t' || c == '\f' || c == '\v':
			s.at++
		case c == '#' || c == '/' && s.peek(1) == '/':
			line, _, _ := strings.Cut(rest, "\n")
			s.comment(len(line))
		case c == '/' && s.peek(1) == '*':
			if end := strings.Index(rest[2:], "*/"); end >= 0 {
				s.comment(end + 4)
			} else {
				s.fail(source.Offset(s.at), "this comment never ends; close it with */")
			}
		case c == 0xef && strings.HasPrefix(rest, "\ufeff"): // files joined with cat
			s.at += len("\ufeff")
		default:
			return
		}
	}
}

func (s *scanner) comment(length int) {
	t := s.take(identifier, length)
	s.scanned++
	if s.scanned > maxComments {
		s.fail(t.At, "the input is over the limit of %d comments; remove some", maxComments)
	}
	if !s.dropComments {
		s.comments = append(s.comments, Comment{strings.TrimRight(t.Text, " \t"), t.At})
	}
}

var inWord = func() (table [256]bool) {
	for c := range table {
		table[c] = isLetter(byte(c)) || isDigit(byte(c))
	}
	return table
}()

func wordLength(text string) int {
	length := 0
	for length < len(text) && inWord[text[length]] {
		length++
	}
	return length
}

func (s *scanner) word() token {
	t := s.take(identifier, wordLength(s.text[s.at:]))
	// Graphviz would silently read sw-1 and r1.2 as two names each.
	if numeralLength(s.text[s.at:]) > 0 {
		return s.failUnquoted(int(t.At))
	}
	// A no-break space or curly quotes, from a web page, would become part of a name.
	if t.Text[0] >= utf8.RuneSelf {
		if first, _ := utf8.DecodeRuneInString(t.Text); strings.ContainsRune("\u00a0“”„", first) {
			return s.fail(t.At, "a typographic %+q; use plain spaces and straight quotes", first)
		}
	}
	t.kind = keywordOf(t.Text)
	return t
}

func keywordOf(word string) tokenKind {
	if len(word) >= 4 && len(word) <= 8 && !isDigit(word[len(word)-1]) {
		for i, keyword := range [...]string{"strict", "graph", "digraph", "subgraph", "node", "edge"} {
			if len(word) == len(keyword) && strings.EqualFold(word, keyword) {
				return keywordStrict + tokenKind(i)
			}
		}
	}
	return identifier
}

// numeralLength returns the length of the numeral that text starts with, or 0.
func numeralLength(text string) int {
	length, digits, point := 0, false, false
	if len(text) > 0 && text[0] == '-' {
		length++
	}
	for ; length < len(text); length++ {
		if c := text[length]; isDigit(c) {
			digits = true
		} else if c == '.' && !point {
			point = true
		} else {
			break
		}
	}
	if !digits {
		return 0
	}
	return length
}

func (s *scanner) numeral() token {
	t := s.take(identifier, numeralLength(s.text[s.at:]))
	if c := s.peek(0); isLetter(c) || c == '.' || c == '-' && isDigit(s.peek(1)) {
		return s.failUnquoted(int(t.At))
	}
	return t
}

// failUnquoted reports the whole run of characters around at as needing quotes.
func (s *scanner) failUnquoted(at int) token {
	const delimiters = " \t\n{}[];,=:\"<>"
	start := strings.LastIndexAny(s.text[:at], delimiters) + 1
	if op := strings.LastIndex(s.text[start:at], "--"); op >= 0 {
		start += op + 2
	}
	run := s.text[start:]
	if end := strings.IndexAny(run, delimiters); end >= 0 {
		run = run[:end]
	}
	run, _, _ = strings.Cut(run, "--")
	if strings.HasPrefix(s.text[start+len(run):], ">") {
		run = strings.TrimSuffix(run, "-")
	}
	if strings.HasPrefix(s.text[start+len(run):], `"`) {
		s.noteStrayQuote(start+len(run), "")
	}
	switch {
	case strings.HasPrefix(run, "```"):
		return s.fail(source.Offset(at), "a Markdown code fence; remove the ``` lines")
	case len(run) <= 1:
		return s.fail(source.Offset(at), "unexpected %q; if it is part of a name or value, put that in quotes",
			s.text[at:at+1])
	}
	return s.fail(source.Offset(start), "%s needs quotes in DOT: write %s", source.Shorten(run, 60), source.Quote(run))
}

// joinedString reads a quoted or HTML string, and any joined to it with +.
func (s *scanner) joinedString() token {
	t := s.oneString()
	var pieces []string
	for s.skipSpace(); s.peek(0) == '+'; s.skipSpace() {
		s.at++
		s.skipSpace()
		if s.peek(0) != '"' && s.peek(0) != '<' {
			return s.fail(source.Offset(s.at), "+ joins only quoted strings; put quotes around what follows it")
		}
		pieces = append(pieces, s.oneString().Text)
	}
	if pieces != nil {
		t.Text, t.Form = t.Text+strings.Join(pieces, ""), Quoted
	}
	return t
}

func (s *scanner) oneString() token {
	start := source.Offset(s.at)
	body := s.text[s.at+1:]
	if s.peek(0) == '<' {
		length := htmlLength(body)
		if length < 0 {
			return s.fail(start, "this HTML string never ends; balance its < and >, or write &lt; and &gt;")
		}
		s.at += length + 2
		return token{identifier, ID{body[:length], start, HTML}}
	}
	escaped := false
	for i := 0; i < len(body); i++ {
		switch body[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			s.at += i + 2
			body = body[:i]
			s.noteStrayQuote(int(start), body)
			if escaped {
				body = unescaper.Replace(body)
			}
			return token{identifier, ID{body, start, Quoted}}
		}
	}
	s.noteStrayQuote(int(start), body)
	return s.fail(start, `this string never ends; close it with "`)
}

// noteStrayQuote remembers a quote that touches a word, as one inside a string does.
// DOT allows that, so it counts only if an error follows on its line, or after a
// string that runs on from there.
func (s *scanner) noteStrayQuote(opening int, body string) {
	touches := func(at int) bool { return 0 <= at && at < len(s.text) && (isLetter(s.text[at]) || isDigit(s.text[at])) }
	closing := opening + 1 + len(body)
	switch {
	case opening < s.strayUntil:
		if closing < s.strayUntil {
			return
		}
	case touches(closing + 1):
		s.strayQuote = closing
	case touches(opening-1) && s.lastClosing > max(strings.LastIndexByte(s.text[:opening], '\n'), 0):
		s.strayQuote = s.lastClosing
	default:
		s.lastClosing = closing
		return
	}
	rest, _, _ := strings.Cut(s.text[min(closing, len(s.text)):], "\n")
	s.strayUntil = closing + len(rest) + 1
}

// As in Graphviz, \\ stays two backslashes. It only keeps the second from escaping what follows.
var unescaper = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, "\\\n", "")

// htmlLength returns the index of the > that closes an opened <, or −1.
func htmlLength(body string) int {
	for i, depth := 0, 1; i < len(body); i++ {
		if body[i] == '<' {
			depth++
		} else if body[i] == '>' {
			depth--
			if depth == 0 {
				return i
			}
		}
	}
	return -1
}
