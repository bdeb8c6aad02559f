package symbol

import (
	"cmp"
	"slices"
	"sort"
)

// spans maps half-open ranges of addresses to values: add them, sort once, find.
type spans[T any] []span[T]

type span[T any] struct {
	start, end uint64
	// reach is the highest end so far in sorted order. It tells a search when no
	// earlier span can enclose the address.
	reach uint64
	value T
}

func (s *spans[T]) add(start, end uint64, value T) {
	if start < end {
		*s = append(*s, span[T]{start: start, end: end, value: value})
	}
}

func (s spans[T]) sort() {
	slices.Reverse(s)
	slices.SortStableFunc(s, func(a, b span[T]) int { return cmp.Compare(a.start, b.start) })
	var reach uint64
	for i := range s {
		reach = max(reach, s[i].end)
		s[i].reach = reach
	}
}

// find returns the span around address that starts last. Of several, it is the
// one added first, which is also the copy of a C++ inline that the linker keeps.
func (s spans[T]) find(address uint64) (found span[T], ok bool) {
	after := sort.Search(len(s), func(i int) bool { return s[i].start > address })
	for i := after - 1; i >= 0 && s[i].reach > address; i-- {
		if address < s[i].end {
			return s[i], true
		}
	}
	return found, false
}
