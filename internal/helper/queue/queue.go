// Package queue is a priority queue of numbered items.
package queue

// An Entry is an item, such as a host, with its key.
type Entry struct {
	Item int
	Key  float64
}

// A Heap yields the entry with the least key first. Unlike container/heap it
// does not allocate for each entry, which matters at a million hosts.
type Heap []Entry

// Push adds an item in O(log n).
func (h *Heap) Push(item int, key float64) {
	*h = append(*h, Entry{item, key})
	s := *h
	for i := len(s) - 1; i > 0; {
		parent := (i - 1) / 2
		if s[parent].Key <= s[i].Key {
			break
		}
		s[i], s[parent] = s[parent], s[i]
		i = parent
	}
}

// Pop removes the entry with the least key in O(log n). The heap must have one.
func (h *Heap) Pop() Entry {
	least, last := (*h)[0], len(*h)-1
	(*h)[0] = (*h)[last]
	s := (*h)[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && s[child+1].Key < s[child].Key {
			child++
		}
		if s[i].Key <= s[child].Key {
			break
		}
		s[i], s[child] = s[child], s[i]
	}
	*h = s
	return least
}
