package audit

import (
	"runtime"
	"slices"
	"sync"

	"github.com/dot-gorst/dot-gorst/network"
)

// A topology is a network's cables, grouped into links.
type topology struct {
	*network.Ranked
	n      int
	links  []network.Link
	cables []int // by link
	ports  [][]port

	// connected means that every two hosts have a path, through hosts that
	// forward. isTree means that the links are a tree too.
	connected, isTree bool

	volume float64 // Σ Volumes
	peers  func() [][]peer
	points []SinglePoint // nil until worked out
}

// A port is one end of a link.
type port struct{ to, link int32 }

type peer struct {
	host   int32
	amount float64
}

func newTopology(r *network.Ranked) *topology {
	t := &topology{Ranked: r, n: len(r.Hosts), links: make([]network.Link, 0, len(r.Cables)), cables: make([]int, 0, len(r.Cables))}
	for i, l := range r.Cables {
		if i == 0 || l != r.Cables[i-1] {
			t.links, t.cables = append(t.links, l), append(t.cables, 0)
		}
		t.cables[len(t.cables)-1]++
	}
	t.ports = byHost(t.n, len(t.links), func(i int) (network.Link, port, port) {
		l := t.links[i]
		return l, port{int32(l.B), int32(i)}, port{int32(l.A), int32(i)}
	})
	t.peers = sync.OnceValue(func() [][]peer {
		return byHost(t.n, len(r.Traffic.Pairs), func(i int) (network.Link, peer, peer) {
			d := r.Traffic.Pairs[i]
			return network.Link{A: d.A, B: d.B}, peer{int32(d.B), d.Amount}, peer{int32(d.A), d.Amount}
		})
	})
	for _, p := range r.Traffic.Volumes {
		t.volume += p
	}
	t.connected = t.allReach()
	t.isTree = t.connected && len(t.links) == t.n-1
	return t
}

// byHost lists, for each of n hosts, its side of count two-sided entries.
func byHost[T port | peer](n, count int, entry func(i int) (l network.Link, atA, atB T)) [][]T {
	lengths := make([]int32, n)
	for i := range count {
		l, _, _ := entry(i)
		lengths[l.A]++
		lengths[l.B]++
	}
	lists, store := make([][]T, n), make([]T, 2*count)
	for v, length := range lengths {
		lists[v], store = store[:0:length], store[length:]
	}
	for i := range count {
		l, atA, atB := entry(i)
		lists[l.A], lists[l.B] = append(lists[l.A], atA), append(lists[l.B], atB)
	}
	return lists
}

// allReach holds when one host that forwards reaches all others. If none
// forwards, every pair needs a link of its own.
func (t *topology) allReach() bool {
	root := slices.IndexFunc(t.Hosts, forwards)
	if root < 0 {
		return len(t.links) == t.n*(t.n-1)/2
	}
	s := newSweep(t)
	s.from(root, nil)
	return len(s.order) == t.n
}

func forwards(h network.Host) bool { return !h.NoTransit }

// isPlainTree reports whether the paper's failure formula applies.
func (t *topology) isPlainTree() bool { return t.isTree && len(t.Cables) == len(t.links) }

// cablesOn returns how many cables a link has today.
func (t *topology) cablesOn(l network.Link) int {
	if i, found := slices.BinarySearchFunc(t.links, l.Sorted(), network.Link.Compare); found {
		return t.cables[i]
	}
	return 0
}

// peersOf returns the hosts that v has traffic with. For volumes it makes the
// list in the buffer.
func (t *topology) peersOf(v int, buffer *[]peer) []peer {
	if t.Traffic.Volumes == nil {
		return t.peers()[v]
	}
	*buffer = (*buffer)[:0]
	for u, p := range t.Traffic.Volumes {
		if product := p * t.Traffic.Volumes[v]; u != v && product > 0 {
			*buffer = append(*buffer, peer{int32(u), product / t.volume})
		}
	}
	return *buffer
}

// shares is the number of parts that work is split into. It is fixed, so that
// sums come out the same on any number of cores.
const shares = 8

// inShares runs work(0) to work(shares−1) on all cores.
func inShares(work func(share int)) {
	var workers sync.WaitGroup
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	for share := range shares {
		cores <- struct{}{}
		workers.Go(func() {
			work(share)
			<-cores
		})
	}
	workers.Wait()
}
