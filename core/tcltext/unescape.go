package tcltext

import (
	"bytes"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// controlLetters names the consecutive control characters from '\a' to '\r'.
const controlLetters = "abtnvfr"

// Unescape appends raw to dst with its backslash sequences replaced. It is for
// the elements that [Scanner.Next] reports as not literal.
//
// No sequence is shorter than what it stands for. So at most len(raw) bytes are
// appended, and dst may be raw[:0].
func Unescape(dst, raw []byte) []byte {
	for {
		i := bytes.IndexByte(raw, '\\')
		if i < 0 || i == len(raw)-1 {
			return append(dst, raw...)
		}
		dst = append(dst, raw[:i]...)
		raw = raw[i+1:]
		if r, n := decodeEscape(raw); n > 0 {
			dst, raw = appendCodePoint(dst, r), raw[n:]
		} else {
			dst, raw = append(dst, raw[0]), raw[1:]
		}
	}
}

// decodeEscape reads the text after a backslash. A size of 0 means that the
// next byte stands for itself.
func decodeEscape(s []byte) (r rune, size int) {
	switch s[0] {
	case '\n':
		return ' ', skipIndent(s, 1)
	case 'x':
		return decodeHexEscape(s, 2)
	case 'u':
		return decodeHexEscape(s, 4)
	case 'U':
		return decodeHexEscape(s, 8)
	}
	if i := strings.IndexByte(controlLetters, s[0]); i >= 0 {
		return '\a' + rune(i), 1
	}
	return decodeDigits(s, 8, 3, 0xFF)
}

func decodeHexEscape(s []byte, maxDigits int) (r rune, size int) {
	if r, size = decodeDigits(s[1:], 16, maxDigits, utf8.MaxRune); size > 0 {
		size++
	}
	return r, size
}

// decodeDigits stops before a digit that would take the value above limit.
func decodeDigits(s []byte, base uint64, maxDigits int, limit uint64) (r rune, size int) {
	var value uint64
	for _, c := range s[:min(len(s), maxDigits)] {
		digit := digitValue(c)
		if digit >= base || value*base+digit > limit {
			break
		}
		value = value*base + digit
		size++
	}
	return rune(value), size
}

// skipIndent passes the blanks that belong to a backslash-newline before i.
func skipIndent(s []byte, i int) int {
	for i < len(s) && (s[i] == ' ' || s[i] == '\t') {
		i++
	}
	return i
}

// appendCodePoint encodes surrogates too, as Tcl does and package utf8 does not.
func appendCodePoint(dst []byte, r rune) []byte {
	if utf16.IsSurrogate(r) {
		return append(dst, 0xED, 0x80|byte(r>>6)&0x3F, 0x80|byte(r)&0x3F)
	}
	return utf8.AppendRune(dst, r)
}
