package core

import (
	"tenure/core/dual"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// ValueCopy is tn_value_copy.
func (h *Heap) ValueCopy(value Ref) Ref { return h.s.Share(h.s.Resolve(value)) }

// ValueFree is tn_value_free.
func (h *Heap) ValueFree(value Ref) { h.s.Release(h.s.Take(value, "freed")) }

// Ok is tn_ok.
func (h *Heap) Ok(result Ref) bool {
	return h.s.Hold(h.s.Take(result, "freed")).Kind() != layout.KindException
}

// ValueSame is tn_value_same.
func (h *Heap) ValueSame(a, b Ref) bool { return store.Same(h.s.Resolve(a), h.s.Resolve(b)) }

// ValueKind is tn_value_kind.
func (h *Heap) ValueKind(value Ref) int32 { return int32(h.s.Resolve(value).Kind()) }

// ValueIsException is tn_value_is_exception.
func (h *Heap) ValueIsException(value Ref) bool { return h.ValueKind(value) == layout.KindException }

// ValueIsUndefined is tn_value_is_undefined.
func (h *Heap) ValueIsUndefined(value Ref) bool { return h.s.Resolve(value) == layout.Undefined }

// ValueIsObject is tn_value_is_object.
func (h *Heap) ValueIsObject(value Ref) bool { return h.s.Resolve(value).IsObject() }

// ValueIsTrue is tn_value_is_true.
func (h *Heap) ValueIsTrue(value Ref) bool { return h.s.Resolve(value) == layout.True }

// Undefined is tn_undefined.
func (h *Heap) Undefined() Ref { return h.s.Give(layout.Undefined) }

// Null is tn_null.
func (h *Heap) Null() Ref { return h.s.Give(layout.Null) }

// Boolean is tn_boolean.
func (h *Heap) Boolean(truth bool) Ref { return h.s.Give(layout.Bool(truth)) }

// Int is tn_int.
func (h *Heap) Int(integer int64) Ref { return h.s.Give(h.s.NewInt(integer)) }

// Number is tn_number.
func (h *Heap) Number(number float64) Ref { return h.s.Give(h.s.NewNumber(number)) }

// String is tn_string.
func (h *Heap) String(bytes []byte) Ref { return h.s.Give(h.s.NewString(bytes)) }

// Key is tn_key.
func (h *Heap) Key(name []byte) Ref { return h.s.Give(h.s.Remember(h.s.Intern(name))) }

// ValueAsInt is tn_value_as_int.
func (h *Heap) ValueAsInt(value Ref) int64 {
	v := h.s.Value(value)
	n := dual.Present(v, layout.KindInt)
	if n == layout.Undefined {
		panic(store.WrongType(value, v, "an integer"))
	}
	return store.IntOf(n)
}

// ValueAsNumber is tn_value_as_number.
func (h *Heap) ValueAsNumber(value Ref) float64 {
	v := h.s.Value(value)
	f, found := dual.PresentNumber(v)
	if !found {
		panic(store.WrongType(value, v, "a number"))
	}
	return f
}

// StringBytes is tn_string_bytes.
func (h *Heap) StringBytes(str Ref, length *uint64) mem.Addr {
	if length == nil {
		length = new(uint64)
	}
	*length = 0
	v := h.s.Value(str)
	if !store.HasText(v) {
		panic(store.WrongType(str, v, "a string"))
	}
	*length = uint64(v.Cell().Len)
	if h.guarded != nil {
		return h.guard(str.Offset(), v)
	}
	return v.Dual().Text
}

// guard lends a copy of a text from the host's allocator, and frees it with the reference, so that a
// sanitizer sees a stale read even while the string itself lives on.
func (h *Heap) guard(offset uint32, v Val) mem.Addr {
	if h.guarded[offset] == 0 {
		size := int(v.Cell().Len) + 1
		block := h.host.Malloc(uint64(size))
		if block == 0 {
			return v.Dual().Text
		}
		copy(mem.Slice[byte](block, size), mem.Slice[byte](v.Dual().Text, size))
		h.guarded[offset] = block
	}
	return h.guarded[offset]
}

func (h *Heap) dropGuarded(offset uint32) {
	if block := h.guarded[offset]; block != 0 {
		delete(h.guarded, offset)
		h.host.Free(block)
	}
}
