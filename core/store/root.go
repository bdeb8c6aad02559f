package store

import "tenure/core/layout"

// Root adds a root to a reference. Immediates are counted too, so that they act like the rest.
func (s *Store) Root(r Ref) bool {
	v, ok := s.Resolve(r)
	if !ok {
		return false
	}
	if pair := s.Roots.Find(uint64(r)); pair != nil {
		pair.Value++
		return true
	}
	if !s.MakeRoom(&s.Roots) {
		return false
	}
	if s.Roots.Add(uint64(r), 1); r.IsSlot() {
		s.Slot(r.Offset()).State |= layout.SlotRooted
	}
	if v.IsCell() {
		s.Touch(v) // the collector may have counted the slot as some object's own
	}
	return true
}

// Unroot removes up to n roots from a reference, and tells whether it had any.
//
//translate:outline
func (s *Store) Unroot(r Ref, n uint64) (had, ok bool) {
	pair := s.Roots.Find(uint64(r))
	switch {
	case pair == nil:
		// Unrooting until it says no is ordinary code, though the last root took the reference along.
		if s.LiveSlot(r) != nil || IsImmediate(r) || s.wasIssued(r) {
			return false, true
		}
		_, ok = s.Resolve(r)
		return false, ok
	case pair.Value > n:
		pair.Value -= n
	default:
		if s.Roots.Remove(pair.Key, pair.Value); r.IsSlot() {
			s.Release(s.leave(r.Offset(), layout.SlotRooted))
		}
	}
	return true, true
}
