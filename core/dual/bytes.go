package dual

import (
	"tenure/core/layout"
	"tenure/core/store"
	"tenure/core/tcltext"
)

// NewBytes makes a held byte array.
func (p *Ports) NewBytes(bytes []byte) Val {
	v := p.s.Hold(p.s.NewCell(layout.KindBytes, layout.GCLeaf))
	copy(p.s.ResizeBytes(store.OwnBlock(v), uint64(len(bytes))), bytes)
	return v
}

// asBytes gives the value or its view as a byte array.
func (p *Ports) asBytes(v Val) Val {
	if bytes := Present(v, layout.KindBytes); bytes != layout.Undefined {
		return bytes
	}
	text := p.textFor(v, "byte array")
	bytes := p.NewBytes(nil)
	room := p.s.ResizeBytes(store.OwnBlock(bytes), uint64(tcltext.CharCount(text)))
	if _, err := tcltext.TextToBytes(room[:0], text); err != nil {
		panic(expected(layout.ErrorType, "byte array", text, err))
	}
	return p.cache(v, bytes)
}

// Bytes views a value as a byte array, until the next conversion.
func (p *Ports) Bytes(v Val) []byte { return store.Bytes(*store.OwnBlock(p.asBytes(v))) }

// WriteBytes overwrites bytes from an offset on.
func (p *Ports) WriteBytes(e *Edit, offset uint64, source []byte) {
	if offset > store.MaxLength-uint64(len(source)) {
		panic(store.NoMemory{})
	}
	v := p.writable(e, p.asBytes(e.Value))
	bytes := store.Bytes(*store.OwnBlock(v))
	if length, end := len(bytes), offset+uint64(len(source)); end > uint64(length) {
		bytes = p.s.ResizeBytes(store.OwnBlock(v), end)
		clear(bytes[length:])
	}
	copy(bytes[offset:], source)
	p.outdate(v)
}
