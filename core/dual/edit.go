package dual

import (
	"math"

	"tenure/core/layout"
	"tenure/core/store"
)

// Edit is one call of a mutator. Nothing that another can see changes until the mutator can no longer
// fail; the caller then puts Result in the host's reference.
type Edit struct {
	Ref    layout.Ref // the host's reference
	Value  Val        // the host's value, with one more count for the length of the call
	Result Val        // borrowed or held
}

// unshared tells whether only the host's reference, and the call, hold the value. A callback may have freed
// the reference, and then the other count is someone else's.
func (p *Ports) unshared(e *Edit) bool {
	slot := p.s.LiveSlot(e.Ref)
	return slot != nil && slot.Val == e.Value && e.Value.IsCell() && e.Value.Cell().Count == 2 && !store.IsKey(e.Value)
}

// IsShared tells whether anything but one reference holds a value.
func IsShared(v Val) bool { return v.IsCell() && (v.Cell().Count > 1 || store.IsKey(v)) }

// writable gives a value that equals `form`, which is the edit's value or its view, and that no one else
// holds. It is also the edit's Result.
func (p *Ports) writable(e *Edit, form Val) Val {
	e.Result = form
	if e.Value.IsCell() && (!p.unshared(e) || form != e.Value && form.Cell().Count > 1) {
		e.Result = p.copyOwn(form)
	}
	return e.Result
}

// outdate drops what was derived from an internal form that has changed.
func (p *Ports) outdate(v Val) {
	if v.IsCell() {
		p.s.DropText(v)
		p.s.Replace(&v.Dual().View, layout.Undefined)
	}
}

// copyOwn gives a held copy of a cell's own internal form, without text or view.
func (p *Ports) copyOwn(v Val) Val {
	switch v.Kind() {
	case layout.KindBytes:
		return p.NewBytes(store.Bytes(*store.OwnBlock(v)))
	case layout.KindList:
		return p.NewList(listItems(v))
	case layout.KindDict:
		return p.copyDict(v)
	case layout.KindCustom:
		return p.copyCustom(v)
	}
	return p.s.Hold(p.s.BoxNumber(v.Kind(), v.Dual().Own))
}

// Duplicate gives a held copy of a dual-ported value, with the forms that it has.
func (p *Ports) Duplicate(v Val) Val {
	if !v.IsCell() {
		return v
	}
	var twin Val
	if v.Kind() == layout.KindString {
		twin = p.s.Hold(p.s.NewString(store.Text(v)))
	} else if twin = p.copyOwn(v); store.HasText(v) {
		p.setText(twin, store.Text(v))
	}
	// A view is never changed while it is shared, so both can have it. An index is changed by appending.
	if view := View(v); view.Kind() != layout.KindIndex {
		p.setView(twin, view)
	}
	return twin
}

// InvalidateString drops the string form, if there is an internal one to make it from.
func (p *Ports) InvalidateString(e *Edit) {
	form := e.Value
	if e.Result = form; !store.HasText(form) {
		return
	}
	if form.Kind() == layout.KindString {
		if form = View(form); form == layout.Undefined || form.Kind() == layout.KindIndex {
			return
		}
	}
	switch {
	case form.IsInt():
		e.Result = p.s.Hold(p.s.BoxNumber(layout.KindInt, uint64(form.Int())))
	case form.IsDouble():
		e.Result = p.s.Hold(p.s.BoxNumber(layout.KindNumber, math.Float64bits(form.Double())))
	case !form.IsCell():
		e.Result = form
	default:
		needText(form)
		p.outdate(p.writable(e, form))
	}
}
