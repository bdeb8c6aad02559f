package core

import (
	"math/bits"

	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// scratchOwner is a frame, or one of its scopes.
type scratchOwner struct {
	frame *layout.Frame
	scope uint32
}

// scratch is one block. Its record is apart from it, so that a host's overrun or stray pointer cannot
// corrupt the heap's own lists.
type scratch struct {
	memory, cleanup mem.Addr
	size            uint64
	owner           scratchOwner
	older, newer    *scratch
}

type scratchPool struct {
	blocks map[mem.Addr]*scratch
	newest map[scratchOwner]*scratch
	spent  []*scratch // to be freed once the cleanups that are due have run
}

// allocScratch uses the host's allocator when a sanitizer is watching it, and counts the same either way.
func (h *Heap) allocScratch(size uint64) (memory mem.Addr) {
	if h.guarded == nil {
		memory = h.s.Arena.Block(size)
	} else if size <= arena.Ceiling && h.s.Arena.Charge(arena.Rounded(size)) {
		if memory = h.host.Malloc(max(size, 1)); memory == 0 {
			h.s.Arena.Freed += arena.Rounded(size)
		}
	}
	if memory == 0 {
		panic(store.NoMemory{})
	}
	return memory
}

func (h *Heap) freeScratch(b *scratch) {
	if h.guarded == nil {
		h.s.Arena.Free(b.memory, b.size)
	} else {
		h.host.Free(b.memory)
		h.s.Arena.Freed += arena.Rounded(b.size)
	}
}

func (h *Heap) findScratch(memory mem.Addr) *scratch {
	b := h.scratch.blocks[memory]
	if b == nil {
		panic(store.Misusef(layout.ReportArgument, "%#x is not scratch memory of this heap, or was freed already", memory))
	}
	return b
}

// ScratchAlloc is tn_scratch_alloc.
func (h *Heap) ScratchAlloc(size uint64) mem.Addr {
	p, f := &h.scratch, h.frame()
	if p.blocks == nil {
		p.blocks, p.newest = map[mem.Addr]*scratch{}, map[scratchOwner]*scratch{}
	}
	b := &scratch{memory: h.allocScratch(size), size: size, owner: scratchOwner{f, f.Scope}}
	if b.older = p.newest[b.owner]; b.older != nil {
		b.older.newer = b
	}
	p.blocks[b.memory], p.newest[b.owner], f.Scratch = b, b, 1
	return b.memory
}

// ScratchCalloc is tn_scratch_calloc.
func (h *Heap) ScratchCalloc(count, size uint64) mem.Addr {
	overflow, total := bits.Mul64(count, size)
	if overflow != 0 {
		return 0
	}
	memory := h.ScratchAlloc(total)
	if total <= arena.MaxSmall || h.guarded != nil { // a larger block is a new mapping
		clear(mem.Slice[byte](memory, int(total)))
	}
	return memory
}

// ScratchRealloc is tn_scratch_realloc.
func (h *Heap) ScratchRealloc(memory mem.Addr, size uint64) mem.Addr {
	if memory == 0 {
		return h.ScratchAlloc(size)
	}
	b := h.findScratch(memory)
	var moved mem.Addr
	if h.guarded != nil {
		moved = h.allocScratch(size)
		copy(mem.Slice[byte](moved, int(size)), mem.Slice[byte](memory, int(b.size)))
		h.freeScratch(b)
	} else if moved = h.s.Arena.Resize(memory, b.size, size); moved == 0 {
		panic(store.NoMemory{})
	}
	delete(h.scratch.blocks, memory)
	b.memory, b.size, h.scratch.blocks[moved] = moved, size, b
	return moved
}

// ScratchSetCleanup is tn_scratch_set_cleanup.
func (h *Heap) ScratchSetCleanup(memory, cleanup mem.Addr) {
	b := h.findScratch(memory)
	// A cleanup cannot be put off, as its memory is going, so one that breeds is stopped here.
	if s := &h.s; s.Draining != 0 && cleanup != 0 {
		if s.Allowance--; s.Allowance <= 0 && !h.extendAllowance("scratch cleanups keep making more of themselves; no more are taken") {
			return
		}
	}
	b.cleanup = cleanup
}

// ScratchFree is tn_scratch_free.
func (h *Heap) ScratchFree(memory mem.Addr) {
	if memory == 0 {
		return
	}
	b := h.findScratch(memory)
	if b.older != nil {
		b.older.newer = b.newer
	}
	switch {
	case b.newer != nil:
		b.newer.older = b.older
	case b.older != nil:
		h.scratch.newest[b.owner] = b.older
	default:
		delete(h.scratch.newest, b.owner)
	}
	b.older = nil
	h.spendScratch(b)
}

// dropScratch frees all that one owner has.
func (h *Heap) dropScratch(owner scratchOwner) {
	newest := h.scratch.newest[owner]
	delete(h.scratch.newest, owner)
	h.spendScratch(newest)
}

// spendScratch frees a list of blocks. Their cleanups run newest first, and before any of them is freed,
// since one block may point into another.
func (h *Heap) spendScratch(newest *scratch) {
	cleanups := false
	for b := newest; b != nil; b = b.older {
		delete(h.scratch.blocks, b.memory)
		if b.cleanup != 0 {
			h.s.Queue(layout.Task{Kind: layout.TaskCallHeap, Fn: b.cleanup, Data: uint64(b.memory)})
			cleanups = true
		}
	}
	for b := newest; b != nil; b = b.older {
		if cleanups {
			h.scratch.spent = append(h.scratch.spent, b)
		} else {
			h.freeScratch(b)
		}
	}
}

func (h *Heap) freeSpentScratch() {
	for _, b := range h.scratch.spent {
		h.freeScratch(b)
	}
	h.scratch.spent = nil
}
