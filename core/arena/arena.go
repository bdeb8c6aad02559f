// Package arena allocates a heap's cells and blocks, counts their bytes exactly, and holds them to a
// limit. Hit paths pop and push the same free lists; everything else happens here.
package arena

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// Ceiling is the most that a heap holds. It keeps reference counts within 32 bits, with room for all
// the references that slots can make.
const Ceiling = 31 << 30

// exhausted stands for a class's current page until it has one, so that hit paths need no nil check.
var exhausted = mem.Map(mem.OSPage)

// Arena is the allocator of one heap. Its methods return 0 when the limit or the system refuses.
type Arena struct {
	*layout.Arena
	Spare Spare
	// Refuse, if set, is asked before each allocation, and makes it fail. It is for tests.
	Refuse func() bool

	limit uint64
	pace  uint64 // the value of Allocated at which the collector wants to hear
	pages []mem.Addr
	open  *[layout.ClassCount][]mem.Addr // pages with room, other than the current ones; nil until there is one
	large map[mem.Addr]uint64
}

// Init makes an empty arena on zeroed shared state.
func (a *Arena) Init(shared *layout.Arena) {
	a.Arena, a.limit = shared, Ceiling
	for class := range a.Current {
		a.Current[class] = exhausted
	}
}

// Close frees everything.
func (a *Arena) Close() {
	for _, page := range a.pages {
		mem.GivePage(page)
	}
	for block, size := range a.large {
		mem.Unmap(block, size)
	}
	a.pages, a.large = nil, nil
	a.Spare.Trim(0)
}

// InUse is the number of bytes that are allocated.
func (a *Arena) InUse() uint64 { return a.Allocated - a.Freed }

// SetLimit caps InUse; 0 is the Ceiling.
func (a *Arena) SetLimit(bytes uint64) {
	if a.limit = bytes; bytes == 0 || bytes > Ceiling {
		a.limit = Ceiling
	}
	a.Regate()
}

// SetPace makes hit paths miss once Allocated would pass this, or the limit might be passed.
func (a *Arena) SetPace(allocated uint64) {
	a.pace = allocated
	a.Regate()
}

// Regate lets hit paths use the room under the limit that frees have made.
func (a *Arena) Regate() { a.Gate = min(a.pace, a.Freed+a.limit) }

func (a *Arena) admits(size uint64) bool {
	return size <= a.limit && a.InUse() <= a.limit-size && (a.Refuse == nil || !a.Refuse())
}

// Cell allocates a cell.
func (a *Arena) Cell() mem.Addr { return a.take(0, layout.CellSize) }

// Block allocates a block, aligned to a granule. Its size must be given again to free it.
func (a *Arena) Block(size uint64) mem.Addr {
	if size > MaxSmall {
		return a.remap(0, 0, size)
	}
	class := classOf(size)
	return a.take(class, uint64(classSizes[class]))
}

func (a *Arena) take(class int, size uint64) mem.Addr {
	if !a.admits(size) {
		return 0
	}
	page := mem.At[layout.Page](a.Current[class])
	if page.Free == 0 {
		if page = a.refill(class); page == nil {
			return 0
		}
	}
	block := page.Free
	page.Free = *mem.At[mem.Addr](block)
	page.Used++
	a.Allocated += size
	return block
}

// Free frees a block of this size. A nil block is ignored.
func (a *Arena) Free(block mem.Addr, size uint64) {
	switch {
	case block == 0:
	case size > MaxSmall:
		size = mem.RoundToOSPage(size)
		delete(a.large, block)
		mem.Unmap(block, size)
		a.Freed += size
	default:
		a.FreeSmall(block)
	}
}

// FreeSmall frees a cell, or a block of at most MaxSmall bytes.
func (a *Arena) FreeSmall(block mem.Addr) {
	page := layout.PageOf(block)
	*mem.At[mem.Addr](block) = page.Free
	page.Free = block
	a.Freed += uint64(page.BlockSize)
	if page.Used--; page.Used < page.Watch {
		page.Watch, page.IsNoted, page.NextNoted = 0, 1, a.Noted
		a.Noted = mem.Of(page)
	}
}

// Resize gives a block another size and keeps its contents. If it fails, the block is as it was.
func (a *Arena) Resize(block mem.Addr, from, to uint64) mem.Addr {
	if from > MaxSmall && to > MaxSmall {
		return a.remap(block, mem.RoundToOSPage(from), to)
	}
	if block != 0 && from <= MaxSmall && to <= MaxSmall && classOf(from) == classOf(to) {
		return block
	}
	moved := a.Block(to)
	if moved != 0 && block != 0 {
		n := int(min(from, to))
		copy(mem.Slice[byte](moved, n), mem.Slice[byte](block, n))
		a.Free(block, from)
	}
	return moved
}

func (a *Arena) remap(block mem.Addr, from, to uint64) mem.Addr {
	if to > Ceiling {
		return 0
	}
	if to = mem.RoundToOSPage(to); to > from && !a.admits(to-from) {
		return 0
	}
	moved := mem.Remap(block, from, to)
	if moved == 0 {
		return 0
	}
	if a.large == nil {
		a.large = map[mem.Addr]uint64{}
	}
	delete(a.large, block)
	a.large[moved] = to
	if to > from {
		a.Allocated += to - from
		mem.PreferHugePages(moved, to)
	} else {
		a.Freed += from - to
	}
	return moved
}

// Charge counts memory that comes from elsewhere, if the limit admits it.
func (a *Arena) Charge(size uint64) bool {
	if !a.admits(size) {
		return false
	}
	a.Allocated += size
	return true
}

// Rounded is how many bytes a block of this size counts for.
func Rounded(size uint64) uint64 {
	if size > MaxSmall {
		return mem.RoundToOSPage(size)
	}
	return uint64(classSizes[classOf(size)])
}
