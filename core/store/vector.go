package store

import (
	"math"

	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
)

// A vector is reached through the place that holds its address, where 0 is an empty one.

const vectorHeader = 8

// MaxLength is the most items or bytes in a vector.
const MaxLength = math.MaxUint32 - 2*mem.OSPage

func vectorAt(block mem.Addr) *layout.Vector { return mem.At[layout.Vector](block) }

func vectorSize(capacity uint32, width uint64) uint64 { return vectorHeader + uint64(capacity)*width }

func contents[T any](block mem.Addr) []T {
	if block == 0 {
		return nil
	}
	return mem.Slice[T](block+vectorHeader, int(vectorAt(block).Len))
}

// Items views a vector of values.
func Items(block mem.Addr) []Val { return contents[Val](block) }

// Bytes views a vector of bytes.
func Bytes(block mem.Addr) []byte { return contents[byte](block) }

// reserve makes room for n items. A vector that exists at least doubles, if the limit allows it.
func (s *Store) reserve(place *mem.Addr, n, width uint64) {
	var old layout.Vector
	var from uint64
	if *place != 0 {
		old = *vectorAt(*place)
		from = vectorSize(old.Cap, width)
	}
	if n <= uint64(old.Cap) {
		return
	}
	if n > MaxLength {
		panic(NoMemory{})
	}
	for _, want := range [...]uint64{2*uint64(old.Cap) + 1, uint64(old.Cap) + uint64(old.Cap)/8, n} {
		size := arena.Rounded(vectorSize(uint32(min(max(want, n), MaxLength)), width))
		if block := s.Arena.Resize(*place, from, size); block != 0 {
			*vectorAt(block) = layout.Vector{Len: old.Len, Cap: uint32(min((size-vectorHeader)/width, MaxLength))}
			*place = block
			return
		}
	}
	panic(NoMemory{})
}

// ReserveItems makes room for n values in all.
func (s *Store) ReserveItems(place *mem.Addr, n uint64) { s.reserve(place, n, 8) }

// ReserveItem makes room for one more value.
func (s *Store) ReserveItem(place *mem.Addr) {
	if *place == 0 {
		s.reserve(place, 3, 8)
	} else if vector := vectorAt(*place); vector.Len == vector.Cap {
		s.reserve(place, uint64(vector.Len)+1, 8)
	}
}

// Push takes a value and adds it to a vector that has room.
func Push(block mem.Addr, v Val) {
	vector := vectorAt(block)
	*mem.At[Val](block + vectorHeader + 8*mem.Addr(vector.Len)) = v
	vector.Len++
}

// SetLength sets the length of a vector, within its capacity. New items are unspecified.
func SetLength(block mem.Addr, n int) {
	if block != 0 {
		vectorAt(block).Len = uint32(n)
	}
}

// ResizeBytes sets the length of a vector of bytes, and views it. New bytes are unspecified.
func (s *Store) ResizeBytes(place *mem.Addr, n uint64) []byte {
	s.reserve(place, n, 1)
	SetLength(*place, int(n))
	return Bytes(*place)
}

// FreeBytes frees a vector of bytes.
func (s *Store) FreeBytes(place *mem.Addr) {
	if *place != 0 {
		s.Arena.Free(*place, vectorSize(vectorAt(*place).Cap, 1))
		*place = 0
	}
}

// shrinkVector lowers the capacity of a vector of values, as long as that needs no new block.
func (s *Store) shrinkVector(place *mem.Addr, capacity uint32) {
	from, to := vectorSize(vectorAt(*place).Cap, 8), vectorSize(capacity, 8)
	if to <= arena.MaxSmall {
		return
	}
	if block := s.Arena.Resize(*place, from, to); block != 0 {
		*place, vectorAt(block).Cap = block, capacity
	}
}
