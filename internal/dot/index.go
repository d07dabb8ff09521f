package dot

import (
	"encoding/binary"
	"hash/maphash"
)

// A nameIndex finds nodes by name. A Go map would do, but on large files its
// cache misses take most of the time to parse. Here a short name costs one.
type nameIndex []slot

type slot struct {
	key  nameKey
	node int32 // 1 + the node's index; 0 if the slot is free
}

// A nameKey is a short name and its length, or a long name's hash.
type nameKey [12]byte

const longName = 0xff // in place of the length

var hashSeed = maphash.MakeSeed()

func keyOf(name string) (key nameKey) {
	if len(name) < len(key) {
		copy(key[1:], name)
		key[0] = byte(len(name))
	} else {
		binary.LittleEndian.PutUint64(key[1:], maphash.String(hashSeed, name))
		key[0] = longName
	}
	return key
}

// Lookup returns the index of the node with the given name.
func (g *Graph) Lookup(name string) (int32, bool) {
	key, mask := keyOf(name), uint64(len(g.index)-1)
	for i := maphash.Bytes(hashSeed, key[:]) & mask; len(g.index) > 0 && g.index[i].node != 0; i = (i + 1) & mask {
		if s := &g.index[i]; s.key == key && (key[0] != longName || g.Nodes[s.node-1].Text == name) {
			return s.node - 1, true
		}
	}
	return 0, false
}

// reserve makes room for so many nodes, with a quarter of the slots left free.
func (x *nameIndex) reserve(nodes int) {
	old, size := *x, 16
	for 3*size < 4*nodes {
		size *= 2
	}
	*x = make(nameIndex, size)
	for _, s := range old {
		if s.node != 0 {
			x.insert(s)
		}
	}
}

func (x nameIndex) insert(s slot) {
	i, mask := maphash.Bytes(hashSeed, s.key[:]), uint64(len(x)-1)
	for x[i&mask].node != 0 {
		i++
	}
	x[i&mask] = s
}
