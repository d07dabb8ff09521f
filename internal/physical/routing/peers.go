package routing

import (
	"github.com/dot-gorst/dot-gorst/internal/helper/adjacency"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Peer is the far end of one of a host's pairs.
type Peer struct {
	Host   int32
	Pair   int32   // its index among the pairs
	Amount float64 // both directions together
}

// PeersOf lists the pairs of each of n hosts. Sorted pairs give sorted lists.
func PeersOf(n int, pairs []network.Demand) [][]Peer {
	return adjacency.Lists(n, len(pairs), func(i int) (a, b int) { return pairs[i].A, pairs[i].B },
		func(i, peer int) Peer { return Peer{int32(peer), int32(i), pairs[i].Amount} })
}

// Peers returns the hosts that v has traffic with. For volumes it makes the
// list in the buffer.
func (m *Mesh) Peers(v int, buffer *[]Peer) []Peer {
	if m.Traffic.Volumes == nil {
		return m.peers()[v]
	}
	*buffer = (*buffer)[:0]
	for u, p := range m.Traffic.Volumes {
		if product := p * m.Traffic.Volumes[v]; u != v && product > 0 {
			*buffer = append(*buffer, Peer{Host: int32(u), Amount: product / m.Volume})
		}
	}
	return *buffer
}

// inbound returns the traffic that a peer sends to the host.
func (m *Mesh) inbound(host int, from Peer) float64 {
	if m.Traffic.Forward == nil {
		return from.Amount / 2
	}
	forward, back := m.Traffic.Directions(int(from.Pair))
	if int(from.Host) < host {
		return forward
	}
	return back
}
