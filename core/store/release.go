package store

import (
	"math"

	"tenure/core/layout"
	"tenure/core/mem"
)

// Unbounded is a budget that no work exhausts.
const Unbounded = math.MaxInt / 2

// TaskCost is what making a callback due counts for in a budget, whose unit is one reference.
const TaskCost = 8

// Drain frees dying cells until there are none or the budget is spent, and returns what is left of
// it. Finalizers and hooks that fall due are put on Waiting and Hooks.
func (s *Store) Drain(budget int) int {
	for s.Dying != 0 && budget > 0 {
		v := s.Dying
		s.Dying = *v.Link()
		if s.Finalizers != 0 && s.FinalizerDue(v) {
			*v.Link(), s.Waiting = s.Waiting, v
			budget -= TaskCost
			continue
		}
		c := v.Cell()
		if IsSimple(v) && c.GC&layout.GCInGraph == 0 {
			s.releaseAll(ObjectWords(v))
			s.Died, budget = s.Died+1, budget-2-int(c.Len)
			s.FreeCell(v)
			continue
		}
		c.Flags |= layout.FlagFinalized
		if s.IsLarge(v) {
			// It waits beneath the items of this slice, so the list stays short. Its hooks come before theirs.
			*v.Link(), s.Dying = s.Dying, v
			budget -= s.Detach(v) + s.Shed(v)
			continue
		}
		budget -= s.Empty(v)
		s.Bury(v)
	}
	return budget
}

// Bury frees an empty, dead cell, or leaves its husk to the collector if that still points to it.
func (s *Store) Bury(v Val) {
	c := v.Cell()
	s.Died++
	if c.Flags&layout.FlagInterned != 0 {
		s.forgetKey(v)
	}
	if c.Kind == layout.KindString {
		s.DropText(v)
	}
	if c.GC&layout.GCInGraph != 0 {
		c.Kind, c.Flags = layout.KindHusk, 0
	} else {
		s.FreeCell(v)
	}
}

// Slice is the most words of a container that are handled without a look at the budget.
const Slice = 256

// IsLarge tells whether a cell holds too much to be emptied at once.
func (s *Store) IsLarge(v Val) bool {
	table, items := Blocks(v)
	return table != nil && tableAt(*table).Used > Slice || items != nil && vectorAt(*items).Len > Slice
}

// Shed releases one slice from the end of a large, dead container, and returns the work done. It also
// unmaps the block bit by bit, since unmapping megabytes at once is a pause of its own.
func (s *Store) Shed(v Val) int {
	table, items := Blocks(v)
	if items != nil && vectorAt(*items).Len > Slice {
		vector := vectorAt(*items)
		s.releaseAll(Items(*items)[vector.Len-Slice:])
		if vector.Len -= Slice; vector.Cap-vector.Len > unmapSlice/8 {
			s.shrinkVector(items, vector.Cap-unmapSlice/8)
		}
		return Slice
	}
	t := tableAt(*table)
	s.releaseAll(TableWords(*table)[2*t.Used-Slice:])
	t.Used -= Slice / 2
	s.shrinkDeadTable(table)
	return Slice
}

const unmapSlice = 128 << 10

// Empty releases all that a cell holds, and returns the work done. The cell stays a valid value, and a
// string keeps its text.
func (s *Store) Empty(v Val) int {
	c := v.Cell()
	fixed := Fixed(v)
	s.Cut(fixed)
	work := 1 + len(fixed)
	if table, items := Blocks(v); table != nil || items != nil {
		work += s.emptyBlocks(v, table, items)
	}
	switch {
	case c.IsObject():
		s.ClearWeak(v)
		if c.Kind == layout.KindObject {
			c.Len = 0
		}
		return work + s.Detach(v)
	case c.Kind == layout.KindString:
	case c.Kind == layout.KindWeak:
		if target := v.Box().Target; target != layout.Undefined {
			s.ClearWeak(target)
		}
	case c.Kind == layout.KindIndex:
		s.FreeBytes(&v.Box().Block)
	case c.Kind != layout.KindException:
		s.DropText(v)
		if c.Kind == layout.KindBytes {
			s.FreeBytes(OwnBlock(v))
		}
		work += s.Detach(v)
	}
	return work
}

func (s *Store) emptyBlocks(v Val, table, items *mem.Addr) (work int) {
	if table != nil {
		words := TableWords(*table)
		s.releaseAll(words)
		s.Arena.Free(*table, tableSize(tableAt(*table).Cap))
		*table, work = 0, len(words)
		v.Cell().Flags &^= layout.FlagTable
	}
	if items != nil {
		words := Items(*items)
		s.releaseAll(words)
		s.Arena.Free(*items, vectorSize(vectorAt(*items).Cap, 8))
		*items, work = 0, work+len(words)
	}
	return work
}

// releaseAll goes from last to first, so that the first is freed first. Values are then freed in about
// the order in which they were made, which is their order in memory.
func (s *Store) releaseAll(words []Val) {
	for i := len(words) - 1; i >= 0; i-- {
		s.Release(words[i])
	}
}

// Cut releases values and leaves Undefined in their places.
func (s *Store) Cut(words []Val) {
	for i := len(words) - 1; i >= 0; i-- {
		if v := words[i]; v.IsCell() {
			words[i] = layout.Undefined
			s.releaseCell(v)
		}
	}
}
