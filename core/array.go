package core

import (
	"tenure/core/layout"
	"tenure/core/store"
)

func (h *Heap) array(r Ref) Val { return h.ofKind(r, layout.KindArray) }

func (h *Heap) push(array, item Val) {
	h.s.ReserveItem(store.ArrayBlock(array))
	store.Push(*store.ArrayBlock(array), store.Retain(item))
}

// Array is tn_array.
func (h *Heap) Array() Ref { return h.s.Give(h.s.NewObject(layout.KindArray)) }

// ArrayPush is tn_array_push.
func (h *Heap) ArrayPush(array, item Ref) Ref {
	h.push(h.array(array), h.s.Value(item))
	return h.done()
}

// ArrayPop is tn_array_pop.
func (h *Heap) ArrayPop(array Ref) Ref {
	v := h.array(array)
	items := store.ArrayItems(v)
	if len(items) == 0 {
		return h.Undefined()
	}
	// The item is shared and then released, not moved, so that the collector sees it touched.
	last := items[len(items)-1]
	result := h.s.Share(last)
	store.SetLength(*store.ArrayBlock(v), len(items)-1)
	h.s.Release(last)
	return result
}

// ArrayGet is tn_array_get.
func (h *Heap) ArrayGet(array Ref, index uint64) Ref {
	return h.itemAt(store.ArrayItems(h.array(array)), index)
}

func (h *Heap) itemAt(items []Val, index uint64) Ref {
	if index >= uint64(len(items)) {
		return h.Undefined()
	}
	return h.s.Share(items[index])
}

// ArraySet is tn_array_set.
func (h *Heap) ArraySet(array Ref, index uint64, item Ref) Ref {
	h.s.ArraySet(h.array(array), index, h.s.Value(item))
	return h.done()
}

// ArrayLength is tn_array_length.
func (h *Heap) ArrayLength(array Ref) uint64 { return uint64(len(store.ArrayItems(h.array(array)))) }
