package source

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxBytes is the most text that one file may hold, once unpacked.
const MaxBytes = 512 << 20

var errTooLarge = fmt.Errorf("the input is over the limit of %d MiB; split it, or add up its repeated pairs first", MaxBytes>>20)

// Read decodes a file: gzipped or not; UTF-8 or UTF-16, with or without a
// byte-order mark, or else Windows-1252; with any line ends.
func Read(r io.Reader, name string) (*File, error) {
	f := &File{Name: name}
	text, err := readText(r)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	if err != nil {
		return nil, f.Errorf(Nowhere, "%v", err)
	}
	if text = strings.TrimPrefix(text, "\ufeff"); !utf8.ValidString(text) {
		text, f.Guessed = fromWindows1252(text), true
	}
	if len(text) > MaxBytes {
		return nil, f.Errorf(Nowhere, "%v", errTooLarge)
	}
	f.Text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	if at := strings.IndexByte(f.Text, 0); at >= 0 {
		return nil, f.Errorf(Offset(at), "a NUL byte, which text does not hold; save the file as UTF-8 text without it")
	}
	return f, nil
}

func readText(r io.Reader) (string, error) {
	size := 0
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if size = int(info.Size()); size > MaxBytes {
				return "", errTooLarge
			}
		}
	}
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4) // a short or failed read shows again below
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return "", fmt.Errorf("damaged gzip data (%w); copy or pack the file again", err)
		}
		buffered, size = bufio.NewReader(unpacked), 0
		head, _ = buffered.Peek(4)
	}
	if string(head) == "PK\x03\x04" || string(head) == "\xd0\xcf\x11\xe0" {
		return "", errors.New("this is a spreadsheet or an archive, not text; save it as CSV")
	}
	r = buffered
	if order, ok := utf16Order(head); ok {
		r, size = transform.NewReader(r, unicode.UTF16(order, unicode.UseBOM).NewDecoder()), 0
	}
	text, err := readLimited(r, size)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) {
		err = fmt.Errorf("damaged or cut-off gzip data (%w); copy or pack the file again", err)
	}
	return text, err
}

// utf16Order recognises UTF-16 by its mark, or by a first ASCII character.
func utf16Order(head []byte) (order unicode.Endianness, ok bool) {
	switch {
	case len(head) < 2:
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0:
		return unicode.LittleEndian, true
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0:
		return unicode.BigEndian, true
	}
	return order, false
}

// readLimited gathers pieces and joins them once, because growing one buffer
// would take several times MaxBytes before the limit is met.
func readLimited(r io.Reader, expected int) (string, error) {
	var pieces []string
	for total := 0; ; {
		var piece strings.Builder
		size := max(expected+1-total, min(max(total, 1<<16), 8<<20))
		piece.Grow(size)
		n, err := io.Copy(&piece, io.LimitReader(r, int64(size)))
		if err != nil {
			return "", err
		}
		if total += int(n); total > MaxBytes {
			return "", errTooLarge
		}
		if pieces = append(pieces, piece.String()); int(n) < size {
			return strings.Join(pieces, ""), nil
		}
	}
}

// fromWindows1252 decodes the bytes that are not UTF-8, so that a file edited
// under both encodings comes out whole. It stops once past MaxBytes.
func fromWindows1252(text string) string {
	var out strings.Builder
	out.Grow(len(text) + len(text)/8)
	for len(text) > 0 && out.Len() <= MaxBytes {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		out.WriteRune(r)
		text = text[size:]
	}
	return out.String()
}
