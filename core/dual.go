package core

import (
	"tenure/core/dual"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// mutate runs a mutator on the reference at a place. The slot stays the same one, so a temporary stays
// a temporary, and a root a root.
func (h *Heap) mutate(place *Ref, change func(*dual.Edit)) Ref {
	const states = layout.SlotOwned | layout.SlotTemp
	s, r := &h.s, *place
	e := dual.Edit{Ref: r, Value: h.hold(r)}
	s.SlotIn(r, states, "mutated")
	s.ReserveSlots(2)
	change(&e)
	if slot := s.SlotIn(r, states, "mutated"); slot == nil {
		*place = s.Share(e.Result)
	} else if s.Replace(&slot.Val, store.Retain(e.Result)); s.AfterUse != nil {
		s.AfterUse(r.Offset())
	}
	return h.done()
}

// ValueToString is tn_value_to_string.
func (h *Heap) ValueToString(value Ref) Ref { return h.s.Give(h.ports.WithText(h.hold(value))) }

// ValueToInt is tn_value_to_int.
func (h *Heap) ValueToInt(value Ref, out *int64) Ref {
	*out = h.ports.Int(h.hold(value))
	return h.done()
}

// ValueToNumber is tn_value_to_number.
func (h *Heap) ValueToNumber(value Ref, out *float64) Ref {
	*out = h.ports.Number(h.hold(value))
	return h.done()
}

// ValueToBoolean is tn_value_to_boolean.
func (h *Heap) ValueToBoolean(value Ref, out *bool) Ref {
	*out = h.ports.Boolean(h.hold(value))
	return h.done()
}

// ValueHasString is tn_value_has_string.
func (h *Heap) ValueHasString(value Ref) bool { return store.HasText(h.s.Value(value)) }

// ValueFormName is tn_value_form_name.
func (h *Heap) ValueFormName(value Ref) mem.Addr { return dual.FormName(h.s.Value(value)) }

// ValueInvalidateString is tn_value_invalidate_string.
func (h *Heap) ValueInvalidateString(value *Ref) Ref {
	return h.mutate(value, h.ports.InvalidateString)
}

// ValueIsShared is tn_value_is_shared.
func (h *Heap) ValueIsShared(value Ref) bool { return dual.IsShared(h.s.Value(value)) }

// ValueDuplicate is tn_value_duplicate.
func (h *Heap) ValueDuplicate(value Ref) Ref {
	v := h.hold(value)
	if v.IsCell() && !v.IsDual() {
		panic(store.WrongType(value, v, "a dual-ported value"))
	}
	return h.s.Share(h.ports.Duplicate(v))
}

// IntAdd is tn_int_add.
func (h *Heap) IntAdd(number *Ref, delta int64) Ref {
	return h.mutate(number, func(e *dual.Edit) { h.ports.AddInt(e, delta) })
}

// StringAppend is tn_string_append.
func (h *Heap) StringAppend(str *Ref, bytes []byte) Ref {
	return h.mutate(str, func(e *dual.Edit) { h.ports.Append(e, bytes) })
}

// StringLength is tn_string_length.
func (h *Heap) StringLength(str Ref, out *uint64) Ref {
	*out = uint64(h.ports.CharCount(h.hold(str)))
	return h.done()
}

// StringRange is tn_string_range.
func (h *Heap) StringRange(str Ref, first, count uint64) Ref {
	return h.s.Give(h.ports.StringRange(h.hold(str), first, count))
}

// StringFromModifiedUtf8 is tn_string_from_modified_utf8.
func (h *Heap) StringFromModifiedUtf8(bytes []byte) Ref {
	return h.s.Give(h.ports.FromModifiedUTF8(bytes))
}

// StringToModifiedUtf8 is tn_string_to_modified_utf8.
func (h *Heap) StringToModifiedUtf8(str Ref) Ref {
	return h.s.Give(h.ports.ToModifiedUTF8(h.hold(str)))
}

// Bytes is tn_bytes.
func (h *Heap) Bytes(bytes []byte) Ref { return h.s.Share(h.ports.NewBytes(bytes)) }

// BytesLength is tn_bytes_length.
func (h *Heap) BytesLength(bytes Ref, out *uint64) Ref {
	*out = uint64(len(h.ports.Bytes(h.hold(bytes))))
	return h.done()
}

// BytesRead is tn_bytes_read.
func (h *Heap) BytesRead(bytes Ref, offset uint64, buffer []byte) Ref {
	source := h.ports.Bytes(h.hold(bytes))
	if length := uint64(len(source)); offset > length || uint64(len(buffer)) > length-offset {
		panic(store.Failf(layout.ErrorRange, "cannot read %d bytes at offset %d of a byte array of %d", len(buffer), offset, length))
	}
	copy(buffer, source[offset:])
	return h.done()
}

// BytesWrite is tn_bytes_write.
func (h *Heap) BytesWrite(bytes *Ref, offset uint64, source []byte) Ref {
	return h.mutate(bytes, func(e *dual.Edit) { h.ports.WriteBytes(e, offset, source) })
}
