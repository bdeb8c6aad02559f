package core

import (
	"testing"

	"tenure/core/layout"
)

func TestFreeingLaterNeverPutsCollectionOff(t *testing.T) {
	const cycles = 30000
	s := newSide(t, 0)
	defer s.destroy()
	key := s.key("self")
	for range cycles {
		object := s.do(s.Object)
		s.must(func() Ref { return s.ObjectSet(object, key, object) })
		s.api(layout.OpValueFreeLater, uint64(object))
	}
	if values := s.s.Values(); values > cycles/3 {
		t.Errorf("%d of %d cycles are left", values, cycles)
	}
}
