package store

import "tenure/core/layout"

// Weak gives an owned weak reference to an object. All those to one target are one cell.
func (s *Store) Weak(target Val) Val {
	if v, found := s.weak[target]; found {
		if v.Cell().Flags&layout.FlagDying == 0 {
			return Retain(v)
		}
		s.ClearWeak(target)
	}
	v := s.NewCell(layout.KindWeak, layout.GCLeaf)
	if s.weak == nil {
		s.weak = map[Val]Val{}
	}
	s.weak[target], v.Box().Target = v, target
	target.Cell().Flags |= layout.FlagWeak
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
	if c := target.Cell(); c.Flags&layout.FlagWeak != 0 {
		c.Flags &^= layout.FlagWeak
		s.weak[target].Box().Target = layout.Undefined
		delete(s.weak, target)
	}
}
