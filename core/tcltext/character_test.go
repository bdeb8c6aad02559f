package tcltext

import (
	"bytes"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestCharactersAreCodePointsOrInvalidBytes(t *testing.T) {
	texts := textOf("a", "abcdefg", "\x00", "é", "€", "😀", "\xff", "\x80", "\xe2\x82", "\xed\xa0\xbd", "\ufffd")
	rapid.Check(t, func(t *rapid.T) {
		text := texts.Draw(t, "text")
		s, count := []byte(text), 0
		for want := range text {
			if got := CharOffset(s, count); got != want {
				t.Fatalf("character %d is at %d, want %d", count, got, want)
			}
			count++
		}
		if got := CharCount(s); got != count {
			t.Fatalf("counted %d, want %d", got, count)
		}
		if CharOffset(s, -1) != 0 || CharOffset(s, count) != len(s) || CharOffset(s, count+9) != len(s) {
			t.Fatal("an index outside the text is not clamped")
		}
	})
}

func TestDecodeAgreesWithTheStandardLibrary(t *testing.T) {
	for firstTwo := range 1 << 16 {
		for _, tail := range []string{"", "\x80", "\x7f\x80", "\x80\x80", "\xbf\xbf", "\xbf\xc0"} {
			s := append([]byte{byte(firstTwo >> 8), byte(firstTwo)}, tail...)
			want, wantSize := utf8.DecodeRune(s)
			if wantSize == 1 {
				want = rune(s[0])
			}
			if got, size := Decode(s); rune(got) != want || size != wantSize {
				t.Fatalf("%q: got %U of %d bytes, want %U of %d", s, got, size, want, wantSize)
			}
		}
	}
}

func TestOneHighByteAnywhereIsNotASCII(t *testing.T) {
	for length := range 26 {
		for high := range length + 1 {
			s := bytes.Repeat([]byte{0x7f}, length+1)
			if s[high] = 0x80; IsASCII(s[:length]) != (high == length) {
				t.Errorf("%q is misjudged", s[:length])
			}
		}
	}
}

// written gives what a function writes in a buffer of exactly its stated size. A byte that it leaves out stays '?'.
func written(write func(dst, s []byte), size func([]byte) int, s []byte) []byte {
	dst := bytes.Repeat([]byte("?"), size(s))
	write(dst, s)
	return dst
}

func TestModifiedUTF8SpellsNULAsTwoBytes(t *testing.T) {
	const plain, modified = "\x00a\xc0\x00😀\x80", "\xc0\x80a\xc0\xc0\x80😀\x80"
	if got := written(ToModifiedUTF8, ToModifiedUTF8Size, []byte(plain)); string(got) != modified {
		t.Errorf("to: got %q", got)
	}
	if got := written(FromModifiedUTF8, FromModifiedUTF8Size, []byte(modified)); string(got) != plain {
		t.Errorf("from: got %q", got)
	}
}

func TestModifiedUTF8ReadsBackAtItsStatedSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := []byte(textOf("a", "\x00", "À", "😀", "\x80").Draw(t, "text"))
		modified := written(ToModifiedUTF8, ToModifiedUTF8Size, s)
		if bytes.IndexByte(modified, 0) >= 0 || FromModifiedUTF8Size(modified) != len(s) {
			t.Fatalf("%q became %q", s, modified)
		}
		if FromModifiedUTF8(modified, modified); !bytes.Equal(modified[:len(s)], s) {
			t.Fatalf("%q read back as %q", s, modified[:len(s)])
		}
	})
}

func TestEveryByteArrayReadsBackAtItsStatedSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := rapid.SliceOf(rapid.Byte()).Draw(t, "bytes")
		text, got := written(BytesToText, BytesToTextSize, b), make([]byte, len(b))
		if rest, n := TextToBytes(got, text); len(rest) != 0 || n != len(b) || !bytes.Equal(got, b) || CharCount(text) != len(b) {
			t.Fatalf("%q became %q, which reads as %q and %q", b, text, got[:n], rest)
		}
	})
}

func TestBytesAreTheFirst256Characters(t *testing.T) {
	if got := written(BytesToText, BytesToTextSize, []byte("\x00a\x80\xff")); string(got) != "\x00a\u0080ÿ" {
		t.Errorf("got %q", got)
	}
	got := make([]byte, 2)
	if rest, n := TextToBytes(got, []byte("é\xfe")); string(got[:n]) != "\xe9\xfe" || len(rest) != 0 {
		t.Errorf("got %q and %q", got[:n], rest)
	}
}

func TestTextToBytesStopsAtTheFirstWideCharacter(t *testing.T) {
	if rest, n := TextToBytes(make([]byte, 4), []byte("aé€Ā")); string(rest) != "€Ā" || n != 2 {
		t.Errorf("stopped at %q, after %d", rest, n)
	}
}
