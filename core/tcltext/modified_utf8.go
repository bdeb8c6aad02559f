package tcltext

// ToModifiedUTF8Size returns how many bytes [ToModifiedUTF8] writes.
func ToModifiedUTF8Size(s []byte) int {
	size := len(s)
	for _, c := range s {
		if c == 0 {
			size++
		}
	}
	return size
}

// ToModifiedUTF8 writes s with each NUL as C0 80, so that the result is a C
// string. Every other byte is kept. dst must not overlap s.
func ToModifiedUTF8(dst, s []byte) {
	for _, c := range s {
		if c == 0 {
			dst[0], c, dst = 0xc0, 0x80, dst[1:]
		}
		dst[0], dst = c, dst[1:]
	}
}

func startsWithNUL(modified []byte) bool {
	return modified[0] == 0xc0 && len(modified) > 1 && modified[1] == 0x80
}

// FromModifiedUTF8Size returns how many bytes [FromModifiedUTF8] writes.
func FromModifiedUTF8Size(s []byte) int {
	size := len(s)
	for ; len(s) > 0; s = s[1:] {
		if startsWithNUL(s) {
			size--
		}
	}
	return size
}

// FromModifiedUTF8 writes s with each C0 80 as NUL. Every other byte is kept.
// dst may be s.
func FromModifiedUTF8(dst, s []byte) {
	for ; len(s) > 0; dst = dst[1:] {
		if startsWithNUL(s) {
			dst[0], s = 0, s[2:]
		} else {
			dst[0], s = s[0], s[1:]
		}
	}
}
