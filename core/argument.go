package core

import (
	"bytes"

	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

func nullArgument(name string) store.Misuse {
	return store.Misusef(layout.ReportArgument, "%s is NULL", name)
}

// sliceArg views an array argument. No heap could hold one that is longer than a vector.
func sliceArg[T any](addr, length uint64, name string) []T {
	switch {
	case length == 0:
		return nil
	case addr == 0:
		panic(nullArgument(name))
	case length > store.MaxLength:
		panic(store.NoMemory{})
	}
	return mem.Slice[T](mem.Addr(addr), int(length))
}

// textArg views a C string argument.
func textArg(addr uint64, name string) []byte {
	return mem.CString(pointerArg(mem.Addr(addr), name))
}

// outArg views an argument that points to one value.
func outArg[T any](addr uint64, name string) *T { return mem.At[T](pointerArg(mem.Addr(addr), name)) }

func pointerArg(addr mem.Addr, name string) mem.Addr {
	if addr == 0 {
		panic(nullArgument(name))
	}
	return addr
}

// maxStruct tells a size that was never set from that of any later version of a struct.
const maxStruct = 1024

// readSized copies a struct that starts with its size. Fields that an older host lacks are zero; those
// that a newer one has set cannot be honoured.
func readSized[T any](addr mem.Addr, name string) (t T) {
	size, known := *mem.At[uint64](pointerArg(addr, name)), mem.SizeOf[T]()
	if size <= 8 || size > maxStruct || size%4 != 0 {
		panic(store.Misusef(layout.ReportArgument, "%s->size is %d; set it to the sizeof of the struct", name, size))
	}
	given := mem.Slice[byte](addr, int(size))
	if size > known && len(bytes.Trim(given[known:], "\x00")) > 0 {
		panic(store.Misusef(layout.ReportArgument, "%s has fields set that this version of the library does not know", name))
	}
	copy(mem.BytesOf(&t), given)
	return t
}

func boolWord(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

func (h *Heap) frame() *layout.Frame { return mem.At[layout.Frame](h.op.Frame) }

// done is the result of a call that has nothing else to return.
func (h *Heap) done() Ref { return h.s.Give(layout.True) }

// hold gives the value of a reference, and keeps it alive whatever a callback frees.
func (h *Heap) hold(r Ref) Val { return h.s.Hold(store.Retain(h.s.Value(r))) }

func (h *Heap) holdAll(refs []Ref) []Val {
	values := make([]Val, len(refs))
	for i, r := range refs {
		values[i] = h.hold(r)
	}
	return values
}

func (h *Heap) object(r Ref) Val {
	v := h.s.Value(r)
	if !v.IsObject() {
		panic(store.WrongType(r, v, "an object"))
	}
	return v
}

func (h *Heap) ofKind(r Ref, kind uint8) Val {
	v := h.s.Value(r)
	if v.Kind() != kind {
		panic(store.WrongType(r, v, store.Describe(kind)))
	}
	return v
}

// optional is ofKind or object, where undefined and null stand for none.
func (h *Heap) optional(r Ref, get func(Ref) Val) Val {
	if v := h.s.Value(r); v == layout.Undefined || v == layout.Null {
		return layout.Undefined
	}
	return get(r)
}

func (h *Heap) function(r Ref) Val { return h.ofKind(r, layout.KindFunction) }
