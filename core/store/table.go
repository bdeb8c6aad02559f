package store

import (
	"math/bits"

	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
)

// A table maps interned keys to values, in insertion order. It serves objects and dicts, and is reached
// through the place that holds its address, where 0 is an empty one.

const (
	minTable = 4
	maxTable = 1 << 30
)

func tableSize(capacity uint32) uint64 {
	if capacity <= layout.LinearTable {
		return tableHeader + 16*uint64(capacity)
	}
	return tableHeader + (16+2*4)*uint64(capacity)
}

// Entries views a table's entries, the removed ones too.
func Entries(block mem.Addr) []layout.Property {
	if block == 0 {
		return nil
	}
	return mem.Slice[layout.Property](block+tableHeader, int(tableAt(block).Used))
}

// TableWords views a table's keys and values as one run.
func TableWords(block mem.Addr) []Val {
	return mem.Slice[Val](block+tableHeader, 2*int(tableAt(block).Used))
}

// TableLen is the number of keys in a table.
func TableLen(block mem.Addr) int {
	if block == 0 {
		return 0
	}
	return int(tableAt(block).Live)
}

func tableIndex(block mem.Addr) []uint32 {
	capacity := tableAt(block).Cap
	return mem.Slice[uint32](block+tableHeader+16*mem.Addr(capacity), 2*int(capacity))
}

// probe gives the place in a large table's index whose entry has the key `sought`, or else the empty one that ends
// the search for `key`. Undefined finds a removed entry.
func probe(block mem.Addr, key, sought Val) *uint32 {
	index, mask := tableIndex(block), 2*tableAt(block).Cap-1
	i := key.Str().Hash & mask
	for index[i] != 0 && entryAt(block, index[i]-1).Key != sought {
		i = (i + 1) & mask
	}
	return &index[i]
}

// search gives the position of a key among a table's first n entries, or else n.
func search(block mem.Addr, key Val, n uint32) (position uint32) {
	for position < n && entryAt(block, position).Key != key {
		position++
	}
	return position
}

// TableFind gives the entry of a key in a table that exists, or nil.
func TableFind(block mem.Addr, key Val) *layout.Property {
	// A key is mostly used with one table, or with tables that are made alike, so it remembers its position.
	t, c := tableAt(block), key.Cell()
	if mem.Likely(c.Inner < t.Used && entryAt(block, c.Inner).Key == key) {
		return entryAt(block, c.Inner)
	}
	var position uint32
	if t.Cap > layout.LinearTable {
		position = *probe(block, key, key) - 1
	} else {
		position = search(block, key, t.Used)
	}
	if position >= t.Used {
		return nil
	}
	if c.GC&layout.GCInGraph == 0 {
		c.Inner = position
	}
	return entryAt(block, position)
}

// TableAdd takes a key that is not in the table and a value, and adds them. There must be room.
func TableAdd(block mem.Addr, key, value Val) {
	t := tableAt(block)
	if t.Cap > layout.LinearTable {
		// The place of a removed entry is reused, or a key that comes and goes would lengthen its own search.
		*probe(block, key, layout.Undefined) = t.Used + 1
	}
	*entryAt(block, t.Used) = layout.Property{Key: key, Value: value}
	t.Used++
	t.Live++
}

// TableRemove removes an entry of a table. Its place in the index stays, to be probed past.
//
//translate:outline
func (s *Store) TableRemove(block mem.Addr, e *layout.Property) {
	s.Replace(&e.Key, layout.Undefined)
	s.Replace(&e.Value, layout.Undefined)
	t := tableAt(block)
	if t.Live--; s.Bookmark.Table == block && mem.Of(e) < mem.Of(entryAt(block, uint32(s.Bookmark.Index))) {
		s.Bookmark.Position--
	}
	for t.First < t.Used && entryAt(block, t.First).Key == layout.Undefined {
		t.First++
	}
}

// ReserveEntry makes room for one more key in a table of `owner`.
func (s *Store) ReserveEntry(owner Val, place *mem.Addr) bool {
	if mem.Likely(*place != 0 && tableAt(*place).Used < tableAt(*place).Cap) {
		return true
	}
	// Half as many again as are live, so that removing and adding in turns seldom rebuilds.
	live := TableLen(*place)
	return !s.Quick() && s.rebuild(owner, place, capacityFor(live+max(1, live/2)))
}

func capacityFor(entries int) uint64 { return 1 << bits.Len64(uint64(max(entries, minTable)-1)) }

// snugCapacity is capacityFor for a table that is not expected to grow.
func snugCapacity(entries int) uint64 {
	if entries <= layout.LinearTable {
		return uint64(max(entries, 1))
	}
	return capacityFor(entries)
}

// Compact closes the gaps that removed entries have left in a table of `owner`.
func (s *Store) Compact(owner Val, place *mem.Addr) bool {
	return len(Entries(*place)) == TableLen(*place) || s.rebuild(owner, place, uint64(tableAt(*place).Cap))
}

// rebuild closes the gaps of a table, in its own block if that has the capacity.
//
//translate:outline
func (s *Store) rebuild(owner Val, place *mem.Addr, capacity uint64) bool {
	old := *place
	block := old
	if old == 0 || uint64(tableAt(old).Cap) != capacity {
		if old != 0 && !s.canFreeTable(old) {
			return false
		}
		block = s.newTable(capacity)
	}
	if block == 0 {
		return false
	}
	if old != 0 {
		stamps, ok := s.restamp(old)
		if !ok || !s.canFreeStamps(old) || !s.WillMove(owner) {
			if s.freeStamps(stamps); block != old {
				s.freeTable(block)
			}
			return false
		}
		s.freeStamps(tableAt(old).Stamps)
		tableAt(old).Stamps = 0
		if refill(block, old, stamps); block != old {
			s.freeTable(old)
		}
	}
	if *place = block; s.Bookmark.Table == old || s.Bookmark.Table == block {
		s.Bookmark = layout.Bookmark{}
	}
	return true
}

func (s *Store) newTable(capacity uint64) mem.Addr {
	if capacity > maxTable {
		return 0
	}
	block := s.Arena.Block(tableSize(uint32(capacity)))
	if block != 0 {
		if *tableAt(block) = (layout.Table{Cap: uint32(capacity)}); capacity > layout.LinearTable && tableSize(uint32(capacity)) <= arena.MaxSmall {
			clear(tableIndex(block)) // a larger block is a new mapping
		}
		if s.Bookmark.Table == block {
			s.Bookmark = layout.Bookmark{}
		}
	}
	return block
}

// refill gives a table, which is empty or is `from` itself, the live entries of `from`.
//
//translate:outline
func refill(block, from, stamps mem.Addr) {
	entries, old, t := Entries(from), *tableAt(from), tableAt(block)
	if *t = (layout.Table{Cap: t.Cap, Stamps: stamps}); old.Base != 0 {
		t.Base = old.Base + uint64(old.Used-old.Live)
	}
	if t.Cap <= layout.LinearTable && old.Used == old.Live {
		t.Used, t.Live = old.Used, old.Live
		for i, e := range entries {
			*entryAt(block, uint32(i)) = e
		}
		return
	}
	if block == from && t.Cap > layout.LinearTable {
		clear(tableIndex(block))
	}
	for _, e := range entries[old.First:] {
		if e.Key != layout.Undefined {
			TableAdd(block, e.Key, e.Value)
		}
	}
}

// CopyTable gives an empty place a copy of a table, in which a walk can go on.
//
//translate:outline
func (s *Store) CopyTable(place *mem.Addr, from mem.Addr) bool {
	if from == 0 || TableLen(from) == 0 && tableAt(from).Base == 0 {
		return true
	}
	block := s.newTable(snugCapacity(TableLen(from) + 1))
	if block == 0 {
		return false
	}
	stamps, ok := s.restamp(from)
	if !ok {
		s.freeTable(block)
		return false
	}
	refill(block, from, stamps)
	for _, v := range TableWords(block) {
		Retain(v)
	}
	*place = block
	return true
}

func (s *Store) canFreeTable(block mem.Addr) bool {
	return s.Arena.CanFree(tableSize(tableAt(block).Cap)) && s.canFreeStamps(block)
}

func (s *Store) freeTable(block mem.Addr) {
	s.freeStamps(tableAt(block).Stamps)
	s.Arena.Free(block, tableSize(tableAt(block).Cap))
}

// shrinkDeadTable unmaps the end of a table that is being released. Its index is lost, which is as
// good as cleared, since a dead cell is only scanned.
func (s *Store) shrinkDeadTable(place *mem.Addr) {
	t := *tableAt(*place)
	const step = unmapSlice / 24
	if t.Cap-t.Used <= step || tableSize(t.Cap-step) <= arena.MaxSmall {
		return
	}
	if block := s.Arena.Resize(*place, tableSize(t.Cap), tableSize(t.Cap-step)); block != 0 {
		*place, tableAt(block).Cap = block, t.Cap-step
	}
}
