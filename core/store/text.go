package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// HasText tells whether v is a dual-ported cell whose string form is there.
func HasText(v Val) bool { return v.IsCell() && v.IsDual() && v.Dual().Text != 0 }

// Text views the string form of a cell that has it.
func Text(v Val) []byte { return mem.Slice[byte](v.Dual().Text, int(v.Cell().Len)) }

func inlineText(v Val) []byte {
	if v.Cell().Kind == layout.KindString {
		return v.Str().Inline[:]
	}
	return v.Dual().Inline[:]
}

// textBlock is the vector that holds v's text, or 0 if there is none or it is in the cell.
func textBlock(v Val) mem.Addr {
	if text := v.Dual().Text; text != 0 && text-v.Addr() >= layout.CellSize {
		return text - vectorHeader
	}
	return 0
}

// ResizeText gives a dual-ported cell a text of n bytes and a NUL, which starts as its old text did.
func (s *Store) ResizeText(v Val, n uint64) []byte {
	d, block := v.Dual(), textBlock(v)
	if inline := inlineText(v); block == 0 && n < uint64(len(inline)) {
		d.Text = mem.Of(&inline[0])
	} else {
		wasInline := block == 0 && d.Text != 0
		bytes := s.ResizeBytes(&block, min(n, MaxLength)+1)
		if wasInline {
			copy(bytes, Text(v))
		}
		d.Text = block + vectorHeader
	}
	d.Cell.Len = uint32(n)
	*mem.At[byte](d.Text + mem.Addr(n)) = 0
	return Text(v)
}

// DropText removes the string form of a dual-ported cell.
func (s *Store) DropText(v Val) {
	block := textBlock(v)
	s.FreeBytes(&block)
	d := v.Dual()
	d.Text, d.Cell.Len, d.Cell.Notes = 0, 0, 0
}

// NewText makes an owned string of n unspecified bytes.
func (s *Store) NewText(n uint64) Val {
	v := s.NewCell(layout.KindString, layout.GCLeaf)
	if n < layout.StrInline {
		str := v.Str()
		str.Text, str.Cell.Len = mem.Of(&str.Inline), uint32(n)
		return v
	}
	mark := s.Held()
	s.ResizeText(s.Hold(v), n)
	s.held = s.held[:mark]
	return v
}

// NewString makes an owned string.
func (s *Store) NewString(text []byte) Val {
	v := s.NewText(uint64(len(text)))
	copy(Text(v), text)
	return v
}
