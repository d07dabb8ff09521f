package amount

import "github.com/dot-gorst/dot-gorst/network"

// Figure returns a length or a delay, in its unit if the network has one.
func Figure(n *network.Network, f network.Figure, value float64) string {
	switch {
	case f == network.Length && !n.Bare.Lengths:
		return Metres(value)
	case f == network.Delay && !n.Bare.Delays:
		return Seconds(value)
	}
	return Short(value)
}
