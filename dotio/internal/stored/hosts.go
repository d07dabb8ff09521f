package stored

import (
	"sort"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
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

	words []string // the escaped names, by rank
	list  []byte
}

// An Entry is one list of one host.
type Entry struct {
	Host int
	List string
}

// Append adds a host's attributes. It is not safe for concurrent use.
func (h *Hosts) Append(attrs []dot.Attr, rank int) []dot.Attr {
	set := func(name, value string) {
		if len(h.Extra) > 0 {
			value = strings.Trim(value+" "+strings.Join(h.Extra[Entry{rank, name}], " "), " ")
		}
		if value != "" {
			attrs = append(attrs, dot.NewAttr(name, value))
		}
	}
	limit := Unlimited
	if h.Hosts[rank].Limit != network.Unlimited {
		limit = strconv.Itoa(h.Hosts[rank].Limit)
	}
	set(Rank, strconv.Itoa(rank))
	set("gorst_traffic", amount.Exact(h.Totals[rank]))
	set("gorst_degree", strconv.Itoa(h.Degrees[rank]))
	set(Limit, limit)
	set(Speeds, "")
	set(Flows, h.pairList(rank, h.total))
	if h.Traffic.Forward != nil || len(h.Extra) > 0 {
		set(Sent, h.pairList(rank, h.sent))
	}
	if h.WithVolumes {
		set(Volume, amount.Exact(h.Traffic.Volumes[rank]))
	}
	set(Keep, h.linkList(h.Keep, rank))
	set(Forbid, h.linkList(h.Forbid, rank))
	set(Candidates, "")
	return attrs
}

func (h *Hosts) word(rank int) string {
	if h.words == nil {
		for _, host := range h.Hosts {
			h.words = append(h.words, Escape(host.Name))
		}
	}
	return h.words[rank]
}

func (h *Hosts) linkList(links []network.Link, rank int) string {
	var names []string
	for i := sort.Search(len(links), func(i int) bool { return links[i].A >= rank }); i < len(links) && links[i].A == rank; i++ {
		names = append(names, h.word(links[i].B))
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

func (h *Hosts) pairList(rank int, valueOf func(pair int) (value float64, listed bool)) string {
	pairs := h.Traffic.Pairs
	h.list = h.list[:0]
	for i := sort.Search(len(pairs), func(i int) bool { return pairs[i].A >= rank }); i < len(pairs) && pairs[i].A == rank; i++ {
		if value, listed := valueOf(i); listed {
			h.list = append(append(h.list, ' '), h.word(pairs[i].B)...)
			h.list = amount.AppendExact(append(h.list, '='), value)
		}
	}
	return string(h.list[min(len(h.list), 1):])
}
