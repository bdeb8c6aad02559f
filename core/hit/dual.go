package hit

import (
	"tenure/core/dual"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// subject resolves the value that a call converts, and makes sure of a slot for its result.
func (h *Heap) subject(value Ref) (Val, bool) {
	v, ok := h.s.Pinned(value)
	return v, ok && h.s.HasSlot()
}

// endEdit ends a mutator.
func (h *Heap) endEdit(e *dual.Edit, place *Ref, ok bool) (Ref, Outcome) {
	return h.succeed(h.ports.End(e, place, ok))
}

// ValueToString is tn_value_to_string.
func (h *Heap) ValueToString(value Ref) (Ref, Outcome) {
	v, ok := h.subject(value)
	if !ok {
		return 0, missed
	} else if store.HasText(v) {
		return h.share(v)
	}
	return h.give(h.ports.WithText(v))
}

// ValueToInt is tn_value_to_int.
func (h *Heap) ValueToInt(value Ref, out *int64) (Ref, Outcome) {
	v, ok := h.s.Pinned(value)
	if !ok {
		return 0, missed
	}
	n, ok := h.ports.Int(v)
	if ok {
		*out = n
	}
	return h.succeed(ok)
}

// ValueToNumber is tn_value_to_number.
func (h *Heap) ValueToNumber(value Ref, out *float64) (Ref, Outcome) {
	v, ok := h.s.Pinned(value)
	if !ok {
		return 0, missed
	}
	f, ok := h.ports.Number(v)
	if ok {
		*out = f
	}
	return h.succeed(ok)
}

// ValueToBoolean is tn_value_to_boolean.
func (h *Heap) ValueToBoolean(value Ref, out *bool) (Ref, Outcome) {
	v, ok := h.s.Pinned(value)
	if !ok {
		return 0, missed
	}
	truth, ok := h.ports.Boolean(v)
	if ok {
		*out = truth
	}
	return h.succeed(ok)
}

// ValueHasString is tn_value_has_string.
func (h *Heap) ValueHasString(value Ref) (bool, Outcome) {
	v, ok := h.s.Value(value)
	return store.HasText(v), provided(ok)
}

// ValueFormName is tn_value_form_name.
func (h *Heap) ValueFormName(value Ref) (mem.Addr, Outcome) {
	v, ok := h.s.Value(value)
	return dual.FormName(v), provided(ok)
}

// ValueInvalidateString is tn_value_invalidate_string.
//
//translate:outline
func (h *Heap) ValueInvalidateString(value *Ref) (Ref, Outcome) {
	var e dual.Edit
	return h.endEdit(&e, value, h.ports.Begin(&e, *value) && h.ports.InvalidateString(&e))
}

// ValueIsShared is tn_value_is_shared.
func (h *Heap) ValueIsShared(value Ref) (bool, Outcome) {
	v, ok := h.s.Value(value)
	return dual.IsShared(v), provided(ok)
}

// ValueDuplicate is tn_value_duplicate.
//
//translate:outline
func (h *Heap) ValueDuplicate(value Ref) (Ref, Outcome) {
	switch v, ok := h.subject(value); {
	case !ok:
	case !v.IsCell():
		return h.share(v)
	case v.IsDual():
		return h.give(h.ports.Duplicate(v))
	default:
		h.s.Mistyped(value, "a dual-ported value")
	}
	return 0, missed
}

// IntAdd is tn_int_add.
func (h *Heap) IntAdd(number *Ref, delta int64) (Ref, Outcome) {
	// Two immediates cannot overflow.
	if _, isSmall := layout.SmallInt(delta); isSmall && Val(*number).IsInt() && !h.s.Checks() {
		if sum, fits := layout.SmallInt(Val(*number).Int() + delta); fits {
			*number = Ref(sum)
			return h.truth(), done
		}
	}
	return h.addToAny(number, delta)
}

//translate:outline
func (h *Heap) addToAny(number *Ref, delta int64) (Ref, Outcome) {
	var e dual.Edit
	return h.endEdit(&e, number, h.ports.Begin(&e, *number) && h.ports.AddInt(&e, delta))
}

// StringAppend is tn_string_append.
func (h *Heap) StringAppend(text *Ref, bytes []byte) (Ref, Outcome) {
	if v := h.ports.InPlace(*text, layout.KindString); v != 0 && len(bytes) > 0 {
		if !h.ports.Extend(v, bytes) {
			return 0, missed
		}
		return h.truth(), done
	} else if h.s.Quick() {
		return 0, missed
	}
	return h.appendToAny(text, bytes)
}

//translate:outline
func (h *Heap) appendToAny(text *Ref, bytes []byte) (Ref, Outcome) {
	var e dual.Edit
	return h.endEdit(&e, text, h.ports.Begin(&e, *text) && h.ports.Append(&e, bytes))
}

// StringConcat is tn_string_concat.
//
//translate:outline
func (h *Heap) StringConcat(first, second Ref) (Ref, Outcome) {
	a, ok := h.s.Pinned(first)
	if !ok {
		return 0, missed
	}
	b, ok := h.subject(second)
	if !ok {
		return 0, missed
	}
	return h.give(h.ports.Concat(a, b))
}

// StringLength is tn_string_length.
//
//translate:outline
func (h *Heap) StringLength(text Ref, out *uint64) (Ref, Outcome) {
	v, ok := h.s.Pinned(text)
	if !ok {
		return 0, missed
	}
	n, ok := h.ports.CharCount(v)
	if ok {
		*out = uint64(n)
	}
	return h.succeed(ok)
}

// StringRange is tn_string_range.
//
//translate:outline
func (h *Heap) StringRange(text Ref, first, count uint64) (Ref, Outcome) {
	v, ok := h.subject(text)
	if !ok {
		return 0, missed
	}
	return h.giveAfter(h.ports.StringRange(v, first, count))
}

// StringFromModifiedUtf8 is tn_string_from_modified_utf8.
//
//translate:outline
func (h *Heap) StringFromModifiedUtf8(bytes []byte) (Ref, Outcome) {
	if !h.s.HasSlot() {
		return 0, missed
	}
	return h.give(h.ports.FromModifiedUTF8(bytes))
}

// StringToModifiedUtf8 is tn_string_to_modified_utf8.
//
//translate:outline
func (h *Heap) StringToModifiedUtf8(text Ref) (Ref, Outcome) {
	v, ok := h.subject(text)
	if !ok {
		return 0, missed
	}
	return h.give(h.ports.ToModifiedUTF8(v))
}

// Bytes is tn_bytes.
func (h *Heap) Bytes(bytes []byte) (Ref, Outcome) {
	if !h.s.HasSlot() {
		return 0, missed
	}
	return h.give(h.ports.NewBytes(bytes))
}

func (h *Heap) bytesOf(value Ref, room *dual.Digits) ([]byte, bool) {
	v, ok := h.s.Pinned(value)
	if !ok {
		return nil, false
	}
	return h.ports.Bytes(v, room)
}

// BytesLength is tn_bytes_length.
//
//translate:outline
func (h *Heap) BytesLength(bytes Ref, out *uint64) (Ref, Outcome) {
	var room dual.Digits
	source, ok := h.bytesOf(bytes, &room)
	if ok {
		*out = uint64(len(source))
	}
	return h.succeed(ok)
}

// BytesRead is tn_bytes_read.
//
//translate:outline
func (h *Heap) BytesRead(bytes Ref, offset uint64, buffer []byte) (Ref, Outcome) {
	var room dual.Digits
	source, ok := h.bytesOf(bytes, &room)
	if length := uint64(len(source)); ok && (offset > length || uint64(len(buffer)) > length-offset) {
		ok = h.failToRead(uint64(len(buffer)), offset, length)
	} else if ok {
		store.CopyText(buffer, source[offset:][:len(buffer)])
	}
	return h.succeed(ok)
}

//translate:outline
func (h *Heap) failToRead(wanted, offset, length uint64) bool {
	var m store.Message
	m.Add("cannot read ").AddSize(wanted).Add(" bytes at offset ").AddSize(offset).Add(" of a byte array of ").AddSize(length)
	return h.s.FailWith(layout.ErrorRange, &m)
}

// BytesWrite is tn_bytes_write.
func (h *Heap) BytesWrite(bytes *Ref, offset uint64, source []byte) (Ref, Outcome) {
	if v := h.ports.InPlace(*bytes, layout.KindBytes); mem.Likely(v != 0 && v.Dual().Text == 0) {
		if all := store.Bytes(*store.OwnBlock(v)); offset < uint64(len(all)) && len(source) <= len(all[offset:]) {
			copy(all[offset:], source)
			return h.truth(), done
		}
	}
	return h.writeInAny(bytes, offset, source)
}

//translate:outline
func (h *Heap) writeInAny(bytes *Ref, offset uint64, source []byte) (Ref, Outcome) {
	var e dual.Edit
	return h.endEdit(&e, bytes, h.ports.Begin(&e, *bytes) && h.ports.WriteBytes(&e, offset, source))
}
