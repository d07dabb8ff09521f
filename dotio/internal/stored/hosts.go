package stored

import (
	"sort"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// Hosts gives each host its figures, and its pairs and rules with the hosts that
// rank below it.
type Hosts struct {
	*network.Ranked
	Degrees []int // ports in use, by rank
	// Extra holds words to add to a host's lists: its candidates, and what it
	// has to do with hosts that are ignored for now.
	Extra       map[Entry][]string
	WithVolumes bool // they are not on the nodes already

	// Hosts are written in the file's order, so each look at one by rank misses the cache.
	// These make it fewer looks.
	rows      []row
	words     []shortWord
	longWords []string // those that words lacks; nil if there are none

	peers []shortWord // scratch
	list  []byte      // scratch
}

type row struct {
	traffic            float64
	limit, degree      int
	firstPair, endPair int32
}

// A shortWord holds an escaped name in itself, after its length, or is empty if that is too long.
type shortWord [16]byte

// An Entry is one list of one host.
type Entry struct {
	Host int
	List string
}

// Append adds a host's attributes. It is not safe for concurrent use.
func (h *Hosts) Append(attrs []dot.Attr, rank int) []dot.Attr {
	if h.rows == nil {
		h.index()
	}
	set := func(name, value string) {
		if len(h.Extra) > 0 {
			value = strings.Trim(value+" "+strings.Join(h.Extra[Entry{rank, name}], " "), " ")
		}
		if value != "" {
			attrs = append(attrs, dot.NewAttr(name, value))
		}
	}
	row, limit := h.rows[rank], Unlimited
	if row.limit != network.Unlimited {
		limit = strconv.Itoa(row.limit)
	}
	set(Rank, strconv.Itoa(rank))
	set("gorst_traffic", amount.Exact(row.traffic))
	set("gorst_degree", strconv.Itoa(row.degree))
	set(Limit, limit)
	set(Speeds, "")
	set(Flows, h.pairList(row, h.total))
	if h.Traffic.Forward != nil || len(h.Extra) > 0 {
		set(Sent, h.pairList(row, h.sent))
	}
	if h.WithVolumes {
		set(Volume, amount.Exact(h.Traffic.Volumes[rank]))
	}
	set(Keep, h.linkList(h.Keep, rank))
	set(Forbid, h.linkList(h.Forbid, rank))
	set(Candidates, "")
	return attrs
}

func (h *Hosts) index() {
	h.rows = make([]row, len(h.Hosts))
	pairs, end := h.Traffic.Pairs, 0
	for rank, host := range h.Hosts {
		first := end
		for end < len(pairs) && pairs[end].A == rank {
			end++
		}
		h.rows[rank] = row{h.Totals[rank], host.Limit, h.Degrees[rank], int32(first), int32(end)}
	}
	if len(pairs) > 0 {
		h.escapeNames()
	}
}

func (h *Hosts) escapeNames() {
	h.words = make([]shortWord, len(h.Hosts))
	for rank, host := range h.Hosts {
		word, short := Escape(host.Name), &h.words[rank]
		if len(word) < len(short) {
			short[0] = byte(copy(short[1:], word))
			continue
		}
		if h.longWords == nil {
			h.longWords = make([]string, len(h.Hosts))
		}
		h.longWords[rank] = word
	}
}

func (h *Hosts) linkList(links []network.Link, rank int) string {
	var names []string
	from := func(rank int) int { return sort.Search(len(links), func(i int) bool { return links[i].A >= rank }) }
	for _, l := range links[from(rank):from(rank+1)] {
		names = append(names, Escape(h.Hosts[l.B].Name))
	}
	return strings.Join(names, " ")
}

func (h *Hosts) total(pair int) (value float64, listed bool) {
	return h.Traffic.Pairs[pair].Amount, true
}

// sent lists only the pairs that do not send half each way.
func (h *Hosts) sent(pair int) (value float64, listed bool) {
	forward, back := h.Traffic.Directions(pair)
	return forward, forward != back
}

func (h *Hosts) pairList(r row, valueOf func(pair int) (value float64, listed bool)) string {
	pairs := h.Traffic.Pairs[r.firstPair:r.endPair]
	// In a loop of their own, the names' cache misses overlap.
	h.peers = h.peers[:0]
	for _, d := range pairs {
		h.peers = append(h.peers, h.words[d.B])
	}
	h.list = h.list[:0]
	for i := range pairs {
		if value, listed := valueOf(int(r.firstPair) + i); listed {
			h.list = h.appendName(append(h.list, ' '), &h.peers[i], pairs[i].B)
			h.list = amount.AppendExact(append(h.list, '='), value)
		}
	}
	return string(h.list[min(len(h.list), 1):])
}

func (h *Hosts) appendName(list []byte, short *shortWord, rank int) []byte {
	if short[0] == 0 {
		return append(list, h.longWords[rank]...)
	}
	return append(list, short[1:][:short[0]]...)
}
