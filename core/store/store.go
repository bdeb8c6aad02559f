// Package store holds a heap's values: cells and their counts, the slots that hosts refer to them
// by, and the containers. It frees by counting, and marks the candidates for the cycle collector.
//
// A function that returns a Val says whether the caller owns a count of it; arguments are borrowed
// unless it says that it takes them. Failure is a panic with one of the types in fault.go, so an
// operation allocates before it changes anything, and puts what it owns meanwhile in Hold.
package store

import (
	"hash/maphash"

	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
)

// Val and Ref are the two sides of a value.
type (
	Val = layout.Val
	Ref = layout.Ref
)

// Store is the values of one heap.
type Store struct {
	*layout.Shared
	Arena arena.Arena

	// Doomed is set while the collector's white nodes are known to be dead but not yet condemned.
	Doomed bool
	// BeforeMove is called before the items of a container in the collector's graph change places.
	BeforeMove func(Val)
	// BeforeDetach is called before a cell in the collector's graph loses an attachment.
	BeforeDetach func(Val, *layout.Attachment)
	// AfterUse, if set, is told when a slot is released or comes to stand for other text.
	AfterUse func(offset uint32)

	slots      slotTable
	roots      map[Ref]int
	held       []Val
	queue      []layout.Task
	keys       keyTable
	bookmark   bookmark
	seed       maphash.Seed
	weak       map[Val]Val // from a target to its weak reference
	hostValues map[hostKey]Val
	inherited  map[Val]Val // from a prototype deep in a chain to its finalizer
}

// Init makes an empty store on zeroed shared state.
func (s *Store) Init(shared *layout.Shared) {
	s.Shared, s.seed = shared, maphash.MakeSeed()
	s.Arena.Init(&shared.Arena)
	s.Salt = nextSalt()
}

// Close frees everything, and runs no callback.
func (s *Store) Close() {
	s.Arena.Close()
	s.keys.close()
	mem.Unmap(s.RecentKeys, 8*layout.RecentKeyCount)
	mem.Unmap(s.Slots, s.slots.mapped)
}

// Values is the number of cells in use.
func (s *Store) Values() uint64 { return s.Born - s.Died }

// Trim gives back to the system what the store keeps in reserve.
func (s *Store) Trim() {
	s.Arena.Tidy(1 << 30)
	s.Arena.Spare.Trim(arena.KeptPages)
	s.keys.trim()
	s.trimSlots()
	s.inherited = nil
	if len(s.weak) == 0 {
		s.weak = nil
	}
	if len(s.hostValues) == 0 {
		s.hostValues = nil
	}
}

// Hold takes a count of v until ReleaseHeld, which ends every operation, failed or not.
func (s *Store) Hold(v Val) Val {
	if v.IsCell() {
		s.held = append(s.held, v)
	}
	return v
}

// Held is a mark for ReleaseHeld.
func (s *Store) Held() int { return len(s.held) }

// ReleaseHeld releases what has been held since the mark.
func (s *Store) ReleaseHeld(mark int) {
	for _, v := range s.held[mark:] {
		s.Release(v)
	}
	s.held = s.held[:mark]
}

// Unhold releases a value early, if it is the last that was held.
func (s *Store) Unhold(v Val) {
	if last := len(s.held) - 1; last >= 0 && s.held[last] == v {
		s.ReleaseHeld(last)
	}
}
