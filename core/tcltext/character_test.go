package tcltext

import (
	"bytes"
	"errors"
	"testing"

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

func TestModifiedUTF8SpellsNULAsTwoBytes(t *testing.T) {
	const plain, modified = "\x00a\xc0\x00😀\x80", "\xc0\x80a\xc0\xc0\x80😀\x80"
	if got := ToModifiedUTF8([]byte("<"), []byte(plain)); string(got) != "<"+modified {
		t.Errorf("to: got %q", got)
	}
	if got := FromModifiedUTF8([]byte("<"), []byte(modified)); string(got) != "<"+plain {
		t.Errorf("from: got %q", got)
	}
}

func TestModifiedUTF8ReadsBackAtItsStatedSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := []byte(textOf("a", "\x00", "À", "😀", "\x80").Draw(t, "text"))
		modified := ToModifiedUTF8(nil, s)
		if bytes.IndexByte(modified, 0) >= 0 || len(modified) != ToModifiedUTF8Size(s) || FromModifiedUTF8Size(modified) != len(s) {
			t.Fatalf("%q became %q", s, modified)
		}
		if got := FromModifiedUTF8(modified[:0], modified); !bytes.Equal(got, s) {
			t.Fatalf("%q read back as %q", s, got)
		}
	})
}

func TestEveryByteArrayReadsBackAtItsStatedSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := rapid.SliceOf(rapid.Byte()).Draw(t, "bytes")
		text := BytesToText(nil, b)
		got, err := TextToBytes(nil, text)
		if err != nil || !bytes.Equal(got, b) || len(text) != BytesToTextSize(b) || CharCount(text) != len(b) {
			t.Fatalf("%q became %q, which reads as %q, %v", b, text, got, err)
		}
	})
}

func TestBytesAreTheFirst256Characters(t *testing.T) {
	if got := BytesToText(nil, []byte("\x00a\x80\xff")); string(got) != "\x00a\u0080ÿ" {
		t.Errorf("got %q", got)
	}
	if got, err := TextToBytes(nil, []byte("é\xfe")); string(got) != "\xe9\xfe" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestTextToBytesNamesTheFirstWideCharacter(t *testing.T) {
	got, err := TextToBytes([]byte("<"), []byte("aé€Ā"))
	if _, ok := errors.AsType[*NotByteError](err); !ok || string(got) != "<" {
		t.Fatalf("got %q, %v", got, err)
	}
	if want := "expected byte sequence but character 2 was '€' (U+0020AC)"; err.Error() != want {
		t.Errorf("got %s, want %s", err, want)
	}
}
