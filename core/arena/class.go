package arena

import (
	"slices"

	"tenure/core/layout"
)

const pageRoom = layout.PageSize - layout.PageHeader

// MaxSmall is the largest block that comes from a page. A larger one is a mapping of its own, which
// can grow without being copied.
const MaxSmall = pageRoom

// classSizes rise by one granule, then by a quarter of a power of two, then as whole fractions of a
// page: rounding wastes at most a fifth of any block under 8 KiB.
var classSizes = func() (sizes [layout.ClassCount]uint32) {
	list := []uint32{layout.CellSize}
	for size := uint32(layout.Granule); size <= layout.MaxHitBlock; size += layout.Granule {
		list = append(list, size)
	}
	for base := uint32(layout.MaxHitBlock); base < 8192; base *= 2 {
		list = append(list, base*5/4, base*6/4, base*7/4, base*2)
	}
	for perPage := uint32(7); perPage > 0; perPage-- {
		list = append(list, pageRoom/perPage&^(layout.Granule-1))
	}
	return [layout.ClassCount]uint32(list)
}()

func classOf(size uint64) int {
	if size <= layout.MaxHitBlock {
		return int(max(size, 1)+layout.Granule-1) / layout.Granule
	}
	i, _ := slices.BinarySearch(classSizes[1:], uint32(size))
	return i + 1
}
