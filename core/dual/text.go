package dual

import (
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
	"tenure/core/tcltext"
)

// Text gives the string form of a value that is to be read as `what`. A cell keeps it.
func (p *Ports) Text(v Val, what string, room *Digits) ([]byte, bool) {
	if mem.Likely(store.HasText(v)) {
		return store.Text(v), true
	}
	return p.makeText(v, what, room)
}

//translate:outline
func (p *Ports) makeText(v Val, what string, room *Digits) (text []byte, ok bool) {
	switch kind := v.Kind(); {
	case !v.IsDual():
		return nil, p.failOnKind(v, what)
	case kind == layout.KindInt:
		text = room.bytes[:tcltext.PutInt(room.bytes[:], store.IntOf(v))]
	case kind == layout.KindBoolean:
		text = room.bytes[:1]
		if text[0] = '0'; v == layout.True {
			text[0] = '1'
		}
	case kind == layout.KindBytes:
		bytes := store.Bytes(*store.OwnBlock(v))
		if ok = p.s.ResizeText(v, uint64(tcltext.BytesToTextSize(bytes))); ok {
			tcltext.BytesToText(store.Text(v), bytes)
		}
		return store.Text(v), ok
	case p.s.InHit():
		return nil, false
	case kind == layout.KindNumber:
		text = tcltext.AppendDouble(room.bytes[:0], store.NumberOf(v))
	case kind == layout.KindCustom:
		ok = p.customText(v)
		return store.Text(v), ok
	default:
		ok = p.format(v)
		return store.Text(v), ok
	}
	if !v.IsCell() {
		return text, true
	}
	ok = p.s.SetText(v, text)
	return store.Text(v), ok
}

// WithText gives an owned value that equals v and has its string form.
//
//translate:outline
func (p *Ports) WithText(v Val) Val {
	var str Val
	if v.IsInt() { // the commonest, written in place
		if str = p.s.NewText(uint64(tcltext.IntSize(v.Int()))); str != 0 {
			tcltext.FillInt(store.Text(str), v.Int())
		}
	} else {
		var room Digits
		text, ok := p.Text(v, "a value with a string form", &room)
		if !ok {
			return 0
		} else if v.IsCell() {
			return store.Retain(v)
		}
		str = p.s.NewString(text)
	}
	if str != 0 {
		str.Str().View = v
	}
	return str
}

// IsReadyKey tells whether a value can be a key with no conversion that could fail or run a callback.
func IsReadyKey(v Val) bool { return store.HasText(v) || v.IsInt() }

// FindKey gives the interned key for a value, to compare with, or Undefined if nothing can have that key.
func (p *Ports) FindKey(v Val) (Val, bool) {
	if store.IsKey(v) {
		return v, true
	}
	return p.findByText(v)
}

//translate:outline
func (p *Ports) findByText(v Val) (Val, bool) {
	var room Digits
	if v.IsInt() {
		key := p.s.FindKey(room.bytes[:tcltext.PutInt(room.bytes[:], v.Int())])
		p.s.LastInt = v
		return key, true
	}
	text, ok := p.Text(v, "a key", &room)
	if !ok {
		return 0, false
	}
	return p.s.FindKey(text), true
}

// Key gives the interned key for a value, owned.
func (p *Ports) Key(v Val) Val {
	if store.IsKey(v) {
		return store.Retain(v)
	}
	return p.internByText(v)
}

//translate:outline
func (p *Ports) internByText(v Val) Val {
	if key := p.s.RecallInt(v); key != layout.Undefined && v.IsInt() {
		return p.s.RetainKey(key)
	}
	var room Digits
	text, ok := p.Text(v, "a key", &room)
	if !ok {
		return 0
	}
	return p.s.InternAgain(text)
}

// NeedText gives a cell its string form. An immediate only has to be one that can have it.
func (p *Ports) NeedText(v Val, what string) bool {
	return store.HasText(v) || !v.IsCell() && v.IsDual() || p.giveText(v, what)
}

//translate:outline
func (p *Ports) giveText(v Val, what string) bool {
	var room Digits
	_, ok := p.makeText(v, what, &room)
	return ok
}
