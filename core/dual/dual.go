// Package dual converts and edits dual-ported values.
//
// A value always keeps the internal form of its own kind, so no conversion can lose the objects in a
// list or change what another holder reads. Reading it as another kind makes a second value, its view,
// which is cached beside the text until the next such reading. A mutator edits the value or its view
// if no one else holds it, and else a copy, and then puts that in the caller's reference.
//
// A form's callback may re-enter the heap and free anything, so a function here that can reach one
// needs its arguments held.
package dual

import (
	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/report"
	"tenure/core/store"
)

// Val is a value inside the heap.
type Val = layout.Val

// Caller runs a form's callback. It returns the callback's result, held, and what it stored; a
// failure is a panic.
type Caller func(kind uint64, fn mem.Addr, in uint64) (result Val, out uint64)

// Ports is the dual-ported side of one heap.
type Ports struct {
	s     *store.Store
	host  host.Host
	call  Caller
	forms map[string]mem.Addr
	known map[mem.Addr]bool
}

// Init makes a Ports with no host-defined forms.
func (p *Ports) Init(s *store.Store, h host.Host, call Caller) { p.s, p.host, p.call = s, h, call }

// View is the cached view of a value, or Undefined.
func View(v Val) Val {
	if v.IsCell() && v.IsDual() {
		return v.Dual().View
	}
	return layout.Undefined
}

// Present gives the value or its view, whichever is of this kind, or else Undefined.
func Present(v Val, kind uint8) Val {
	if v.Kind() == kind {
		return v
	}
	if view := View(v); view.Kind() == kind {
		return view
	}
	return layout.Undefined
}

// setView makes one value the view of a cell.
func (p *Ports) setView(v, view Val) {
	if view.IsCell() {
		v.Cell().GC &^= layout.GCLeaf
	}
	p.s.Replace(&v.Dual().View, store.Retain(view))
}

// cache makes a new, held value the view of another, which is then its only holder, so that a mutator
// need not copy it. An immediate has no room for a view, so then it stays held.
func (p *Ports) cache(v, view Val) Val {
	if v.IsCell() {
		p.setView(v, view)
		p.s.Unhold(view)
	}
	return view
}

// expected is the failure to read a text as something.
func expected(kind int, what string, text []byte, cause error) store.Failure {
	start, ellipsis := report.Cut(text, 100)
	failure := store.Failf(kind, `expected %s but got "%s%s"`, what, report.Escape(string(start)), ellipsis)
	if cause != nil {
		failure.Message += ": " + cause.Error()
	}
	return failure
}

// textFor gives the text of a value that is to be read as `what`.
func (p *Ports) textFor(v Val, what string) []byte {
	if !v.IsDual() {
		panic(store.Failf(layout.ErrorType, "expected %s but got %s", what, store.Describe(v.Kind())))
	}
	return p.Text(v)
}

var builtinNames = map[uint8]mem.Addr{
	layout.KindBoolean: mem.Constant("boolean"), layout.KindInt: mem.Constant("int"),
	layout.KindNumber: mem.Constant("double"), layout.KindIndex: mem.Constant("string"),
	layout.KindBytes: mem.Constant("bytes"), layout.KindList: mem.Constant("list"),
	layout.KindDict: mem.Constant("dict"),
}

// FormName gives the address of the name of the form that a value was last read or made as, or 0.
func FormName(v Val) mem.Addr {
	if view := View(v); view != layout.Undefined {
		v = view
	}
	if v.Kind() == layout.KindString && v.Cell().Notes&layout.NoteASCII != 0 {
		return builtinNames[layout.KindIndex]
	}
	if a := customOf(v); a != nil {
		return formAt(a.Info).Name
	}
	return builtinNames[v.Kind()]
}
