package jsonio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"tenure/core/layout"
	"tenure/core/store"
	"tenure/core/tcltext"
)

// MaxDepth is the deepest nesting that is read or written. It is also the tokenizer's own limit.
const MaxDepth = 10000

const whitespace = " \t\r\n"

type parser struct {
	s        *store.Store
	text     []byte
	decoder  *jsontext.Decoder
	open     []layout.Val // the containers that are being filled
	unquoted []byte
}

// Parse reads one document, and returns it held. Each value is put in its container as soon as it is
// made, so after a failure, releasing the root frees everything.
func Parse(s *store.Store, text []byte) (_ layout.Val, ok bool) {
	defer throwFailure(s)
	p := parser{s: s, text: toUTF8(text)}
	p.decoder = jsontext.NewDecoder(bytes.NewBuffer(p.text), jsontext.AllowDuplicateNames(true))
	root := s.Hold(p.value())
	for len(p.open) > 0 {
		container := p.open[len(p.open)-1]
		switch kind := p.decoder.PeekKind(); {
		case kind == '}' || kind == ']':
			p.token()
			p.open = p.open[:len(p.open)-1]
		case container.Kind() == layout.KindArray:
			store.Must(s.ReserveItem(store.ArrayBlock(container)))
			item := p.value()
			store.Push(*store.ArrayBlock(container), item)
		default:
			p.member(container)
		}
	}
	end := int(p.decoder.InputOffset())
	if rest := bytes.TrimLeft(p.text[end:], whitespace); len(rest) > 0 {
		panic(failAt(layout.ErrorSyntax, p.text, len(p.text)-len(rest), "more text after the end of the document"))
	}
	return root, true
}

func (p *parser) member(object layout.Val) {
	if p.decoder.PeekKind() != '"' {
		p.token() // fails, and says why
	}
	key := p.s.Hold(store.Must(p.s.Intern(p.string())))
	entry := store.FindOwn(object, key)
	if entry == nil {
		store.Must(p.s.ReserveProperty(object))
	}
	if value := p.value(); entry != nil {
		p.s.Replace(&entry.Value, value)
	} else {
		store.AddProperty(object, store.Retain(key), value)
	}
	p.s.Unhold(key)
}

// value reads a scalar, or the start of a container, and returns it owned.
func (p *parser) value() layout.Val {
	switch kind := p.decoder.PeekKind(); kind {
	case '"':
		return store.Must(p.s.NewString(p.string()))
	case '0':
		return p.number()
	case '{':
		return p.begin(layout.KindObject)
	case '[':
		return p.begin(layout.KindArray)
	default:
		if p.token(); kind == 'n' {
			return layout.Null
		}
		return layout.Bool(kind == 't')
	}
}

func (p *parser) begin(kind uint8) layout.Val {
	if len(p.open) == MaxDepth {
		at := int(p.decoder.InputOffset())
		at += bytes.IndexAny(p.text[at:], "[{")
		panic(failAt(layout.ErrorRange, p.text, at, fmt.Sprintf("nesting is deeper than %d levels", MaxDepth)))
	}
	p.token()
	v := store.Must(p.s.NewObject(kind))
	p.open = append(p.open, v)
	return v
}

func (p *parser) string() []byte {
	raw := p.raw()
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	var err error
	p.unquoted, err = jsontext.AppendUnquote(p.unquoted[:0], raw)
	p.check(err)
	return p.unquoted
}

func (p *parser) number() layout.Val {
	raw := p.raw()
	if n, ok := tcltext.CanonicalInt(raw); ok {
		return store.Must(p.s.NewInt(n))
	}
	f, err := strconv.ParseFloat(string(raw), 64)
	if err != nil {
		panic(failAt(layout.ErrorRange, p.text, int(p.decoder.InputOffset())-len(raw), "the number is too large for a double"))
	}
	return store.Must(p.s.NewNumber(f))
}

func (p *parser) token() {
	_, err := p.decoder.ReadToken()
	p.check(err)
}

func (p *parser) raw() []byte {
	raw, err := p.decoder.ReadValue()
	p.check(err)
	return raw
}

func (p *parser) check(err error) {
	if err == nil {
		return
	}
	offset, cause := len(p.text), "the text ends before the document does"
	var syntax *jsontext.SyntacticError
	switch {
	case errors.Is(err, io.EOF):
		cause = "the text holds no document"
	case errors.As(err, &syntax) && !errors.Is(err, io.ErrUnexpectedEOF):
		offset, cause = int(syntax.ByteOffset), syntax.Err.Error()
		if rest := p.text[min(offset, len(p.text)):]; trailingComma(rest) {
			cause = "a trailing ',' is not allowed"
		} else if strings.Contains(cause, "invalid UTF-8") {
			cause += "; save the text as UTF-8"
		}
	}
	panic(failAt(layout.ErrorSyntax, p.text, offset, cause))
}

func trailingComma(rest []byte) bool {
	after, isComma := bytes.CutPrefix(rest, []byte(","))
	after = bytes.TrimLeft(after, whitespace)
	return isComma && len(after) > 0 && (after[0] == ']' || after[0] == '}')
}
