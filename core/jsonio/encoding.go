// Package jsonio reads and writes JSON documents as heap values.
package jsonio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"tenure/core/layout"
	"tenure/core/store"
)

// toUTF8 gives a document as UTF-8 with no byte-order mark. Without a mark, the zero bytes tell: a JSON
// text starts with an ASCII character, and holds no NUL.
func toUTF8(text []byte) []byte {
	has := func(prefix string) bool { return bytes.HasPrefix(text, []byte(prefix)) }
	switch {
	case has("\xff\xfe\x00\x00") || has("\x00\x00\xfe\xff") ||
		len(text) >= 4 && text[1] == 0 && text[2] == 0 && (text[0] == 0) != (text[3] == 0):
		panic(failAt(layout.ErrorSyntax, nil, 0, "the text is UTF-32; save it as UTF-8 or UTF-16"))
	case has("\xef\xbb\xbf"):
		return text[3:]
	case has("\xff\xfe"):
		return fromUTF16(text[2:], binary.LittleEndian)
	case has("\xfe\xff"):
		return fromUTF16(text[2:], binary.BigEndian)
	case len(text)%2 != 0 || len(text) == 0 || (text[0] == 0) == (text[1] == 0):
		return text
	case text[0] == 0:
		return fromUTF16(text, binary.BigEndian)
	}
	return fromUTF16(text, binary.LittleEndian)
}

func fromUTF16(text []byte, order binary.ByteOrder) []byte {
	out := make([]byte, 0, len(text)/2)
	for ; len(text) >= 2; text = text[2:] {
		r := rune(order.Uint16(text))
		if utf16.IsSurrogate(r) {
			var low rune
			if len(text) >= 4 {
				text, low = text[2:], rune(order.Uint16(text[2:]))
			}
			if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
				panic(failAt(layout.ErrorSyntax, out, len(out), "unpaired surrogate in UTF-16 text"))
			}
		}
		out = utf8.AppendRune(out, r)
	}
	if len(text) > 0 {
		panic(failAt(layout.ErrorSyntax, out, len(out), "UTF-16 text ends in half a character"))
	}
	return out
}

// failAt is the failure at an offset. Lines end in LF, CRLF or CR, and columns count characters.
func failAt(kind int, text []byte, offset int, cause string) failure {
	before := text[:min(offset, len(text))]
	count := func(ending string) int { return bytes.Count(before, []byte(ending)) }
	line := 1 + count("\n") + count("\r") - count("\r\n")
	column := 1 + utf8.RuneCount(before[bytes.LastIndexAny(before, "\r\n")+1:])
	return failf(kind, "JSON: line %d, column %d: %s", line, column, cause)
}

// failure is the panic that ends a reading or a writing.
type failure struct {
	kind    int
	message string
}

func failf(kind int, format string, args ...any) failure {
	return failure{kind, fmt.Sprintf(format, args...)}
}

func throwFailure(s *store.Store) {
	fault := recover()
	if f, is := fault.(failure); is {
		s.Failf(f.kind, "%s", f.message)
	} else if fault != nil {
		panic(fault)
	}
}
