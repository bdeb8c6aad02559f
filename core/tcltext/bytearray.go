package tcltext

import (
	"fmt"
	"unicode/utf8"
)

// NotByteError names the first character of a text that is above U+00FF.
type NotByteError struct {
	Index int // in characters, not bytes
	Char  rune
}

func (e *NotByteError) Error() string {
	return fmt.Sprintf("expected byte sequence but character %d was '%c' (U+%06X)", e.Index, e.Char, e.Char)
}

// BytesToTextSize returns how many bytes [BytesToText] appends.
func BytesToTextSize(b []byte) int {
	size := len(b)
	for _, c := range b {
		size += int(c >> 7)
	}
	return size
}

// BytesToText appends the text of a byte array, in which each byte is the
// character from U+0000 to U+00FF. dst must not overlap b.
func BytesToText(dst, b []byte) []byte {
	for _, c := range b {
		dst = utf8.AppendRune(dst, rune(c))
	}
	return dst
}

// TextToBytes appends one byte for each character of s, so [CharCount] is the
// size. An invalid byte stands for itself. A character above U+00FF gives a
// [*NotByteError], and dst at its original length.
func TextToBytes(dst, s []byte) ([]byte, error) {
	start := len(dst)
	for len(s) > 0 {
		r, size := utf8.DecodeRune(s)
		if size == 1 {
			r = rune(s[0])
		} else if r > 0xFF {
			return dst[:start], &NotByteError{Index: len(dst) - start, Char: r}
		}
		dst, s = append(dst, byte(r)), s[size:]
	}
	return dst, nil
}
