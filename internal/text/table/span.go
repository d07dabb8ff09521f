package table

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// An interval is the time of a record, in seconds.
type interval struct{ start, end float64 }

func (i interval) length() float64 { return i.end - i.start }

func (i interval) union(other interval) interval {
	return interval{min(i.start, other.start), max(i.end, other.end)}
}

// negligible is the share of the traffic that does not stretch a span, and needs no warning.
const negligible = 0.01

// A span finds the time that flow records cover, in bounded memory.
type span struct {
	// The ends are negated, so that both histograms run from the outside inward.
	starts, ends histogram
	whole        interval // from the first start to the last end
	timed        float64  // the traffic of the records that have a time
	hasEnds      bool     // some record has an end or a duration
}

func (s *span) add(time interval, traffic float64) {
	if s.isEmpty() {
		s.whole = time
	}
	s.whole = s.whole.union(time)
	s.timed += traffic
	s.starts.add(time.start, traffic)
	s.ends.add(-time.end, traffic)
}

func (s *span) isEmpty() bool { return s.starts.buckets == nil }

// busy returns the span without the records at either end that hold a negligible share
// of the traffic, such as an idle session that began days ago.
func (s *span) busy() interval {
	if s.whole.length() == 0 || s.timed == 0 {
		return s.whole
	}
	start := s.starts.trimmed(s.timed, s.whole.end)
	end := -s.ends.trimmed(s.timed, -start)
	start = s.starts.trimmed(s.timed, end) // against a nearer end, less of a gap is worth trimming
	return interval{start, max(start, end)}
}

// central returns an interval that holds whole records with at least a share of the traffic.
func (s *span) central(share float64) interval {
	outside := s.timed * (1 - share) / 2
	return interval{s.starts.quantile(outside), -s.ends.quantile(outside)}
}

// bin returns the time between records that have one stamp each, at regular intervals.
// Each then stands for that much time. For other records it returns 0.
func (s *span) bin() float64 {
	stamps := s.starts.sorted()
	if s.hasEnds || len(stamps) < 2 || s.starts.width > finestBucket {
		return 0
	}
	bin := math.Inf(1)
	for i := 1; i < len(stamps); i++ {
		bin = min(bin, stamps[i].earliest-stamps[i-1].earliest)
	}
	isOffGrid := func(b bucket) bool { return math.Abs(math.Remainder(b.earliest-s.whole.start, bin)) > finestBucket }
	if slices.ContainsFunc(stamps, isOffGrid) || 2*float64(len(stamps))*bin < s.busy().length() {
		return 0
	}
	return bin
}

// A histogram holds traffic by time. Its buckets widen to keep their number down, and
// empty ones take no room, so a stray time far from the others costs no precision.
type histogram struct {
	buckets map[int64]*bucket
	width   float64
}

type bucket struct{ earliest, traffic float64 }

const (
	maxBuckets   = 4096
	finestBucket = 1.0 / 1024 // seconds
)

func (h *histogram) add(time, traffic float64) {
	if h.buckets == nil {
		*h = histogram{map[int64]*bucket{}, finestBucket}
	}
	key := int64(math.Floor(time / h.width))
	if b := h.buckets[key]; b != nil {
		b.earliest, b.traffic = min(b.earliest, time), b.traffic+traffic
		return
	}
	h.buckets[key] = &bucket{time, traffic}
	if len(h.buckets) > maxBuckets {
		narrow := h.sorted()
		*h = histogram{map[int64]*bucket{}, 2 * h.width}
		for _, b := range narrow {
			h.add(b.earliest, b.traffic)
		}
	}
}

func (h *histogram) sorted() (buckets []bucket) {
	for b := range maps.Values(h.buckets) {
		buckets = append(buckets, *b)
	}
	slices.SortFunc(buckets, func(a, b bucket) int { return cmp.Compare(a.earliest, b.earliest) })
	return buckets
}

// quantile returns the latest time that has no more than some traffic before it.
func (h *histogram) quantile(traffic float64) (time float64) {
	for _, b := range h.sorted() {
		if traffic < 0 {
			break
		}
		time, traffic = b.earliest, traffic-b.traffic
	}
	return time
}

// trimmed returns where a span that ends at far should start. It passes over less than
// the negligible share of the total. So that steady traffic keeps its whole span, it does
// so only where that saves over twice as large a share of the time.
func (h *histogram) trimmed(total, far float64) (start float64) {
	passed, shortest := 0.0, math.Inf(1)
	for _, b := range h.sorted() {
		if passed >= negligible*total {
			break
		}
		if length := (far - b.earliest) / (1 - 2*passed/total); length < shortest {
			start, shortest = b.earliest, length
		}
		passed += b.traffic
	}
	return start
}
