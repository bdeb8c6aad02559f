package store

import "tenure/core/layout"

// Weak gives an owned weak reference to an object. All those to one target are one cell.
func (s *Store) Weak(target Val) Val {
	if target.Cell().Flags&layout.FlagWeak != 0 {
		if v := Val(s.Weaks.Find(uint64(target)).Value); v.Cell().Flags&layout.FlagDying == 0 {
			return Retain(v)
		}
		s.cutWeak(target)
	}
	if !s.MakeRoom(&s.Weaks) {
		return 0
	}
	v := s.NewCell(layout.KindWeak, layout.GCLeaf)
	if v != 0 {
		s.Weaks.Add(uint64(target), uint64(v))
		v.Box().Target = target
		target.Cell().Flags |= layout.FlagWeak
	}
	return v
}

// WeakGet gives the target of a weak reference, owned, or Undefined.
func (s *Store) WeakGet(weak Val) Val {
	target := weak.Box().Target
	if target == layout.Undefined || s.IsDoomed(target) || target.Cell().Flags&layout.FlagFinalized != 0 {
		return layout.Undefined
	}
	return s.upgrade(target)
}

// ClearWeak cuts the weak reference to a cell, if there is one.
func (s *Store) ClearWeak(target Val) {
	if target.Cell().Flags&layout.FlagWeak != 0 {
		s.cutWeak(target)
	}
}

//translate:outline
func (s *Store) cutWeak(target Val) {
	weak := Val(s.Weaks.Find(uint64(target)).Value)
	s.Weaks.Remove(uint64(target), uint64(weak))
	weak.Box().Target = layout.Undefined
	target.Cell().Flags &^= layout.FlagWeak
}
