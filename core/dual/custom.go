package dual

import (
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

func formAt(form mem.Addr) *layout.FormInfo { return mem.At[layout.FormInfo](form) }

// Register adds a host-defined form. The form is a copy of its info, followed by its name.
func (p *Ports) Register(name string, info layout.FormInfo) mem.Addr {
	taken := p.forms[name] != 0
	for _, builtin := range builtinNames {
		taken = taken || string(mem.CString(builtin)) == name
	}
	if taken {
		panic(store.Misusef(layout.ReportArgument, "the form name %q is taken", name))
	}
	size := mem.SizeOf[layout.FormInfo]()
	form := p.host.Malloc(size + uint64(len(name)) + 1)
	if form == 0 {
		panic(store.NoMemory{})
	}
	info.Name = form + mem.Addr(size)
	*formAt(form) = info
	copy(mem.Slice[byte](info.Name, len(name)+1), name+"\x00")
	if p.forms == nil {
		p.forms, p.known = map[string]mem.Addr{}, map[mem.Addr]bool{}
	}
	p.forms[name], p.known[form] = form, true
	return form
}

// Find gives the form of a name, or 0.
func (p *Ports) Find(name string) mem.Addr { return p.forms[name] }

// IsForm tells whether an address is that of a registered form.
func (p *Ports) IsForm(form mem.Addr) bool { return p.known[form] }

// Close frees the forms.
func (p *Ports) Close() {
	for form := range p.known {
		p.host.Free(form)
	}
}

// customOf gives the attachment of a custom value. It is nil for any other, and for one whose data the
// collector or the heap's destruction has freed.
func customOf(v Val) *layout.Attachment {
	if v.Kind() != layout.KindCustom {
		return nil
	}
	return mem.At[layout.Attachment](*store.OwnBlock(v))
}

func liveCustom(v Val) *layout.Attachment {
	a := customOf(v)
	if a == nil {
		panic(store.Failf(layout.ErrorType, "the data of this custom value has been freed"))
	}
	return a
}

func callback(form, fn mem.Addr, name string) mem.Addr {
	if fn == 0 {
		panic(store.Failf(layout.ErrorType, "the form %q has no %s", store.FormName(form), name))
	}
	return fn
}

// needText fails for a value whose text could not be made again if it were dropped.
func needText(v Val) {
	if v.Kind() == layout.KindCustom {
		form := liveCustom(v).Info
		callback(form, formAt(form).UpdateString, "update_string")
	}
}

// NewCustom makes a held custom value. The memory comes first, so that data, once made, is never lost.
func (p *Ports) NewCustom(form mem.Addr, makeData func() uint64) Val {
	v := p.s.Hold(p.s.NewCell(layout.KindCustom, layout.GCLeaf))
	p.s.Attach(v, layout.Attachment{Kind: layout.AttachNative, Info: form})
	mark := p.s.Held()
	data := makeData()
	p.s.ReleaseHeld(mark)
	a, info := customOf(v), formAt(form)
	if a.Data, a.Free, a.Trace = data, info.Free, info.Trace; a.Trace != 0 {
		p.s.MarkTraced(v)
	}
	return v
}

// makeData runs duplicate or set_from_any. Only true is a success: false would leave the data unset.
func (p *Ports) makeData(form mem.Addr, name string, kind, in uint64) uint64 {
	fn := formAt(form).SetFromAny
	if kind == layout.NestedDuplicate {
		fn = formAt(form).Duplicate
	}
	result, data := p.call(kind, callback(form, fn, name), in)
	if result != layout.True {
		panic(store.Misusef(layout.ReportType, "%s of form %q returned neither true nor an exception", name, store.FormName(form)))
	}
	return data
}

func (p *Ports) copyCustom(v Val) Val {
	a := *liveCustom(v)
	p.s.Hold(store.Retain(v))
	return p.NewCustom(a.Info, func() uint64 { return p.makeData(a.Info, "duplicate", layout.NestedDuplicate, a.Data) })
}

func (p *Ports) customText(v Val) {
	needText(v)
	a := customOf(v)
	text, _ := p.call(layout.NestedUpdateString, formAt(a.Info).UpdateString, a.Data)
	if !store.HasText(text) {
		panic(store.Misusef(layout.ReportType, "update_string of form %q returned %s, not a string",
			store.FormName(a.Info), store.Describe(text.Kind())))
	}
	if !store.HasText(v) {
		p.setText(v, store.Text(text))
	}
}

// AsCustom gives the value or its view in a host-defined form.
func (p *Ports) AsCustom(v Val, form mem.Addr) Val {
	for _, w := range [...]Val{v, View(v)} {
		if a := customOf(w); a != nil && a.Info == form {
			return w
		}
	}
	if !v.IsDual() {
		p.textFor(v, store.FormName(form))
	}
	return p.cache(v, p.NewCustom(form, func() uint64 {
		return p.makeData(form, "set_from_any", layout.NestedSetFromAny, uint64(v))
	}))
}

// Data is the host's data in a custom value.
func Data(v Val) uint64 { return customOf(v).Data }

// Modify makes the edit's value an unshared one in a host-defined form, without text.
func (p *Ports) Modify(e *Edit, form mem.Addr) {
	p.outdate(p.writable(e, p.AsCustom(e.Value, form)))
}

// HasForms tells whether any host-defined form exists, and so whether making a text can run a callback.
func (p *Ports) HasForms() bool { return len(p.forms) > 0 }
