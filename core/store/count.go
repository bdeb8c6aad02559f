package store

import (
	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
)

// NewCell makes a zeroed cell, and gives the caller its one count.
func (s *Store) NewCell(kind, gc uint8) Val {
	addr := s.Arena.Cell()
	if addr == 0 {
		panic(NoMemory{})
	}
	*mem.At[layout.Object](addr) = layout.Object{Cell: layout.Cell{Count: 1, Kind: kind, GC: gc}}
	s.Born++
	return layout.CellAt(addr)
}

// FreeCell frees a cell that is empty, and in no list of the collector's.
func (s *Store) FreeCell(v Val) {
	v.Cell().Kind = layout.KindFree
	s.Arena.FreeSmall(v.Addr())
}

// Retain adds a count to v, for the caller.
func Retain(v Val) Val {
	if v.IsCell() {
		v.Cell().Count++
	}
	return v
}

// Release drops a count. A cell that dies joins Dying, so nothing recurses and nothing is freed
// under the caller. One that lives on becomes a candidate: this is the collector's only barrier.
func (s *Store) Release(v Val) {
	if v.IsCell() {
		s.releaseCell(v)
	}
}

func (s *Store) releaseCell(v Val) {
	c := v.Cell()
	if c.Count--; c.Count != 0 {
		if c.GC&(layout.GCCandidate|layout.GCLeaf) == 0 {
			s.Suspect(v)
		}
		return
	}
	s.Touch(v)
	c.Flags |= layout.FlagDying
	*v.Link(), s.Dying = s.Dying, v
}

// Replace stores an owned value in a place, and releases what was there.
func (s *Store) Replace(place *Val, v Val) {
	old := *place
	*place = v
	s.Release(old)
}

// Suspect makes a cell a candidate.
func (s *Store) Suspect(v Val) {
	c := v.Cell()
	c.GC |= layout.GCCandidate
	set := layout.SetYoung
	if c.GC&layout.GCInGraph != 0 {
		set = layout.SetTouched
	} else if c.GC&layout.GCOld != 0 {
		set = layout.SetOld
	}
	arena.MarkCard(v.Addr(), set, &s.Sets[set])
}

// Touch makes a cell survive the round in progress.
func (s *Store) Touch(v Val) {
	if v.Cell().GC&(layout.GCInGraph|layout.GCCandidate) == layout.GCInGraph {
		s.Suspect(v)
	}
}

// IsDoomed tells whether a cell has been found unreachable, by count or by the collector.
func (s *Store) IsDoomed(v Val) bool {
	c := v.Cell()
	return c.Flags&layout.FlagDying != 0 || c.GC&layout.GCCondemned != 0 ||
		s.Doomed && c.GC&(layout.GCInGraph|layout.GCBlack) == layout.GCInGraph
}

// upgrade makes a counted reference out of one that is not. No counted path need lead to the cell,
// so the collector has to be told.
func (s *Store) upgrade(v Val) Val {
	s.Touch(v)
	return Retain(v)
}
