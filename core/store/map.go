package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// The memory of a layout.Map. Only the general path changes its size.

const (
	pairSize = 16
	minMap   = mem.OSPage / pairSize
)

// MakeRoom makes sure that one more pair can be added to a map.
func (s *Store) MakeRoom(m *layout.Map) bool {
	return m.HasRoom() || !s.InHit() && resizeMap(m, max(2*(m.Mask+1), minMap))
}

// Pairs views all places of a map, the empty ones too.
func Pairs(m *layout.Map) []layout.Pair {
	if m.Pairs == 0 {
		return nil
	}
	return mem.Slice[layout.Pair](m.Pairs, int(m.Mask)+1)
}

func resizeMap(m *layout.Map, size uint32) bool {
	resized := layout.Map{Pairs: mem.Map(pairSize * uint64(size)), Mask: size - 1}
	if resized.Pairs == 0 {
		return false
	}
	mem.PreferHugePages(resized.Pairs, pairSize*uint64(size))
	for _, pair := range Pairs(m) {
		if pair.Value != 0 {
			resized.Add(pair.Key, pair.Value)
		}
	}
	closeMap(m)
	*m = resized
	return true
}

func trimMap(m *layout.Map) {
	size := m.Mask + 1
	for size > minMap && 8*m.Count < size {
		size /= 2
	}
	if size <= m.Mask {
		resizeMap(m, size)
	}
}

func closeMap(m *layout.Map) {
	mem.Unmap(m.Pairs, pairSize*uint64(len(Pairs(m))))
	*m = layout.Map{}
}
