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
	tableHeader = 16
	minTable    = 4
	maxTable    = 1 << 30
)

func tableAt(block mem.Addr) *layout.Table { return mem.At[layout.Table](block) }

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

func findLinear(entries []layout.Property, key Val) *layout.Property {
	for i := range entries {
		if entries[i].Key == key {
			return &entries[i]
		}
	}
	return nil
}

// TableFind gives the entry of a key, or nil.
func TableFind(block mem.Addr, key Val) *layout.Property {
	entries := Entries(block)
	if block == 0 || tableAt(block).Cap <= layout.LinearTable {
		return findLinear(entries, key)
	}
	index := tableIndex(block)
	mask := uint32(len(index) - 1)
	for i := key.Str().Hash & mask; index[i] != 0; i = (i + 1) & mask {
		if e := &entries[index[i]-1]; e.Key == key {
			return e
		}
	}
	return nil
}

// TableAdd takes a key that is not in the table and a value, and adds them. There must be room.
func TableAdd(block mem.Addr, key, value Val) {
	t := tableAt(block)
	t.Used++
	t.Live++
	Entries(block)[t.Used-1] = layout.Property{Key: key, Value: value}
	if t.Cap > layout.LinearTable {
		index := tableIndex(block)
		mask := uint32(len(index) - 1)
		i := key.Str().Hash & mask
		// The place of a removed entry is reused, or a key that comes and goes would lengthen its own search.
		for index[i] != 0 && Entries(block)[index[i]-1].Key != layout.Undefined {
			i = (i + 1) & mask
		}
		index[i] = t.Used
	}
}

// ReserveEntries makes room for n more keys in a table of `owner`.
func (s *Store) ReserveEntries(owner Val, place *mem.Addr, n int) {
	old := *place
	if n == 0 || old != 0 && int(tableAt(old).Cap-tableAt(old).Used) >= n {
		return
	}
	// Half as many again as are live, so that removing and adding in turns seldom rebuilds.
	live := TableLen(old)
	want := max(live+max(n, live/2), minTable)
	if want > maxTable {
		panic(NoMemory{})
	}
	capacity := uint32(1) << bits.Len(uint(want-1))
	if old != 0 && capacity == tableAt(old).Cap {
		s.compact(owner, old)
		return
	}
	block := s.Arena.Block(tableSize(capacity))
	if block == 0 {
		panic(NoMemory{})
	}
	s.WillMove(owner)
	s.bookmark = bookmark{}
	refill(block, capacity, Entries(old))
	if *place = block; old != 0 {
		s.Arena.Free(old, tableSize(tableAt(old).Cap))
	}
}

// refill makes a block a table of the live entries, which may be its own.
func refill(block mem.Addr, capacity uint32, entries []layout.Property) {
	*tableAt(block) = layout.Table{Cap: capacity}
	if capacity > layout.LinearTable {
		clear(tableIndex(block))
	}
	for _, e := range entries {
		if e.Key != layout.Undefined {
			TableAdd(block, e.Key, e.Value)
		}
	}
}

func (s *Store) compact(owner Val, block mem.Addr) {
	s.WillMove(owner)
	s.bookmark = bookmark{}
	refill(block, tableAt(block).Cap, Entries(block))
}

// Compact closes the gaps that removed entries have left in a table of `owner`.
func (s *Store) Compact(owner Val, block mem.Addr) {
	if len(Entries(block)) != TableLen(block) {
		s.compact(owner, block)
	}
}

// WillMove must be called before the items or entries of a container change places.
func (s *Store) WillMove(owner Val) {
	if owner.Cell().GC&layout.GCInGraph != 0 {
		s.BeforeMove(owner)
	}
}

// TableRemove removes an entry of a table. Its place in the index stays, to be probed past.
func (s *Store) TableRemove(block mem.Addr, e *layout.Property) {
	s.Replace(&e.Key, layout.Undefined)
	s.Replace(&e.Value, layout.Undefined)
	t, entries := tableAt(block), Entries(block)
	if t.Live--; s.bookmark.table == block && mem.Of(e) < mem.Of(&entries[s.bookmark.index]) {
		s.bookmark.position--
	}
	for t.First < t.Used && entries[t.First].Key == layout.Undefined {
		t.First++
	}
}

// bookmark is where the last search by position ended: `position` live entries come before `index`. With it,
// a host can remove keys as it goes through a table, and the table is not compacted each time.
type bookmark struct {
	table           mem.Addr
	index, position int
}

// maxWalk is how many entries are passed before it is better to compact.
const maxWalk = 256

// keepBookmark gives the entry at a bookmark. A small table needs none, and leaves it to the large one that
// the host may be going through meanwhile.
func (s *Store) keepBookmark(at bookmark) *layout.Property {
	entries := Entries(at.table)
	if len(entries) > maxWalk || s.bookmark.table == at.table {
		s.bookmark = at
	}
	return &entries[at.index]
}

// TableEntryAt gives the entry at a position among the live ones, or nil past the end.
func (s *Store) TableEntryAt(owner Val, block mem.Addr, position uint64) *layout.Property {
	if position >= uint64(TableLen(block)) {
		return nil
	}
	t, entries := tableAt(block), Entries(block)
	if position == 0 || t.Used-t.First == t.Live {
		return s.keepBookmark(bookmark{block, int(t.First) + int(position), int(position)})
	}
	at := s.bookmark
	if at.table != block {
		at = bookmark{table: block, index: int(t.First)}
	}
	isLive := func(i int) int { return int(min(entries[i].Key, 1)) }
	for range maxWalk {
		switch {
		case at.position > int(position):
			at.index--
			at.position -= isLive(at.index)
		case at.position < int(position) || isLive(at.index) == 0:
			at.position += isLive(at.index)
			at.index++
		default:
			return s.keepBookmark(at)
		}
	}
	s.compact(owner, block)
	return s.TableEntryAt(owner, block, position)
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
