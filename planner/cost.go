package planner

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Cost says what a unit of traffic costs over a path of d hops: the paper's
// g(d). Or else it is the path's length or delay, or the price of the new cables.
// The zero Cost counts hops.
type Cost struct {
	name     string
	g        func(hops int) float64
	failures *Failures
	figure   network.Figure
	isPrice  bool
}

// CostFunc returns the cost g, which must be nondecreasing from one hop on.
// The name appears in reports.
func CostFunc(name string, g func(hops int) float64) Cost { return Cost{name: name, g: g} }

// FailureCost returns the paper's probability that a request fails, given the
// failures. Traffic is scaled to sum to 1.
func FailureCost(f Failures) Cost { return Cost{name: "failure:" + strconv.Itoa(f.K), failures: &f} }

// FigureCost returns the length or the delay of a path as its cost. A plan then
// has only links for which that is known, beside the kept ones.
func FigureCost(f network.Figure) Cost { return Cost{name: string(f), figure: f} }

// PriceCost returns the price of a plan's new cables as its cost, standby ones included. A plan
// then has only new cables whose price is known, beside the kept ones. Of the trees at one
// price, it prefers that with the fewest hops.
func PriceCost() Cost { return Cost{name: "price", isPrice: true} }

// ParseCost reads a cost as the command line gives it:
//
//	hops             d
//	power:P          d to the power P
//	over:H           1 if d > H, else 0
//	table:G1,G2,...  a nondecreasing list whose last value repeats
//	failure:K        FailureCost for K failures, at the given ratio
//	length, delay    FigureCost
//	price            PriceCost
func ParseCost(spec string, failureRatio float64) (Cost, error) {
	kind, argument, _ := strings.Cut(spec, ":")
	bad := func(want string) (Cost, error) { return Cost{}, fmt.Errorf("bad cost %q: write %s", spec, want) }
	whole, notWhole := strconv.Atoi(argument)
	switch {
	case spec == "hops":
		return Cost{}, nil
	case spec == string(network.Length) || spec == string(network.Delay):
		return FigureCost(network.Figure(spec)), nil
	case spec == "price":
		return PriceCost(), nil
	case kind == "power":
		power, ok := parseNonnegative(argument)
		if !ok {
			return bad("power:P with a number P from 0, such as power:2")
		}
		return CostFunc(spec, func(hops int) float64 { return math.Pow(float64(hops), power) }), nil
	case kind == "over":
		if notWhole != nil || whole < 0 {
			return bad("over:H with a whole number of hops, such as over:3")
		}
		return CostFunc(spec, func(hops int) float64 { return float64(min(max(hops-whole, 0), 1)) }), nil
	case kind == "table":
		var table []float64
		for field := range strings.SplitSeq(argument, ",") {
			g, ok := parseNonnegative(field)
			if !ok || len(table) > 0 && g < table[len(table)-1] {
				return bad("a nondecreasing list of numbers from 0, such as table:1,2,5")
			}
			table = append(table, g)
		}
		return CostFunc(spec, func(hops int) float64 { return table[min(hops, len(table))-1] }), nil
	case kind == "failure":
		if notWhole != nil || whole < 1 {
			return bad("failure:K with a number of failures from 1, such as failure:2")
		}
		return FailureCost(Failures{K: whole, Ratio: failureRatio}), nil
	}
	return bad("hops, length, delay, price, power:P, over:H, table:G1,G2,... or failure:K")
}

func parseNonnegative(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return x, err == nil && x >= 0 && !math.IsInf(x, 0)
}

// String returns the cost's name, in the form that ParseCost reads.
func (c Cost) String() string {
	if c.g == nil && c.failures == nil && c.figure == "" && !c.isPrice {
		return "hops"
	}
	return c.name
}

// Failures returns the failures of a cost made by FailureCost.
func (c Cost) Failures() (Failures, bool) {
	if c.failures == nil {
		return Failures{}, false
	}
	return *c.failures, true
}

// Figure returns the figure of a cost made by FigureCost.
func (c Cost) Figure() (network.Figure, bool) { return c.figure, c.figure != "" }

// IsPrice reports whether the cost was made by PriceCost.
func (c Cost) IsPrice() bool { return c.isPrice }

// ByHops returns what a unit of the network's traffic costs, for every number
// of hops that a path in it can have. It fails if the cost decreases or
// overflows, or counts failures that cannot occur. A FigureCost or PriceCost counts hops here.
func (c Cost) ByHops(r *network.Ranked) ([]float64, error) {
	n := len(r.Hosts)
	g := routing.HopCosts(n)
	switch {
	case c.failures != nil:
		split, err := c.failures.Split(n, n-1)
		if err != nil {
			return nil, err
		}
		copy(g, routing.FailureByHops(split, n))
		for hops := range g {
			if r.Total > 0 {
				g[hops] /= r.Total
			}
		}
	case c.g != nil:
		for hops := 1; hops < n; hops++ {
			g[hops] = c.g(hops)
			if math.IsNaN(g[hops]) || hops > 1 && g[hops] < g[hops-1] {
				return nil, fmt.Errorf("the cost %s must be nondecreasing, but is %v at %d hops", c, g[hops], hops)
			}
		}
	}
	for hops := n; hops < len(g); hops++ {
		g[hops] = g[n-1]
	}
	if largest := max(g[n-1], -g[1]); math.IsInf(largest*max(r.Total, 1), 0) {
		return nil, fmt.Errorf("the cost %s overflows on %d hosts; choose one that grows more slowly, "+
			"or a larger unit of traffic", c, n)
	}
	return g, nil
}
