// Package source turns files as people save them into UTF-8 text, and reports
// positions in that text.
package source

import (
	"slices"
	"strings"
	"sync"
)

// A File is decoded text with "\n" as its only line end.
type File struct {
	Name string
	Text string
	// Guessed is set if the bytes were not Unicode and were read as Windows-1252.
	Guessed bool
	// CRLF is set if lines ended as on Windows. Those of Text never do.
	CRLF bool

	linesOnce   sync.Once
	linesBefore []int32
}

// An Offset counts bytes from the start of a File's text.
type Offset int32

// Nowhere is the Offset of what no file holds, such as a flag's value.
const Nowhere Offset = -1

// blockSize is how much text one entry of the line index covers. An entry for
// each line could take four times the size of the text.
const blockSize = 512

// newlines returns, for each block, how many line ends come before it.
func (f *File) newlines() []int32 {
	f.linesOnce.Do(func() {
		f.linesBefore = make([]int32, len(f.Text)/blockSize+1)
		for i := 1; i < len(f.linesBefore); i++ {
			f.linesBefore[i] = f.linesBefore[i-1] + int32(strings.Count(f.Text[(i-1)*blockSize:i*blockSize], "\n"))
		}
	})
	return f.linesBefore
}

// Line returns the number of the line that holds an offset, from 1; 0 for Nowhere.
func (f *File) Line(at Offset) int {
	if at == Nowhere {
		return 0
	}
	return 1 + int(f.newlines()[at/blockSize]) + strings.Count(f.Text[at/blockSize*blockSize:at], "\n")
}

// Offset returns the offset of a line and a column in bytes, both from 1.
func (f *File) Offset(line, column int) Offset {
	block, _ := slices.BinarySearch(f.newlines(), int32(line-1))
	block = max(block-1, 0)
	rest := f.Text[block*blockSize:]
	for range line - 1 - int(f.newlines()[block]) {
		_, rest, _ = strings.Cut(rest, "\n")
	}
	return Offset(min(len(f.Text)-len(rest)+column-1, len(f.Text)))
}

// Place returns the line and column of an offset.
func (f *File) Place(at Offset) Place {
	if at == Nowhere {
		return Place{}
	}
	line := f.Line(at)
	start := f.Offset(line, 1)
	return PlaceIn(f.Text[start:], line, int(at-start))
}

// Position returns FILE:LINE:COL, with columns in characters; for Nowhere, FILE.
func (f *File) Position(at Offset) string { return f.Place(at).In(f.Name) }

// Errorf returns an *Error.
func (f *File) Errorf(at Offset, format string, args ...any) error {
	return Errorf(f.Name, f.Place(at), format, args...)
}

// EncodingNotice tells of a guessed encoding, and is otherwise empty.
func (f *File) EncodingNotice() string { return encodingNotice(f.Name, f.Guessed) }

func encodingNotice(name string, guessed bool) string {
	if !guessed {
		return ""
	}
	return name + " is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8"
}
