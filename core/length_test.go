package core

import (
	"testing"

	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// The text is reserved and never filled, so this takes addresses but next to no memory.
func TestAnAppendPastTheGreatestLengthFailsAndLeavesTheString(t *testing.T) {
	const length = store.MaxLength - 1 // its block is rounded up past the greatest length
	s := newSide(t, 0)
	defer s.destroy()
	text := s.doInGo(func() (Ref, Outcome) { return s.s.Give(store.Must(s.s.NewText(length))), layout.Done })
	defer func() { s.free(text) }()
	v := s.val(text)
	if v.Kind() != layout.KindString {
		t.Skip("the system refuses 4 GiB of addresses")
	}
	// The hit path of an append trusts the capacity.
	vector := mem.At[layout.Vector](v.Dual().Text - mem.Addr(mem.SizeOf[layout.Vector]()))
	if vector.Cap > store.MaxLength {
		t.Errorf("the capacity is %d past the greatest length", vector.Cap-store.MaxLength)
	}
	result := s.do(func() (Ref, Outcome) { return s.StringAppend(&text, make([]byte, 16)) })
	if s.val(result).Kind() != layout.KindException || len(store.Text(s.val(text))) != length {
		t.Errorf("the append was not refused: the length is %d", len(store.Text(s.val(text))))
	}
	s.free(result)
}
