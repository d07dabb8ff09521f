package testnet

import (
	"fmt"
	"math/rand/v2"

	"github.com/dot-gorst/dot-gorst/network"
)

// WithSeries replaces a network's traffic with bursts, and returns the network as
// it is in each snapshot.
func WithSeries(random *rand.Rand, net *network.Network, count int) (snapshots []*network.Network) {
	series := new(network.Series)
	net.Traffic = network.Traffic{Series: series}
	for t := range count {
		snapshot := *net
		snapshot.Traffic = network.Traffic{}
		series.Times, snapshots = append(series.Times, fmt.Sprint("t", t)), append(snapshots, &snapshot)
	}
	send := func(traffic *network.Traffic, f network.Flow, amount float64) {
		traffic.Pairs = append(traffic.Pairs, network.Demand{A: f.From, B: f.To, Amount: amount})
		traffic.Forward = append(traffic.Forward, amount)
	}
	for i, l := range append(Links(random, len(net.Hosts), 0.5), Links(random, len(net.Hosts), 0.5)...) {
		f, sum := network.Flow{From: l.A, To: l.B}, 0.0
		if i%2 == 0 {
			f.From, f.To = l.B, l.A
		}
		for _, snapshot := range snapshots {
			amount := float64(random.IntN(3)/2*random.IntN(700)) * 1e6
			f.Amounts, sum = append(f.Amounts, amount), sum+amount
			send(&snapshot.Traffic, f, amount)
		}
		series.Flows = append(series.Flows, f)
		send(&net.Traffic, f, sum/float64(count))
	}
	return snapshots
}
