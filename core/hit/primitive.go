package hit

import (
	"tenure/core/dual"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// Undefined is tn_undefined.
func (h *Heap) Undefined() (Ref, Outcome) { return h.share(layout.Undefined) }

// Null is tn_null.
func (h *Heap) Null() (Ref, Outcome) { return h.share(layout.Null) }

// Boolean is tn_boolean.
func (h *Heap) Boolean(truth bool) (Ref, Outcome) { return h.share(layout.Bool(truth)) }

// Int is tn_int.
func (h *Heap) Int(integer int64) (Ref, Outcome) {
	if v, fits := layout.SmallInt(integer); mem.Likely(fits) {
		return h.share(v)
	} else if !h.s.HasSlot() {
		return 0, missed
	}
	return h.give(h.s.NewInt(integer))
}

// Number is tn_number.
func (h *Heap) Number(number float64) (Ref, Outcome) {
	if v, fits := layout.SmallDouble(number); mem.Likely(fits) {
		return h.share(v)
	} else if !h.s.HasSlot() {
		return 0, missed
	}
	return h.give(h.s.NewNumber(number))
}

// String is tn_string.
func (h *Heap) String(bytes []byte) (Ref, Outcome) {
	if !h.s.HasSlot() {
		return 0, missed
	}
	return h.give(h.s.NewString(bytes))
}

// Key is tn_key.
func (h *Heap) Key(name []byte) (Ref, Outcome) { return h.KeyFromBytes(name) }

// KeyFromBytes is tn_key_from_bytes.
func (h *Heap) KeyFromBytes(bytes []byte) (Ref, Outcome) {
	if !h.s.HasSlot() {
		return 0, missed
	}
	return h.giveAfter(h.s.Intern(bytes))
}

// ValueAsInt is tn_value_as_int.
func (h *Heap) ValueAsInt(value Ref) (int64, Outcome) {
	if mem.Likely(Val(value).IsInt()) {
		return Val(value).Int(), done
	}
	n, found := dual.PresentInt(h.s.Peek(value))
	if !found {
		h.s.Mistyped(value, "an integer")
	}
	return n, provided(found)
}

// ValueAsNumber is tn_value_as_number.
func (h *Heap) ValueAsNumber(value Ref) (float64, Outcome) {
	if mem.Likely(Val(value).IsDouble()) {
		return Val(value).Double(), done
	}
	v, ok := h.s.Value(value)
	if !ok {
		return 0, missed
	}
	f, found := dual.PresentNumber(v)
	if !found {
		h.s.Mistyped(value, "a number")
	}
	return f, provided(found)
}

// StringBytes is tn_string_bytes.
func (h *Heap) StringBytes(text Ref, length *uint64) (mem.Addr, Outcome) {
	v := h.s.Peek(text)
	if mem.Unlikely(!store.HasText(v)) {
		if length != nil {
			*length = 0
		}
		h.s.Mistyped(text, "a string")
		return 0, missed
	}
	if length != nil {
		*length = uint64(v.Cell().Len)
	}
	return h.s.LendText(text, v), done
}
