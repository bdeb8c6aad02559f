package inspect

import (
	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// sizeOf is what a cell and its blocks count for in TN_STAT_BYTES. The size of a host object is not
// known, so its record stands for it.
func sizeOf(v Val) uint64 {
	size := uint64(layout.CellSize)
	table, items := store.Blocks(v)
	if table != nil {
		size += tableBytes(*table)
	}
	if items != nil {
		size += vectorBytes(*items, 8)
	}
	if store.HasText(v) && v.Dual().Text-v.Addr() >= layout.CellSize {
		size += vectorBytes(v.Dual().Text-mem.Addr(mem.SizeOf[layout.Vector]()), 1)
	}
	switch v.Cell().Kind {
	case layout.KindBytes:
		size += vectorBytes(*store.OwnBlock(v), 1)
	case layout.KindIndex:
		size += vectorBytes(v.Box().Block, 1)
	}
	for range store.Attachments(v) {
		size += arena.Rounded(mem.SizeOf[layout.Attachment]())
	}
	return size
}

func vectorBytes(block mem.Addr, width uint64) uint64 {
	if block == 0 {
		return 0
	}
	return arena.Rounded(mem.SizeOf[layout.Vector]() + width*uint64(mem.At[layout.Vector](block).Cap))
}

func tableBytes(block mem.Addr) uint64 {
	capacity, width := uint64(mem.At[layout.Table](block).Cap), mem.SizeOf[layout.Property]()
	if capacity > layout.LinearTable {
		width += 2 * mem.SizeOf[uint32]()
	}
	return arena.Rounded(mem.SizeOf[layout.Table]() + width*capacity)
}
