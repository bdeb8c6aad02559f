package tcltext

import "bytes"

var (
	plainNUL    = []byte{0}
	modifiedNUL = []byte{0xC0, 0x80}
)

// ToModifiedUTF8Size returns how many bytes [ToModifiedUTF8] appends.
func ToModifiedUTF8Size(s []byte) int { return len(s) + bytes.Count(s, plainNUL) }

// ToModifiedUTF8 appends s to dst with each NUL as C0 80, so that the result is
// a C string. Every other byte is kept. dst must not overlap s.
func ToModifiedUTF8(dst, s []byte) []byte { return appendReplaced(dst, s, plainNUL, modifiedNUL) }

// FromModifiedUTF8Size returns how many bytes [FromModifiedUTF8] appends.
func FromModifiedUTF8Size(s []byte) int { return len(s) - bytes.Count(s, modifiedNUL) }

// FromModifiedUTF8 appends s to dst with each C0 80 as NUL. Every other byte is
// kept. dst may be s[:0].
func FromModifiedUTF8(dst, s []byte) []byte { return appendReplaced(dst, s, modifiedNUL, plainNUL) }

func appendReplaced(dst, s, from, to []byte) []byte {
	for {
		before, after, found := bytes.Cut(s, from)
		if dst = append(dst, before...); !found {
			return dst
		}
		dst, s = append(dst, to...), after
	}
}
