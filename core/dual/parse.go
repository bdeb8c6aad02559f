package dual

import (
	"tenure/core/layout"
	"tenure/core/store"
	"tenure/core/tcltext"
)

// Reading a text as a list, which only the general path does.

// split makes an owned list of the elements in a value's text.
func (p *Ports) split(v Val, kind tcltext.Kind) Val {
	var room Digits
	text, ok := p.Text(v, kind.String(), &room)
	if !ok {
		return 0
	}
	list := p.s.NewCell(layout.KindList, 0)
	if list == 0 {
		return 0
	}
	block, scanner := store.OwnBlock(list), tcltext.NewScanner(text, kind)
	var unescaped []byte
	for raw, literal, more := scanner.Next(); more && ok; raw, literal, more = scanner.Next() {
		if !literal {
			unescaped = tcltext.Unescape(unescaped[:0], raw)
			raw = unescaped
		}
		var item Val
		if p.s.ReserveItem(block) {
			item = p.s.NewString(raw)
		}
		if ok = item != 0; ok {
			store.Push(*block, item)
		}
	}
	if err := scanner.Err(); !ok || err != nil {
		if p.s.Unmake(list); ok {
			p.failToRead(layout.ErrorSyntax, kind.String(), text, err.Error())
		}
		return 0
	}
	return list
}
