package jsonio

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// Text is searched eight bytes at a time. A search marks the bytes that it wants by their high bits; a borrow may
// mark others too, but only after the first true one.

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

func word(text []byte, at int) uint64 { return binary.LittleEndian.Uint64(text[at : at+8]) }

// escaped marks the bytes that a string cannot hold as they are: quotes, backslashes and control characters.
// Flipping one bit puts the quote just above the controls, so that one comparison finds both.
func escaped(w uint64) uint64 {
	return (((w ^ 0x02*eachByte) - 0x21*eachByte) | ((w ^ '\\'*eachByte) - eachByte)) &^ w & highBits
}

// unusual also marks the bytes that are not ASCII.
func unusual(w uint64) uint64 { return escaped(w) | w&highBits }

func firstMarked(marks uint64) int { return bits.TrailingZeros64(marks) >> 3 }

// skipPlain gives the position of the next byte that must be escaped, or the end, and whether all before it is ASCII.
func skipPlain(text []byte, at int) (end int, isASCII bool) {
	var seen uint64
	for ; at+8 <= len(text); at += 8 {
		w := word(text, at)
		if marks := escaped(w); marks != 0 {
			return at + firstMarked(marks), (seen|w&(marks^(marks-1)))&highBits == 0
		}
		seen |= w
	}
	for ; at < len(text) && uint8(escaped(uint64(text[at]))) == 0; at++ {
		seen |= uint64(text[at])
	}
	return at, seen&highBits == 0
}

// repeats tells whether the text at a position starts as it does at an earlier one, for a length that is not 0.
func repeats(text []byte, at, earlier, length int) bool {
	if uint(length-1) >= 16 || at+16 > len(text) {
		return length > 0 && bytes.HasPrefix(text[at:], text[earlier:earlier+length])
	}
	x, y, mask := (*[16]byte)(text[at:at+16]), (*[16]byte)(text[earlier:earlier+16]), firstBytes[16-length:]
	return (word(x[:], 0)^word(y[:], 0))&word(mask, 0)|(word(x[:], 8)^word(y[:], 8))&word(mask, 8) == 0
}

var firstBytes = [32]byte{255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255}

// peek gives a NUL at the end, which is as wrong as one in the text.
func peek(text []byte, at int) byte {
	if uint(at) < uint(len(text)) {
		return text[at]
	}
	return 0
}

// skipSpace gives the next byte that is not whitespace, and its position.
func skipSpace(text []byte, at int) (byte, int) {
	for ; uint(at) < uint(len(text)); at++ {
		if c := text[at]; c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c, at
		}
	}
	return 0, at
}
