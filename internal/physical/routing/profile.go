package routing

import (
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/dot-gorst/dot-gorst/network"
)

// Profile returns, for each distance d, Σ weight(v)·weight(u) over the pairs
// that are d hops apart. It splits the tree at centroids and convolves the
// branches' weights by depth: O(n log² n) even on a path.
func Profile(t Tree, weights []float64) []float64 {
	p := profiler{
		neighbors:  network.Neighbors(len(t), t.Links()),
		weights:    weights,
		done:       make([]bool, len(t)),
		size:       make([]int32, len(t)),
		profile:    make([]float64, len(t)+1),
		transforms: map[int]*transform{},
	}
	p.explore(0)
	for centers := []int{p.centroid()}; len(centers) > 0; {
		last := len(centers) - 1
		centers = p.addPathsThrough(centers[last], centers[:last])
	}
	return p.profile[:len(t)]
}

type profiler struct {
	neighbors [][]int
	weights   []float64
	done      []bool // centroids already taken out
	profile   []float64

	// Scratch space, reused for each centroid.
	branch     []visit
	size       []int32
	branches   [][]float64
	store      []float64
	seen       []float64
	transforms map[int]*transform
}

type visit struct{ host, from, depth int32 }

// explore lists the hosts that root still reaches, nearest first.
func (p *profiler) explore(root int) {
	p.branch = append(p.branch[:0], visit{int32(root), -1, 0})
	for i := 0; i < len(p.branch); i++ {
		at := p.branch[i]
		p.size[at.host] = 1
		for _, u := range p.neighbors[at.host] {
			if int32(u) != at.from && !p.done[u] {
				p.branch = append(p.branch, visit{int32(u), at.host, at.depth + 1})
			}
		}
	}
}

// centroid returns the host of the explored branch that leaves no part of
// more than half.
func (p *profiler) centroid() int {
	for i := len(p.branch) - 1; ; i-- {
		at := p.branch[i]
		if 2*int(p.size[at.host]) > len(p.branch) {
			return int(at.host)
		}
		p.size[at.from] += p.size[at.host]
	}
}

// addPathsThrough takes center out of the tree and appends the centroids of
// what remains to centers.
func (p *profiler) addPathsThrough(center int, centers []int) []int {
	p.done[center] = true
	p.branches, p.store = p.branches[:0], p.store[:0]
	for _, root := range p.neighbors[center] {
		if p.done[root] {
			continue
		}
		p.explore(root)
		start, height := len(p.store), int(p.branch[len(p.branch)-1].depth)
		p.store = append(p.store, make([]float64, height+1)...)
		byDepth := p.store[start:]
		for _, at := range p.branch {
			byDepth[at.depth] += p.weights[at.host]
		}
		p.branches = append(p.branches, byDepth)
		if len(p.branch) > 1 {
			centers = append(centers, p.centroid())
		}
	}
	// Shallow branches first, or each would be convolved with the deepest.
	slices.SortStableFunc(p.branches, func(a, b []float64) int { return len(a) - len(b) })
	p.seen = append(p.seen[:0], p.weights[center])
	for _, byDepth := range p.branches {
		p.addConvolution(p.profile[1:], p.seen, byDepth)
		p.seen = append(p.seen, make([]float64, len(byDepth)+1-len(p.seen))...)
		for depth, weight := range byDepth {
			p.seen[depth+1] += weight
		}
	}
	return centers
}

// addConvolution adds a[i]·b[j] to out[i+j].
func (p *profiler) addConvolution(out, a, b []float64) {
	const directUpTo = 200
	if min(len(a), len(b)) <= directUpTo {
		for i, x := range a {
			row := out[i : i+len(b)]
			for j, y := range b {
				row[j] += x * y
			}
		}
		return
	}
	length := len(a) + len(b) - 1
	size := 1 << bits.Len(uint(length-1))
	t := p.transforms[size]
	if t == nil {
		t = &transform{fourier.NewFFT(size), make([]float64, size),
			[2][]complex128{make([]complex128, size/2+1), make([]complex128, size/2+1)}}
		p.transforms[size] = t
	}
	for i, values := range [2][]float64{a, b} {
		clear(t.padded[copy(t.padded, values):])
		t.Coefficients(t.spectra[i], t.padded)
	}
	for i, c := range t.spectra[1] {
		t.spectra[0][i] *= complex(real(c)/float64(size), imag(c)/float64(size))
	}
	for i, x := range t.Sequence(t.padded, t.spectra[0])[:length] {
		out[i] += max(x, 0)
	}
}

// A transform is a Fourier transform of one size, with its buffers.
type transform struct {
	*fourier.FFT
	padded  []float64
	spectra [2][]complex128
}
