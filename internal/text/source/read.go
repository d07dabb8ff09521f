package source

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// The most text that one input may hold. A pipe's size shows only as it is
// read, and its limit keeps the memory spent on finding out low.
const (
	MaxBytes     = 512 << 20
	maxPipeBytes = 256 << 20
)

var errTooLarge = fmt.Errorf(
	"the input is over the limit of %d MiB (%d MiB from a pipe); split it, or add up its repeated pairs first",
	MaxBytes>>20, maxPipeBytes>>20)

var errArchive = errors.New("this is a spreadsheet or an archive, not text; save it as CSV")

const nulMessage = "a NUL byte, which text does not hold; save the file as UTF-8 text without it"

// Read decodes a file: gzipped or not; UTF-8 or UTF-16, with or without a
// byte-order mark, or else in the charset that it declares or Windows-1252; with any line ends.
func Read(r io.Reader, name string) (*File, error) { return ReadAs(r, name, "") }

// ReadAs is Read with a charset for a file that is not Unicode, unless that is empty.
func ReadAs(r io.Reader, name, charset string) (*File, error) {
	f := &File{Name: name}
	text, err := readText(r)
	if err != nil {
		return nil, readError(name, err)
	}
	text = strings.TrimPrefix(text, byteOrderMark)
	if !utf8.ValidString(text) {
		text, f.Guessed = decodeLegacy(text, charset)
	}
	if len(text) > MaxBytes {
		return nil, f.Errorf(Nowhere, "%v", errTooLarge)
	}
	f.Text = withNewlines(text)
	f.CRLF = len(f.Text) < len(text)
	if at := strings.IndexByte(f.Text, 0); at >= 0 {
		return nil, f.Errorf(Offset(at), nulMessage)
	}
	return f, nil
}

func withNewlines(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// readError leaves out the system call, and the path that it would repeat.
func readError(name string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return Errorf(name, Place{}, "%v", err)
}

// sizeOf returns 0 if the size is unknown.
func sizeOf(r io.Reader) int64 {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

func isArchive(head string) bool {
	return strings.HasPrefix(head, "PK\x03\x04") || strings.HasPrefix(head, "\xd0\xcf\x11\xe0")
}

func readText(r io.Reader) (string, error) {
	text, err := readAll(r, sizeOf(r))
	if err == nil && strings.HasPrefix(text, gzipMagic) {
		text, err = gunzip(text)
	}
	if isArchive(text) {
		return "", errArchive
	}
	if order, ok := utf16Order(text); ok {
		return unicode.UTF16(order, unicode.UseBOM).NewDecoder().String(text)
	}
	return text, err
}

// gunzip unpacks twice: first only to learn the size, so that a small file
// which unpacks without end costs no memory.
func gunzip(packed string) (string, error) {
	size, err := io.Copy(io.Discard, io.LimitReader(newGunzipper(strings.NewReader(packed)), MaxBytes+1))
	if err != nil {
		return "", err
	}
	return readAll(newGunzipper(strings.NewReader(packed)), size)
}

// utf16Order recognises UTF-16 by its mark, or by a first ASCII character.
func utf16Order(head string) (order unicode.Endianness, ok bool) {
	switch {
	case len(head) < 2:
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0:
		return unicode.LittleEndian, true
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0:
		return unicode.BigEndian, true
	}
	return order, false
}

// readAll gathers pieces and joins them once, because growing one buffer would
// take several times the limit before meeting it. The size is 0 if unknown.
func readAll(r io.Reader, size int64) (string, error) {
	if size > MaxBytes {
		return "", errTooLarge
	}
	const leastPiece, mostPiece = 64 << 10, 8 << 20 // of an unknown size, pieces double between these
	var pieces []string
	for total := int64(0); total <= max(size, maxPipeBytes); {
		var piece strings.Builder
		room := max(size+1-total, min(max(total, leastPiece), mostPiece))
		piece.Grow(int(room))
		n, err := io.Copy(&piece, io.LimitReader(r, room))
		pieces, total = append(pieces, piece.String()), total+n
		if err != nil {
			return "", err
		}
		if n < room {
			return strings.Join(pieces, ""), nil
		}
	}
	return "", errTooLarge
}
