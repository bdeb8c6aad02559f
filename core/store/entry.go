package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// The parts of a table's block.

const tableHeader = 32

func tableAt(block mem.Addr) *layout.Table { return mem.At[layout.Table](block) }

func entryAt(block mem.Addr, position uint32) *layout.Property {
	return mem.At[layout.Property](block + tableHeader + 16*mem.Addr(position))
}
