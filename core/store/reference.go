package store

import "tenure/core/layout"

// Give takes a value and makes it an owned reference.
func (s *Store) Give(v Val) Ref {
	if !v.IsCell() && s.Checked == 0 {
		return Ref(v)
	}
	if !s.HasSlots(1) {
		if !v.IsCell() {
			return Ref(v) // so that a call that has done its work can always say so
		}
		s.Release(v)
		panic(NoMemory{})
	}
	return s.takeSlot(v, layout.SlotOwned)
}

// Share makes an owned reference to a borrowed value.
func (s *Store) Share(v Val) Ref { return s.Give(Retain(v)) }

// LiveSlot gives the slot of a live reference, or nil for any other bits.
func (s *Store) LiveSlot(r Ref) *layout.Slot { return s.matchSlot(r, layout.SlotLive) }

func (s *Store) matchSlot(r Ref, states uint32) *layout.Slot {
	if r.IsSlot() && r.Offset() < s.SlotBytes {
		if slot := s.Slot(r.Offset()); slot.Gen == r.Gen() && slot.State&states != 0 {
			return slot
		}
	}
	return nil
}

// IsImmediate tells whether r is a valid reference that has no slot.
func IsImmediate(r Ref) bool {
	v := Val(r)
	if v.IsFault() {
		kind, report := v.FaultKinds()
		if kind == layout.ErrorMisuse {
			return layout.ReportFreed <= report && report <= layout.ReportInternal
		}
		return report == 0 && (kind == layout.ErrorMemory || kind == layout.ErrorTimeout)
	}
	return v.IsConstant() || v.IsInt() || v.IsDouble()
}

// Invalid is the misuse of bits that are neither live nor immediate.
func (s *Store) Invalid(r Ref) Misuse {
	if s.wasIssued(r) {
		return Misuse{layout.ReportFreed, "the reference was already freed", r}
	}
	return Misuse{layout.ReportForeign, "not a reference of this heap: it is forged, or from another heap", r}
}

// Resolve gives the value of a reference, borrowed. It may be an exception.
func (s *Store) Resolve(r Ref) Val {
	if slot := s.LiveSlot(r); slot != nil {
		return slot.Val
	}
	if !IsImmediate(r) {
		panic(s.Invalid(r))
	}
	return Val(r)
}

// Value gives the value of a reference, borrowed, and passes an exception on.
func (s *Store) Value(r Ref) Val {
	v := s.Resolve(r)
	if v.Kind() == layout.KindException {
		panic(Thrown{v})
	}
	return v
}

// SlotIn gives the slot of a reference that is in one of the states, or nil for an immediate. The
// verb says what is being done to it.
func (s *Store) SlotIn(r Ref, states uint32, verb string) *layout.Slot {
	s.Resolve(r)
	slot := s.LiveSlot(r)
	switch {
	case slot == nil || slot.State&states != 0:
		return slot
	case slot.State&layout.SlotLent != 0:
		panic(Misuse{layout.ReportBorrowed, "a borrowed argument cannot be " + verb + "; use tn_value_copy", r})
	case slot.State&layout.SlotTemp != 0:
		panic(Misuse{layout.ReportBorrowed, "a temporary is borrowed, and cannot be " + verb + "; use tn_value_copy", r})
	}
	panic(Misuse{layout.ReportFreed, "the reference was already freed, and only a root keeps it usable", r})
}

// Take ends the host's ownership of a reference, and gives the caller a count of its value.
func (s *Store) Take(r Ref, verb string) Val {
	if s.SlotIn(r, layout.SlotOwned, verb) == nil {
		return Val(r)
	}
	return s.leave(r.Offset(), layout.SlotOwned)
}

// leave takes a state from a slot, frees it if that was its last, and gives the caller a count.
func (s *Store) leave(offset, state uint32) Val {
	slot := s.Slot(offset)
	if slot.State &^= state; slot.State&layout.SlotLive != 0 {
		return Retain(slot.Val)
	}
	return s.dropSlot(offset)
}

// Root adds a root to a reference. Immediates are counted too, so that they act like the rest.
func (s *Store) Root(r Ref) {
	if v := s.Resolve(r); r.IsSlot() {
		s.Slot(r.Offset()).State |= layout.SlotRooted
		if v.IsCell() {
			s.Touch(v) // the collector may have counted the slot as some object's own
		}
	}
	if s.roots == nil {
		s.roots = map[Ref]int{}
	}
	s.roots[r]++
}

// Unroot removes up to n roots from a reference, and tells whether it had any.
func (s *Store) Unroot(r Ref, n int) bool {
	count := s.roots[r]
	switch {
	case count == 0:
		// Unrooting until it says no is ordinary code, though the last root took the reference along.
		if s.LiveSlot(r) == nil && !IsImmediate(r) && !s.wasIssued(r) {
			panic(s.Invalid(r))
		}
	case count > n:
		s.roots[r] = count - n
	default:
		delete(s.roots, r)
		if r.IsSlot() {
			s.Release(s.leave(r.Offset(), layout.SlotRooted))
		}
	}
	return count > 0
}
