package tcltext

import "encoding/binary"

// highBits tests eight bytes at once for any that is not ASCII.
const highBits = 0x8080808080808080

// MaxCharSize is the most bytes of one character.
const MaxCharSize = 4

// IsASCII tells whether every byte of s is.
func IsASCII(s []byte) bool {
	for ; len(s) >= 8; s = s[8:] {
		if binary.LittleEndian.Uint64(s)&highBits != 0 {
			return false
		}
	}
	var all byte
	for _, c := range s {
		all |= c
	}
	return all < 0x80
}

// Decode gives the first character of a text that is not empty, and its size. It agrees with package utf8,
// which a hit path cannot call, except that an invalid byte stands for itself.
func Decode(s []byte) (char uint32, size int) {
	char, size = uint32(s[0]), 2
	least := uint32(0x80)
	switch {
	case char < 0xc0 || char >= 0xf8:
		return char, 1
	case char >= 0xf0:
		size, least = 4, 0x10000
	case char >= 0xe0:
		size, least = 3, 0x800
	}
	char &= 0x7f >> uint(size)
	for i := 1; i < size; i++ {
		if i >= len(s) || s[i]&0xc0 != 0x80 {
			return uint32(s[0]), 1
		}
		char = char<<6 | uint32(s[i]&0x3f)
	}
	if char < least || char > 0x10ffff || char-0xd800 < 0x800 {
		return uint32(s[0]), 1
	}
	return char, size
}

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

//translate:outline
func skipChars(s []byte, limit int) (offset, count int) {
	for offset < len(s) && count < limit {
		switch rest := s[offset:]; {
		case rest[0] >= 0x80:
			_, size := Decode(rest)
			offset, count = offset+size, count+1
		case len(rest) >= 8 && limit-count >= 8 && binary.LittleEndian.Uint64(rest)&highBits == 0:
			offset, count = offset+8, count+8
		default:
			offset, count = offset+1, count+1
		}
	}
	return offset, count
}
