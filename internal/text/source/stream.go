package source

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// MaxStreamBytes is the most text that a Stream may hold.
const MaxStreamBytes = 64 << 30

const (
	pieceBytes = 64 << 10
	headBytes  = 2 << 20
	// keptPieces is how far back a place can be found.
	keptPieces = 2 * headBytes / pieceBytes
)

// A Stream decodes a file as Read does, but piece by piece, in constant memory.
type Stream struct {
	Name string
	// Head is the start of the text: all of it, or 2 MiB. Next gives it again.
	Head string

	in      *bufio.Reader
	size    int64 // of a plain file; else 0
	guessed bool
	err     error // io.EOF at the end

	pieces []piece // the latest
	unread int     // how many of them Next has not given yet
	end    piece   // where the next starts
}

// A piece is some of the text, and where it starts.
type piece struct {
	text         string
	offset       int64
	line, column int
}

// Open reads the head of a file. Its errors, and those of Next, are *Error.
func Open(r io.Reader, name string) (*Stream, error) {
	s := &Stream{Name: name, size: sizeOf(r), end: piece{line: 1, column: 1}}
	start := s.readFrom(r)
	if strings.HasPrefix(start, gzipMagic) {
		start, s.size = s.readFrom(newGunzipper(s.in)), 0
	}
	if isArchive(start) {
		return nil, readError(name, errArchive)
	}
	if order, ok := utf16Order(start); ok {
		start = s.readFrom(unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(s.in))
	}
	if strings.HasPrefix(start, byteOrderMark) {
		_, _ = s.in.Discard(len(byteOrderMark)) // they are in the buffer
	}
	var head strings.Builder
	for head.Len() < headBytes && s.err == nil {
		head.WriteString(s.decode())
	}
	s.Head, s.unread = head.String(), len(s.pieces)
	if s.err != nil && s.err != io.EOF {
		return nil, s.err
	}
	return s, nil
}

const byteOrderMark = "\ufeff"

// readFrom returns the first bytes, and leaves them to be read.
func (s *Stream) readFrom(r io.Reader) string {
	s.in = bufio.NewReaderSize(r, pieceBytes)
	start, err := s.in.Peek(4)
	if err != nil && err != io.EOF {
		s.err = readError(s.Name, err)
	}
	return string(start)
}

// decode adds a piece, which ends neither within a character nor within "\r\n".
func (s *Stream) decode() string {
	raw, err := s.in.Peek(pieceBytes)
	switch {
	case err == io.EOF:
		s.err = err
	case err != nil:
		s.err = readError(s.Name, err)
		return ""
	default:
		end := len(raw) - 1
		for end > len(raw)-utf8.UTFMax && !utf8.RuneStart(raw[end]) {
			end--
		}
		if raw[end-1] == '\r' && raw[end] == '\n' {
			end--
		}
		raw = raw[:end]
	}
	p := s.end
	p.text = string(raw)
	_, _ = s.in.Discard(len(raw)) // they are in the buffer
	if !utf8.ValidString(p.text) {
		p.text, s.guessed = fromWindows1252(p.text), true
	}
	p.text = withNewlines(p.text)
	s.pieces = append(s.pieces[max(len(s.pieces)-keptPieces, 0):], p)
	next := p.place(len(p.text))
	s.end = piece{offset: p.offset + int64(len(p.text)), line: next.Line, column: next.Column}
	if at := strings.IndexByte(p.text, 0); at >= 0 {
		s.err = Errorf(s.Name, p.place(at), nulMessage)
	} else if s.end.offset > MaxStreamBytes {
		s.err = readError(s.Name, fmt.Errorf("the input is over the limit of %d GiB; split it", MaxStreamBytes>>30))
	}
	return p.text
}

func (p piece) place(at int) Place {
	place := PlaceIn(p.text, p.line, at)
	if place.Line == p.line {
		place.Column += p.column - 1
	}
	return place
}

// Next returns more of the text, or io.EOF.
func (s *Stream) Next() (string, error) {
	if s.unread > 0 {
		s.unread--
		return s.pieces[len(s.pieces)-1-s.unread].text, nil
	}
	if s.err != nil {
		return "", s.err
	}
	text := s.decode()
	if s.err != nil && s.err != io.EOF {
		return "", s.err
	}
	return text, nil
}

// A Spot is a Place that is cheap to take, and is worked out only if it is needed.
type Spot struct {
	piece
	at int
}

// Spot returns the Spot of an offset in the last 4 MiB read, and the zero Spot for an earlier one.
func (s *Stream) Spot(offset int64) Spot {
	for i := len(s.pieces) - 1; i >= 0; i-- {
		if p := &s.pieces[i]; p.offset <= offset {
			return Spot{*p, int(offset - p.offset)}
		}
	}
	return Spot{}
}

// Place works out the line and column. It returns the zero Place for the zero Spot.
func (s Spot) Place() Place {
	if s.line == 0 {
		return Place{}
	}
	return s.place(s.at)
}

// EncodingNotice tells of a guessed encoding, and is otherwise empty.
func (s *Stream) EncodingNotice() string { return encodingNotice(s.Name, s.guessed) }

// File reads all of a stream that Next has not been called on.
func (s *Stream) File() (*File, error) {
	var pieces []string
	for {
		text, err := s.Next()
		switch {
		case err == io.EOF:
			return &File{Name: s.Name, Text: strings.Join(pieces, ""), Guessed: s.guessed}, nil
		case err != nil:
			return nil, err
		case s.end.offset > min(max(2*s.size, maxPipeBytes), MaxBytes):
			return nil, readError(s.Name, errTooLarge)
		}
		pieces = append(pieces, text)
	}
}
