package bridging

import (
	"cmp"
	"fmt"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// StackWarnings names the members of stacks that the other members may overload. The router sends traffic
// down the leg of a bond that is nearest to its destination. A real host hashes over all legs, so some of what is
// bound for a neighbour of one member only arrives at another, and has to cross.
//
// The loads go by the mesh's links. With legsFail, any one neighbour may have lost its other legs.
func StackWarnings(mesh *routing.Mesh, loads []routing.Load, gate float64, legsFail bool) (warnings []string) {
	if mesh.Traffic.Unrated {
		return nil
	}
	for _, members := range routing.Stacks(&mesh.Network) {
		for _, member := range members {
			if share := crossingShare(mesh, loads, members, member, legsFail); routing.Exceeds(share, gate) {
				warnings = append(warnings, fmt.Sprintf("traffic is taken to enter a stack by its nearest leg; as real bonds "+
					"hash over all legs, the stack's own cables to %s may run at up to %s",
					mesh.HostName(member), words.Percent(share)))
			}
		}
	}
	return warnings
}

// crossingShare bounds the utilisation of the links from the other members of a stack to one of them.
func crossingShare(mesh *routing.Mesh, loads []routing.Load, members []int, member int, legsFail bool) float64 {
	type neighbour struct {
		legs     map[int]bool // the members that it has a link to
		from, to float64      // its traffic into the stack, and out of it
	}
	neighbours := map[int]*neighbour{} // by bridge
	var crossing, rate, absorbed float64
	for link, l := range mesh.Links {
		load, bond := loads[link], mesh.Bond(link)
		if l.B == member || mesh.BridgeOf(l.A) != members[0] {
			l.A, l.B, load, bond = l.B, l.A, load.Reversed(), bond.Reversed()
		}
		if l.A == member {
			absorbed += load.BA - load.AB
		}
		switch far := mesh.BridgeOf(l.B); {
		case mesh.BridgeOf(l.A) != members[0]:
		case far != members[0]:
			n := cmp.Or(neighbours[far], &neighbour{legs: map[int]bool{}})
			n.legs[l.A], n.from, n.to = true, n.from+load.BA, n.to+load.AB
			neighbours[far] = n
		case l.A == member:
			crossing, rate = crossing+load.BA, rate+bond.Back()
		}
	}
	// hashed enters over bonds, and onlyHere can leave by this member alone.
	hashed, onlyHere, afterFailure := 0.0, max(absorbed, 0), 0.0
	for bridge := range mesh.N {
		switch n := neighbours[bridge]; {
		case n == nil:
		case len(n.legs) > 1:
			hashed += n.from
			if legsFail {
				afterFailure = max(afterFailure, n.to)
			}
		case n.legs[member]:
			onlyHere += n.to
		}
	}
	extra := min(hashed, onlyHere+afterFailure) * (1 - 1/float64(len(members)))
	if rate == 0 || extra == 0 {
		return 0
	}
	return (crossing + extra) * cmp.Or(mesh.Traffic.RateFactor, 1) / rate
}
