package dual

import (
	"tenure/core/layout"
	"tenure/core/store"
	"tenure/core/tcltext"
)

func listItems(v Val) []Val { return store.Items(*store.OwnBlock(v)) }

// NewList makes a held list of these items.
func (p *Ports) NewList(items []Val) Val {
	v := p.s.Hold(p.s.NewCell(layout.KindList, 0))
	p.s.ReserveItems(store.OwnBlock(v), uint64(len(items)))
	for _, item := range items {
		store.Push(*store.OwnBlock(v), store.Retain(item))
	}
	return v
}

// asList gives the value or its view as a list.
func (p *Ports) asList(v Val) Val {
	if list := Present(v, layout.KindList); list != layout.Undefined {
		return list
	}
	if v.Kind() == layout.KindDict {
		p.s.Compact(v, *store.OwnBlock(v))
		words, _ := elements(v)
		return p.cache(v, p.NewList(words))
	}
	return p.cache(v, p.split(v, tcltext.List))
}

// Items views the items of a value as a list, until the next conversion.
func (p *Ports) Items(v Val) []Val { return listItems(p.asList(v)) }

// split makes a held list of the elements in a value's text.
func (p *Ports) split(v Val, kind tcltext.Kind) Val {
	text := p.textFor(v, kind.String())
	list := p.NewList(nil)
	block, scanner := store.OwnBlock(list), tcltext.NewScanner(text, kind)
	var unescaped []byte
	for raw, literal, ok := scanner.Next(); ok; raw, literal, ok = scanner.Next() {
		if !literal {
			unescaped = tcltext.Unescape(unescaped[:0], raw)
			raw = unescaped
		}
		p.s.ReserveItem(block)
		store.Push(*block, p.s.NewString(raw))
	}
	if err := scanner.Err(); err != nil {
		panic(expected(layout.ErrorSyntax, kind.String(), text, err))
	}
	return list
}

// clamp fits a range to a length.
func clamp(first, count uint64, length int) (from, to int) {
	first = min(first, uint64(length))
	return int(first), int(first + min(count, uint64(length)-first))
}

// ListRange makes a held list of some of a value's items.
func (p *Ports) ListRange(v Val, first, count uint64) Val {
	items := p.Items(v)
	from, to := clamp(first, count, len(items))
	return p.NewList(items[from:to])
}

// ReplaceItems puts held items in the place of a range.
func (p *Ports) ReplaceItems(e *Edit, first, removed uint64, added []Val) {
	list := p.writable(e, p.asList(e.Value))
	block, length := store.OwnBlock(list), len(listItems(list))
	from, to := clamp(first, removed, length)
	newLength := length - (to - from) + len(added)
	p.s.ReserveItems(block, uint64(newLength))
	if to < length && newLength != length {
		p.s.WillMove(list)
	}
	p.s.Cut(listItems(list)[from:to])
	store.SetLength(*block, max(length, newLength))
	items := listItems(list)
	copy(items[from+len(added):], items[to:length])
	for i, item := range added {
		items[from+i] = store.Retain(item)
	}
	store.SetLength(*block, newLength)
	p.outdate(list)
}
