package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// Making strings.

// NewText makes an owned string of n unspecified bytes.
func (s *Store) NewText(n uint64) Val {
	if n >= layout.StrInline {
		if s.Quick() {
			return 0
		}
		return s.newLongText(n)
	}
	v := s.NewCell(layout.KindString, layout.GCLeaf)
	if v != 0 {
		str := v.Str()
		str.Text, str.Cell.Len = mem.Of(&str.Inline[0]), uint32(n)
	}
	return v
}

//translate:outline
func (s *Store) newLongText(n uint64) Val {
	v := s.NewCell(layout.KindString, layout.GCLeaf)
	if v != 0 && !s.ResizeText(v, n) {
		s.Unmake(v)
		return 0
	}
	return v
}

// NewString makes an owned string.
func (s *Store) NewString(text []byte) Val {
	v := s.NewText(uint64(len(text)))
	if v != 0 {
		CopyText(Text(v), text)
	}
	return v
}
