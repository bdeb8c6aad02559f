package dual

import (
	"errors"
	"math"

	"tenure/core/layout"
	"tenure/core/store"
	"tenure/core/tcltext"
)

// Int reads a value as an integer.
func (p *Ports) Int(v Val) int64 {
	if n := Present(v, layout.KindInt); n != layout.Undefined {
		return store.IntOf(n)
	}
	text := p.textFor(v, "integer")
	n, err := tcltext.ParseInt(text)
	if errors.Is(err, tcltext.ErrRange) {
		panic(expected(layout.ErrorRange, "integer", text, err))
	} else if err != nil {
		panic(expected(layout.ErrorType, "integer", text, nil))
	}
	p.cache(v, p.s.Hold(p.s.NewInt(n)))
	return n
}

// PresentNumber reads a double or an integer that is already there.
func PresentNumber(v Val) (float64, bool) {
	if f := Present(v, layout.KindNumber); f != layout.Undefined {
		return store.NumberOf(f), true
	}
	if n := Present(v, layout.KindInt); n != layout.Undefined {
		return float64(store.IntOf(n)), true
	}
	return 0, false
}

// Number reads a value as a double.
func (p *Ports) Number(v Val) float64 {
	if f, found := PresentNumber(v); found {
		return f
	}
	text := p.textFor(v, "floating-point number")
	f, err := tcltext.ParseDouble(text)
	if err != nil {
		panic(expected(layout.ErrorType, "floating-point number", text, nil))
	}
	p.cache(v, p.s.Hold(p.s.NewNumber(f)))
	return f
}

// Boolean reads a value as a boolean.
func (p *Ports) Boolean(v Val) bool {
	if b := Present(v, layout.KindBoolean); b != layout.Undefined {
		return b == layout.True
	}
	if f, found := PresentNumber(v); found && !math.IsNaN(f) {
		return f != 0
	}
	text := p.textFor(v, "boolean value")
	b, err := tcltext.ParseBool(text)
	if err != nil {
		panic(expected(layout.ErrorType, "boolean value", text, nil))
	}
	p.cache(v, layout.Bool(b))
	return b
}

// AddInt adds to an integer. The sum of a cell stays a cell, so that it can keep a string form.
func (p *Ports) AddInt(e *Edit, delta int64) {
	n := p.Int(e.Value)
	sum := n + delta
	switch {
	case (sum > n) != (delta > 0):
		panic(store.Failf(layout.ErrorRange, "integer overflow: %d + %d does not fit in 64 bits", n, delta))
	case !e.Value.IsCell():
		e.Result = p.s.Hold(p.s.NewInt(sum))
	case e.Value.Kind() == layout.KindInt && p.unshared(e):
		e.Result, e.Value.Dual().Own = e.Value, uint64(sum)
	default:
		e.Result = p.s.Hold(p.s.BoxNumber(layout.KindInt, uint64(sum)))
	}
	p.outdate(e.Result)
}
