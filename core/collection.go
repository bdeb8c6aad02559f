package core

import (
	"math"

	"tenure/core/dual"
)

// List is tn_list.
func (h *Heap) List(items []Ref) Ref { return h.s.Share(h.ports.NewList(h.holdAll(items))) }

// ListAppend is tn_list_append.
func (h *Heap) ListAppend(list *Ref, item Ref) Ref {
	return h.mutate(list, func(e *dual.Edit) { h.ports.ReplaceItems(e, math.MaxUint64, 0, []Val{h.hold(item)}) })
}

// ListLength is tn_list_length.
func (h *Heap) ListLength(list Ref, out *uint64) Ref {
	*out = uint64(len(h.ports.Items(h.hold(list))))
	return h.done()
}

// ListGet is tn_list_get.
func (h *Heap) ListGet(list Ref, index uint64) Ref {
	return h.itemAt(h.ports.Items(h.hold(list)), index)
}

// ListReplace is tn_list_replace.
func (h *Heap) ListReplace(list *Ref, first, removed uint64, items []Ref) Ref {
	return h.mutate(list, func(e *dual.Edit) { h.ports.ReplaceItems(e, first, removed, h.holdAll(items)) })
}

// ListRange is tn_list_range.
func (h *Heap) ListRange(list Ref, first, count uint64) Ref {
	return h.s.Share(h.ports.ListRange(h.hold(list), first, count))
}

// Dict is tn_dict.
func (h *Heap) Dict() Ref { return h.s.Share(h.ports.NewDict()) }

// DictGet is tn_dict_get.
func (h *Heap) DictGet(dict, key Ref) Ref {
	return h.s.Share(h.ports.DictGet(h.hold(dict), h.hold(key)))
}

// DictPut is tn_dict_put.
func (h *Heap) DictPut(dict *Ref, key, value Ref) Ref {
	return h.mutate(dict, func(e *dual.Edit) { h.ports.DictPut(e, h.hold(key), h.hold(value)) })
}

// DictRemove is tn_dict_remove.
func (h *Heap) DictRemove(dict *Ref, key Ref) Ref {
	return h.mutate(dict, func(e *dual.Edit) { h.ports.DictRemove(e, h.hold(key)) })
}

// DictLength is tn_dict_length.
func (h *Heap) DictLength(dict Ref, out *uint64) Ref {
	*out = uint64(h.ports.DictLength(h.hold(dict)))
	return h.done()
}

// DictKeyAt is tn_dict_key_at.
func (h *Heap) DictKeyAt(dict Ref, index uint64) Ref {
	return h.s.Share(h.ports.DictEntry(h.hold(dict), index).Key)
}

// DictValueAt is tn_dict_value_at.
func (h *Heap) DictValueAt(dict Ref, index uint64) Ref {
	return h.s.Share(h.ports.DictEntry(h.hold(dict), index).Value)
}
