package source

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
)

const gzipMagic = "\x1f\x8b"

// A gunzipper unpacks one member after another. Unlike gzip.Reader, it passes over
// the zeros that tapes and block devices pad a file with.
type gunzipper struct {
	packed   *bufio.Reader
	member   gzip.Reader
	inMember bool
}

func newGunzipper(r io.Reader) *gunzipper { return &gunzipper{packed: bufio.NewReaderSize(r, 1<<16)} }

func (g *gunzipper) Read(p []byte) (n int, err error) {
	if !g.inMember {
		err = g.nextMember()
	}
	if err == nil {
		n, err = g.member.Read(p)
		g.inMember = err != io.EOF
		if !g.inMember {
			return n, nil
		}
	}
	if err != nil && err != io.EOF {
		err = fmt.Errorf("damaged or cut-off gzip data (%v); copy or pack the file again", err)
	}
	return n, err
}

func (g *gunzipper) nextMember() error {
	for {
		c, err := g.packed.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			break
		}
	}
	_ = g.packed.UnreadByte() // it cannot fail after ReadByte
	err := g.member.Reset(g.packed)
	g.member.Multistream(false)
	return err
}
