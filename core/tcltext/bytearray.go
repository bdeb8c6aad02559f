package tcltext

// BytesToTextSize returns how many bytes [BytesToText] writes.
func BytesToTextSize(b []byte) int {
	size := len(b)
	for _, c := range b {
		size += int(c >> 7)
	}
	return size
}

// BytesToText writes the text of a byte array, in which each byte is the
// character from U+0000 to U+00FF. dst must not overlap b.
func BytesToText(dst, b []byte) {
	for _, c := range b {
		if c < 0x80 {
			dst[0], dst = c, dst[1:]
		} else {
			dst[0], dst[1], dst = 0xc0|c>>6, 0x80|c&0x3f, dst[2:]
		}
	}
}

// TextToBytes writes one byte for each character of s, so [CharCount] is the
// size. An invalid byte stands for itself. It stops at a character above U+00FF,
// and returns the rest of s from there, and how many it has written.
func TextToBytes(dst, s []byte) (rest []byte, n int) {
	for ; len(s) > 0; n++ {
		char, size := Decode(s)
		if char > 0xff {
			break
		}
		dst[n], s = byte(char), s[size:]
	}
	return s, n
}
