package dual

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
	"tenure/core/tcltext"
)

// A text that is not ASCII gets an index as its view: the offset of every indexStride'th character, so
// that finding one reads a few hundred bytes at most. A short text is just read.
const (
	indexStride = 64
	shortText   = 256
)

func isASCII(text []byte) bool {
	return !slices.ContainsFunc(text, func(b byte) bool { return b >= utf8.RuneSelf })
}

// chars finds characters in a text.
type chars struct {
	text    []byte
	ascii   bool
	offsets []byte // the index, if there is one
}

func (c chars) checkpoint(i int) int { return int(binary.NativeEndian.Uint32(c.offsets[4*i:])) }

func (c chars) count() int {
	switch last := len(c.offsets)/4 - 1; {
	case c.ascii:
		return len(c.text)
	case last >= 0:
		return last*indexStride + tcltext.CharCount(c.text[c.checkpoint(last):])
	}
	return tcltext.CharCount(c.text)
}

func (c chars) offset(char int) int {
	switch {
	case c.ascii:
		return char
	case len(c.offsets) > 0:
		i := min(char/indexStride, len(c.offsets)/4-1)
		return c.checkpoint(i) + tcltext.CharOffset(c.text[c.checkpoint(i):], char-i*indexStride)
	}
	return tcltext.CharOffset(c.text, char)
}

func (p *Ports) chars(v Val) chars {
	c := chars{text: p.textFor(v, "string")}
	index := Present(v, layout.KindIndex)
	switch {
	case !v.IsCell():
	case v.Cell().Notes&layout.NoteASCII != 0 || index == layout.Undefined && isASCII(c.text):
		v.Cell().Notes |= layout.NoteASCII
		c.ascii = true
	case len(c.text) > shortText:
		if index == layout.Undefined {
			index = p.cache(v, p.s.Hold(p.s.NewCell(layout.KindIndex, layout.GCLeaf)))
		}
		c.offsets = p.extendIndex(&index.Box().Block, c.text)
	}
	return c
}

// extendIndex brings an index up to the end of a text that may have grown. It stops short of the last
// few bytes, which an append could join into one character.
func (p *Ports) extendIndex(block *mem.Addr, text []byte) []byte {
	for c := (chars{offsets: store.Bytes(*block)}); ; {
		n, next := len(c.offsets)/4, 0
		if n > 0 {
			next = c.checkpoint(n - 1)
			next += tcltext.CharOffset(text[next:], indexStride)
		}
		if next+utf8.UTFMax > len(text) {
			return c.offsets
		}
		c.offsets = p.s.ResizeBytes(block, 4*uint64(n+1))
		binary.NativeEndian.PutUint32(c.offsets[4*n:], uint32(next))
	}
}

// CharCount is the length of a value's text in characters.
func (p *Ports) CharCount(v Val) int { return p.chars(v).count() }

// StringRange makes an owned string of some of the characters of a value's text.
func (p *Ports) StringRange(v Val, first, count uint64) Val {
	c := p.chars(v)
	from, to := clamp(first, count, c.count())
	return p.s.NewString(c.text[c.offset(from):c.offset(to)])
}

// Append adds bytes to a value's text. They may be part of it.
func (p *Ports) Append(e *Edit, bytes []byte) {
	v, text := e.Value, p.textFor(e.Value, "string")
	size := uint64(len(text) + len(bytes))
	if v.Kind() != layout.KindString || !p.unshared(e) {
		e.Result = p.s.Hold(p.s.NewText(size))
		joined := store.Text(e.Result)
		copy(joined[copy(joined, text):], bytes)
		return
	}
	if e.Result = v; len(bytes) == 0 {
		return
	}
	inside := uint64(mem.Of(&bytes[0]) - v.Dual().Text)
	joined := p.s.ResizeText(v, size)
	if inside <= uint64(len(text)) {
		joined[len(text)] = 0 // the source may take in the old NUL
		bytes = joined[inside:][:len(bytes)]
	}
	if copy(joined[len(text):], bytes); !isASCII(joined[len(text):]) {
		v.Cell().Notes &^= layout.NoteASCII
	}
	if View(v).Kind() != layout.KindIndex {
		p.s.Replace(&v.Dual().View, layout.Undefined)
	}
}

// FromModifiedUTF8 makes an owned string.
func (p *Ports) FromModifiedUTF8(bytes []byte) Val {
	v := p.s.NewText(uint64(tcltext.FromModifiedUTF8Size(bytes)))
	tcltext.FromModifiedUTF8(store.Text(v)[:0], bytes)
	return v
}

// ToModifiedUTF8 makes an owned string that holds no NUL.
func (p *Ports) ToModifiedUTF8(v Val) Val {
	text := p.textFor(v, "string")
	modified := p.s.NewText(uint64(tcltext.ToModifiedUTF8Size(text)))
	tcltext.ToModifiedUTF8(store.Text(modified)[:0], text)
	return modified
}
