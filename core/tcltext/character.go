package tcltext

import (
	"encoding/binary"
	"unicode/utf8"
)

// highBits tests eight bytes at once for any that is not ASCII.
const highBits = 0x8080808080808080

// CharCount returns the number of code points in s. An invalid byte counts as one.
func CharCount(s []byte) int {
	_, count := skipChars(s, len(s))
	return count
}

// CharOffset returns the offset in bytes of character n of s, counted as
// [CharCount] does. It is 0 for a negative n, and len(s) for an n past the end.
func CharOffset(s []byte, n int) int {
	offset, _ := skipChars(s, n)
	return offset
}

func skipChars(s []byte, limit int) (offset, count int) {
	for offset < len(s) && count < limit {
		switch rest := s[offset:]; {
		case rest[0] >= utf8.RuneSelf:
			_, size := utf8.DecodeRune(rest)
			offset, count = offset+size, count+1
		case len(rest) >= 8 && limit-count >= 8 && binary.LittleEndian.Uint64(rest)&highBits == 0:
			offset, count = offset+8, count+8
		default:
			offset, count = offset+1, count+1
		}
	}
	return offset, count
}
