package dot

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
)

// A nameIndex numbers names in the order it meets them. A Go map would do, but on large
// files its cache misses take most of the time to parse.
type nameIndex struct {
	names  []string
	slots  []slot  // at least a quarter of them are free
	probes []probe // scratch
}

type slot struct {
	key  nameKey
	node int32 // 1 + the name's number; 0 if the slot is free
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

// home returns the slot at which the search for a key starts. It rises with the hash, so
// that rehashing writes the new slots in order.
func (x *nameIndex) home(key *nameKey) int {
	home, _ := bits.Mul64(maphash.Bytes(hashSeed, key[:]), uint64(len(x.slots)))
	return int(home)
}

// slotOf returns the slot that holds a name, or else the free one for it.
func (x *nameIndex) slotOf(name string, key nameKey, home int) *slot {
	for i := home; ; i = (i + 1) & (len(x.slots) - 1) {
		if s := &x.slots[i]; s.node == 0 || s.key == key && (key[0] != longName || x.names[s.node-1] == name) {
			return s
		}
	}
}

// Lookup returns the index of the node that was given a name.
func (g *Graph) Lookup(name string) (int32, bool) {
	if len(g.index.slots) == 0 {
		return 0, false
	}
	key := keyOf(name)
	node := g.index.slotOf(name, key, g.index.home(&key)).node
	return max(node-1, 0), node != 0
}

// A probe is a name's key, and a copy of what its home slot held.
type probe struct {
	key      nameKey
	home     int
	held     slot
	heldName string // if it is long
}

// number fills in the nodes of mentions, and adds the names that are new. Its loops
// are separate so that the processor waits for the cache misses of many names at once.
func (x *nameIndex) number(mentions []mention) {
	x.reserve(len(x.names) + len(mentions))
	probes := x.probes[:0]
	for i := range mentions {
		key := keyOf(mentions[i].Text)
		probes = append(probes, probe{key: key, home: x.home(&key)})
	}
	for i := range probes {
		probes[i].held = x.slots[probes[i].home]
	}
	for i := range probes {
		if p := &probes[i]; p.held.key[0] == longName {
			p.heldName = x.names[p.held.node-1]
		}
	}
	for i := range probes {
		p, name := &probes[i], mentions[i].Text
		s := &p.held
		if s.node == 0 || s.key != p.key || p.key[0] == longName && p.heldName != name {
			s = x.slotOf(name, p.key, p.home)
		}
		if s.node == 0 {
			x.names = append(x.names, name)
			*s = slot{p.key, int32(len(x.names))}
		}
		mentions[i].node = s.node - 1
	}
	x.probes = probes
}

// reserve makes room for so many names.
func (x *nameIndex) reserve(names int) {
	if names <= cap(x.names) {
		return
	}
	old, size := x.slots, 4
	for size/4*3 < names {
		size *= 2
	}
	x.slots, x.names = make([]slot, size), append(make([]string, 0, size/4*3), x.names...)
	for _, s := range old {
		if s.node != 0 {
			*x.slotOf(x.names[s.node-1], s.key, x.home(&s.key)) = s
		}
	}
}
