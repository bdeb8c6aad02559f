package store

import "tenure/core/layout"

// A frame's arguments, temporaries and scopes are one list of slots, newest first, so ending a call
// or a scope is one loop, whether it returned or panicked.

func (s *Store) pushTemp(f *layout.Frame, r Ref) Ref {
	s.Slot(r.Offset()).Next, f.Temps = f.Temps, r.Offset()
	return r
}

// Lend makes a borrowed reference that lasts as long as the frame. A slot must have been reserved.
func (s *Store) Lend(f *layout.Frame, v Val) Ref {
	if !v.IsCell() && s.Checked == 0 {
		return Ref(v)
	}
	return s.pushTemp(f, s.takeSlot(Retain(v), layout.SlotLent))
}

// Temp hands an owned reference to a frame. An immediate gets a slot, so that what a mutator puts in
// its place is the frame's too.
func (s *Store) Temp(f *layout.Frame, r Ref) Ref {
	if slot := s.SlotIn(r, layout.SlotOwned, "made a temporary"); slot != nil {
		slot.State ^= layout.SlotOwned | layout.SlotTemp
		return s.pushTemp(f, r)
	}
	s.ReserveSlots(1)
	return s.pushTemp(f, s.takeSlot(Val(r), layout.SlotTemp))
}

// OpenScope opens a scope in a frame, and returns its token.
func (s *Store) OpenScope(f *layout.Frame) Ref {
	s.ReserveSlots(1)
	r := s.pushTemp(f, s.takeSlot(Val(f.Scope), layout.SlotScope))
	f.Scope = r.Offset()
	return r
}

// IsOpen tells whether a token names an open scope of a frame.
func (s *Store) IsOpen(f *layout.Frame, token Ref) bool {
	if s.matchSlot(token, layout.SlotScope) == nil {
		return false
	}
	scope := f.Scope
	for scope != 0 && scope != token.Offset() {
		scope = uint32(s.Slot(scope).Val)
	}
	return scope != 0
}

// CloseScope releases the temporaries of a frame's innermost scope, and closes it. With no scope open,
// it releases the frame's own.
func (s *Store) CloseScope(f *layout.Frame) {
	s.releaseTemps(&f.Temps, f.Scope)
	if f.Scope != 0 {
		f.Temps = s.Slot(f.Scope).Next
		f.Scope = uint32(s.dropSlot(f.Scope))
	}
}

// ReleaseUnscoped releases the temporaries of a frame that belong to none of its scopes.
func (s *Store) ReleaseUnscoped(f *layout.Frame) {
	link := &f.Temps
	for scope := f.Scope; scope != 0; scope = uint32(s.Slot(scope).Val) {
		link = &s.Slot(scope).Next
	}
	s.releaseTemps(link, 0)
}

func (s *Store) releaseTemps(link *uint32, until uint32) {
	for *link != until {
		offset := *link
		*link = s.Slot(offset).Next
		s.Release(s.leave(offset, layout.SlotLent|layout.SlotTemp))
	}
}
