package core

import (
	"bytes"
	"testing"

	"tenure/core/store"
)

func TestATextThatIsNoByteArrayNamesItsFirstWideCharacter(t *testing.T) {
	const want = "expected byte sequence but character 2 was '€' (U+0020AC)"
	for _, tier := range tiers {
		s := newSide(t, 0)
		s.firstTry = tier
		text := s.key("aé€Ā")
		result := s.do(func() (Ref, Outcome) { return s.BytesLength(text, new(uint64)) })
		if _, message := store.ErrorOf(s.val(result)); !bytes.HasSuffix(message, []byte(want)) {
			t.Errorf("from tier %d: got %s, want %s", tier, message, want)
		}
		s.destroy()
	}
}
