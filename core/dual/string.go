package dual

import (
	"encoding/binary"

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

// chars finds characters in a text.
type chars struct {
	text    []byte
	offsets []byte // the index, if there is one
	ascii   bool
}

func checkpoint(offsets []byte, i int) int { return int(binary.LittleEndian.Uint32(offsets[4*i:])) }

func (c *chars) count() int {
	if c.ascii {
		return len(c.text)
	} else if last := len(c.offsets)/4 - 1; last >= 0 {
		return last*indexStride + tcltext.CharCount(c.text[checkpoint(c.offsets, last):])
	}
	return tcltext.CharCount(c.text)
}

// offset is where a character starts, or the end of the text.
func (c *chars) offset(char int) int {
	switch {
	case c.ascii:
		return min(char, len(c.text))
	case len(c.offsets) > 0:
		i := min(char/indexStride, len(c.offsets)/4-1)
		start := checkpoint(c.offsets, i)
		return start + tcltext.CharOffset(c.text[start:], char-i*indexStride)
	}
	return tcltext.CharOffset(c.text, char)
}

func (p *Ports) chars(v Val, c *chars, room *Digits) (ok bool) {
	if c.text, ok = p.Text(v, "string", room); !ok {
		return false
	}
	c.ascii = !v.IsCell() || v.Cell().Notes&layout.NoteASCII != 0
	return c.ascii || p.survey(v, c)
}

// survey finds out whether a cell's text is ASCII, and if it is not and is long, gives it an index.
//
//translate:outline
func (p *Ports) survey(v Val, c *chars) bool {
	index := Present(v, layout.KindIndex)
	if c.ascii = index == layout.Undefined && tcltext.IsASCII(c.text); c.ascii {
		v.Cell().Notes |= layout.NoteASCII
	}
	if c.ascii || len(c.text) <= shortText {
		return true
	}
	if index == layout.Undefined {
		index = p.cache(v, p.s.NewCell(layout.KindIndex, layout.GCLeaf))
	}
	if index == 0 || !p.extendIndex(&index.Box().Block, c.text) {
		return false
	}
	c.offsets = store.Bytes(index.Box().Block)
	return true
}

// extendIndex brings an index up to the end of a text that may have grown. It stops short of the last
// few bytes, which an append could join into one character.
func (p *Ports) extendIndex(block *mem.Addr, text []byte) bool {
	for {
		n, next := len(store.Bytes(*block))/4, 0
		if n > 0 {
			next = checkpoint(store.Bytes(*block), n-1)
			next += tcltext.CharOffset(text[next:], indexStride)
		}
		if next+tcltext.MaxCharSize > len(text) {
			return true
		}
		if !p.s.ResizeBytes(block, 4*uint64(n+1)) {
			return false
		}
		binary.LittleEndian.PutUint32(store.Bytes(*block)[4*n:], uint32(next))
	}
}

// CharCount is the length of a value's text in characters.
func (p *Ports) CharCount(v Val) (int, bool) {
	var room Digits
	var c chars
	if !p.chars(v, &c, &room) {
		return 0, false
	}
	return c.count(), true
}

// StringRange makes an owned string of some of the characters of a value's text.
func (p *Ports) StringRange(v Val, first, count uint64) Val {
	var room Digits
	var c chars
	if !p.chars(v, &c, &room) {
		return 0
	}
	from, to := store.Clamp(first, count, len(c.text)) // no text has more characters than bytes
	start := c.offset(from)
	if c.ascii || to-from > indexStride {
		return p.s.NewString(c.text[start:c.offset(to)])
	}
	return p.s.NewString(c.text[start:][:tcltext.CharOffset(c.text[start:], to-from)])
}

// joined makes an owned string of two texts.
func (p *Ports) joined(first, second []byte) Val {
	v := p.s.NewText(uint64(len(first) + len(second)))
	if v != 0 {
		store.CopyText(store.Text(v), first)
		store.CopyText(store.Text(v)[len(first):], second)
	}
	return v
}

// Concat makes an owned string of the texts of two values.
func (p *Ports) Concat(a, b Val) Val {
	var room, moreRoom Digits
	first, ok := p.Text(a, "string", &room)
	if !ok {
		return 0
	}
	second, ok := p.Text(b, "string", &moreRoom)
	if !ok {
		return 0
	}
	return p.joined(first, second)
}

// Append adds bytes to a value's text. They may be part of it.
func (p *Ports) Append(e *Edit, bytes []byte) bool {
	var room Digits
	text, ok := p.Text(e.Value, "string", &room)
	switch {
	case !ok:
		return false
	case !e.Value.Is(layout.KindString) || !p.unshared(e):
		return p.adopt(e, p.joined(text, bytes))
	case len(bytes) == 0:
		return true
	case !p.Extend(e.Value, bytes):
		return false
	case !View(e.Value).Is(layout.KindIndex):
		p.s.Replace(&e.Value.Dual().View, layout.Undefined)
	}
	return true
}

// Extend adds some bytes, at least one, to the text of an unshared string.
func (p *Ports) Extend(v Val, bytes []byte) bool {
	length, inside := len(store.Text(v)), uint64(mem.Of(&bytes[0])-v.Dual().Text)
	isOwn := inside <= uint64(length)
	if p.s.Quick() && (isOwn || len(bytes) > 32) || !p.s.ResizeText(v, uint64(length+len(bytes))) {
		return false
	}
	joined := store.Text(v)
	if !p.s.Quick() && isOwn {
		joined[length] = 0 // the source may take in the old NUL
		copy(joined[length:], joined[inside:][:len(bytes)])
	} else {
		store.CopyText(joined[length:], bytes)
	}
	if v.Cell().Notes&layout.NoteASCII != 0 && !tcltext.IsASCII(joined[length:]) {
		v.Cell().Notes &^= layout.NoteASCII
	}
	return true
}

// FromModifiedUTF8 makes an owned string.
func (p *Ports) FromModifiedUTF8(bytes []byte) Val {
	v := p.s.NewText(uint64(tcltext.FromModifiedUTF8Size(bytes)))
	if v != 0 {
		tcltext.FromModifiedUTF8(store.Text(v), bytes)
	}
	return v
}

// ToModifiedUTF8 makes an owned string that holds no NUL.
func (p *Ports) ToModifiedUTF8(v Val) Val {
	var room Digits
	text, ok := p.Text(v, "string", &room)
	if !ok {
		return 0
	}
	modified := p.s.NewText(uint64(tcltext.ToModifiedUTF8Size(text)))
	if modified != 0 {
		tcltext.ToModifiedUTF8(store.Text(modified), text)
	}
	return modified
}
