package jsonio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"tenure/core/layout"
	"tenure/core/store"
)

// The parser only tells good text from bad. Text that it refuses is read again here, by a tokenizer that can say why.

// flaw is the first thing that is wrong with a text.
type flaw struct {
	kind   int
	before []byte // the text up to it
	cause  string
}

// throw fails the running call. Lines end in LF, CRLF or CR, and columns count characters.
func (f *flaw) throw(s *store.Store) bool {
	count := func(ending string) int { return bytes.Count(f.before, []byte(ending)) }
	line := 1 + count("\n") + count("\r") - count("\r\n")
	column := 1 + utf8.RuneCount(f.before[bytes.LastIndexAny(f.before, "\r\n")+1:])
	return s.Failf(f.kind, "JSON: line %d, column %d: %s", line, column, f.cause)
}

// findFlaw gives nil for a good document.
func findFlaw(text []byte) *flaw {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text), jsontext.AllowDuplicateNames(true))
	for isFirst := true; isFirst || decoder.StackDepth() > 0; isFirst = false {
		if f := checkToken(decoder, text); f != nil {
			return f
		}
	}
	if _, end := skipSpace(text, int(decoder.InputOffset())); end < len(text) {
		return &flaw{layout.ErrorSyntax, text[:end], "more text after the end of the document"}
	}
	return nil
}

func checkToken(decoder *jsontext.Decoder, text []byte) *flaw {
	container, tokens := decoder.StackIndex(decoder.StackDepth())
	isValue := container != '{' || tokens%2 != 0
	var raw []byte
	var err error
	switch kind := decoder.PeekKind(); {
	case kind == '"' || kind == '0' && isValue:
		raw, err = decoder.ReadValue()
	case (kind == '{' || kind == '[') && isValue && decoder.StackDepth() == MaxDepth:
		at := int(decoder.InputOffset())
		at += bytes.IndexAny(text[at:], "[{")
		return &flaw{layout.ErrorRange, text[:at], fmt.Sprintf("nesting is deeper than %d levels", MaxDepth)}
	default:
		_, err = decoder.ReadToken()
	}
	if err != nil {
		return syntaxFlaw(text, err)
	}
	if len(raw) > 0 && raw[0] != '"' {
		if _, err := strconv.ParseFloat(string(raw), 64); err != nil {
			return &flaw{layout.ErrorRange, text[:int(decoder.InputOffset())-len(raw)], "the number is too large for a double"}
		}
	}
	return nil
}

func syntaxFlaw(text []byte, err error) *flaw {
	offset, cause := len(text), "the text ends before the document does"
	var syntax *jsontext.SyntacticError
	switch {
	case errors.Is(err, io.EOF):
		cause = "the text holds no document"
	case errors.As(err, &syntax) && !errors.Is(err, io.ErrUnexpectedEOF):
		offset, cause = min(int(syntax.ByteOffset), len(text)), syntax.Err.Error()
		if next, _ := skipSpace(text, offset+1); peek(text, offset) == ',' && (next == ']' || next == '}') {
			cause = "a trailing ',' is not allowed"
		} else if strings.Contains(cause, "invalid UTF-8") {
			cause += "; save the text as UTF-8"
		}
	}
	return &flaw{layout.ErrorSyntax, text[:offset], cause}
}
