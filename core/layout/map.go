package layout

import "tenure/core/mem"

// Map is a hash table from words to words, with linear probing. It serves every index of a heap that hit paths
// need, and is outside the limit. A key may be there more than once. It is never over half full.
type Map struct {
	Pairs mem.Addr
	Mask  uint32 // the number of pairs, less one; 0 if there are none
	Count uint32
}

// Pair is one place in a Map. It is empty if its Value is 0.
type Pair struct{ Key, Value uint64 }

// At is the pair at a position, which wraps around.
func (m *Map) At(position uint32) *Pair {
	return mem.At[Pair](m.Pairs + 16*mem.Addr(position&m.Mask))
}

// Home is the position from which a key is searched for.
func Home(key uint64) uint32 { return uint32(key * 0x9e3779b97f4a7c15 >> 32) }

// Find gives the first pair with a key, or nil.
func (m *Map) Find(key uint64) *Pair {
	if m.Count == 0 {
		return nil
	}
	for i := Home(key); m.At(i).Value != 0; i++ {
		if m.At(i).Key == key {
			return m.At(i)
		}
	}
	return nil
}

// HasRoom tells whether one more pair can be added.
func (m *Map) HasRoom() bool { return 2*m.Count < m.Mask }

// Add adds a pair. There must be room.
func (m *Map) Add(key, value uint64) {
	i := Home(key)
	for m.At(i).Value != 0 {
		i++
	}
	*m.At(i) = Pair{key, value}
	m.Count++
}

// Remove removes a pair that is there. It closes the gap by moving later ones back, so there are no tombstones.
//
//translate:outline
func (m *Map) Remove(key, value uint64) {
	gap := Home(key)
	for m.At(gap).Value != value || m.At(gap).Key != key {
		gap++
	}
	for i := gap + 1; m.At(i).Value != 0; i++ {
		if (i-Home(m.At(i).Key))&m.Mask >= (i-gap)&m.Mask {
			*m.At(gap), gap = *m.At(i), i
		}
	}
	m.At(gap).Value = 0
	m.Count--
}
