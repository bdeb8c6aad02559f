package dual

import (
	"tenure/core/layout"
	"tenure/core/store"
	"tenure/core/tcltext"
)

// cacheScalar makes a number or a boolean the view of a cell. With no memory for it, it fails.
func (p *Ports) cacheScalar(v, view Val) bool { return p.cache(v, view) != 0 }

// PresentInt reads an integer that is already there.
func PresentInt(v Val) (int64, bool) {
	if !v.IsInt() && !v.Is(layout.KindInt) {
		v = View(v)
	}
	if v.IsInt() {
		return v.Int(), true
	} else if v.Is(layout.KindInt) {
		return int64(v.Dual().Own), true
	}
	return 0, false
}

// Int reads a value as an integer.
func (p *Ports) Int(v Val) (int64, bool) {
	if n, found := PresentInt(v); found {
		return n, true
	}
	return p.parseInt(v)
}

//translate:outline
func (p *Ports) parseInt(v Val) (int64, bool) {
	var room Digits
	text, ok := p.Text(v, "integer", &room)
	if !ok {
		return 0, false
	}
	n, flaw := tcltext.ParseInt(text)
	switch flaw {
	case tcltext.Flawless:
		return n, !v.IsCell() || p.cacheScalar(v, p.s.NewInt(n))
	case tcltext.ErrRange:
		return 0, p.failToRead(layout.ErrorRange, "integer", text, "integer value too large to represent")
	}
	return 0, p.failToRead(layout.ErrorType, "integer", text, "")
}

// PresentNumber reads a double or an integer that is already there.
func PresentNumber(v Val) (float64, bool) {
	if f := Present(v, layout.KindNumber); f != layout.Undefined {
		return store.NumberOf(f), true
	}
	if n, found := PresentInt(v); found {
		return store.ToDouble(n), true
	}
	return 0, false
}

// Number reads a value as a double.
func (p *Ports) Number(v Val) (float64, bool) {
	if f, found := PresentNumber(v); found {
		return f, true
	}
	return p.parseNumber(v)
}

//translate:outline
func (p *Ports) parseNumber(v Val) (f float64, ok bool) {
	const what = "floating-point number"
	var room Digits
	text, ok := p.Text(v, what, &room)
	if !ok {
		return 0, false
	}
	flaw := tcltext.ErrSyntax
	switch n, isInt := tcltext.CanonicalInt(text); {
	case isInt:
		f, flaw = store.ToDouble(n), tcltext.Flawless
	case !tcltext.CouldBeDouble(text):
	case p.s.InHit():
		return 0, false
	default:
		f, flaw = tcltext.ParseDouble(text)
	}
	if flaw != tcltext.Flawless {
		return 0, p.failToRead(layout.ErrorType, what, text, "")
	}
	return f, !v.IsCell() || p.cacheScalar(v, p.s.NewNumber(f))
}

// Boolean reads a value as a boolean.
//
//translate:outline
func (p *Ports) Boolean(v Val) (truth, ok bool) {
	const what = "boolean value"
	if b := Present(v, layout.KindBoolean); b != layout.Undefined {
		return b == layout.True, true
	}
	if f, found := PresentNumber(v); found && !store.IsNaN(f) {
		return !store.IsZero(f), true
	}
	var room Digits
	text, ok := p.Text(v, what, &room)
	if !ok {
		return false, false
	}
	if truth, ok = tcltext.ParseSimpleBool(text); !ok && tcltext.CouldBeDouble(text) {
		if p.s.InHit() {
			return false, false
		}
		var flaw tcltext.Flaw
		truth, flaw = tcltext.ParseBool(text)
		ok = flaw == tcltext.Flawless
	}
	if !ok {
		return false, p.failToRead(layout.ErrorType, what, text, "")
	}
	return truth, !v.IsCell() || p.cacheScalar(v, layout.Bool(truth))
}

// AddInt adds to an integer. The sum of a cell stays a cell, so that it can keep a string form.
func (p *Ports) AddInt(e *Edit, delta int64) bool {
	n, ok := p.Int(e.Value)
	sum := n + delta
	switch {
	case !ok:
		return false
	case (sum > n) != (delta > 0):
		var m store.Message
		return p.s.FailWith(layout.ErrorRange, m.Add("integer overflow: ").AddInt(n).Add(" + ").AddInt(delta).Add(" does not fit in 64 bits"))
	case !e.Value.IsCell():
		return p.adopt(e, p.s.NewInt(sum))
	case e.Value.Cell().Kind != layout.KindInt || !p.unshared(e):
		return p.adopt(e, p.s.BoxNumber(layout.KindInt, uint64(sum)))
	case !p.s.CanDropText(e.Value):
		return false
	}
	e.Value.Dual().Own = uint64(sum)
	p.outdate(e.Value)
	return true
}
