package search

type weighted struct {
	host   int
	weight float64
}

// A hostHeap yields its lightest entry first. Unlike container/heap it does
// not allocate for each entry, which matters at a million hosts.
type hostHeap []weighted

func (h *hostHeap) push(entry weighted) {
	*h = append(*h, entry)
	for s, i := *h, len(*h)-1; i > 0 && s[i].weight < s[(i-1)/2].weight; i = (i - 1) / 2 {
		s[i], s[(i-1)/2] = s[(i-1)/2], s[i]
	}
}

func (h *hostHeap) pop() weighted {
	lightest, last := (*h)[0], len(*h)-1
	(*h)[0] = (*h)[last]
	s := (*h)[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && s[child+1].weight < s[child].weight {
			child++
		}
		if s[i].weight <= s[child].weight {
			break
		}
		s[i], s[child] = s[child], s[i]
	}
	*h = s
	return lightest
}
