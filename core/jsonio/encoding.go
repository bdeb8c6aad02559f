// Package jsonio reads and writes JSON documents as heap values.
package jsonio

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"tenure/core/layout"
)

// toUTF8 gives a document as UTF-8 with no byte-order mark. Without a mark, the zero bytes tell: a JSON
// text starts with an ASCII character, and holds no NUL.
func toUTF8(text []byte) ([]byte, *flaw) {
	has := func(prefix string) bool { return bytes.HasPrefix(text, []byte(prefix)) }
	switch {
	case has("\xff\xfe\x00\x00") || has("\x00\x00\xfe\xff") ||
		len(text) >= 4 && text[1] == 0 && text[2] == 0 && (text[0] == 0) != (text[3] == 0):
		return nil, &flaw{layout.ErrorSyntax, nil, "the text is UTF-32; save it as UTF-8 or UTF-16"}
	case has("\xef\xbb\xbf"):
		return text[3:], nil
	case has("\xff\xfe"):
		return fromUTF16(text[2:], binary.LittleEndian)
	case has("\xfe\xff"):
		return fromUTF16(text[2:], binary.BigEndian)
	case len(text)%2 != 0 || len(text) == 0 || (text[0] == 0) == (text[1] == 0):
		return text, nil
	case text[0] == 0:
		return fromUTF16(text, binary.BigEndian)
	}
	return fromUTF16(text, binary.LittleEndian)
}

func fromUTF16(text []byte, order binary.ByteOrder) ([]byte, *flaw) {
	out := make([]byte, 0, len(text)/2)
	for ; len(text) >= 2; text = text[2:] {
		r := rune(order.Uint16(text))
		if utf16.IsSurrogate(r) {
			var low rune
			if len(text) >= 4 {
				text, low = text[2:], rune(order.Uint16(text[2:]))
			}
			if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
				return nil, &flaw{layout.ErrorSyntax, out, "unpaired surrogate in UTF-16 text"}
			}
		}
		out = utf8.AppendRune(out, r)
	}
	if len(text) > 0 {
		return nil, &flaw{layout.ErrorSyntax, out, "UTF-16 text ends in half a character"}
	}
	return out, nil
}
