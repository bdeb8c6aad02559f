package core

import (
	"testing"

	"tenure/core/layout"
)

func TestFreeingLaterNeverPutsCollectionOff(t *testing.T) {
	const cycles = 30000
	for _, tier := range tiers {
		s := newSide(t, 0)
		s.firstTry = tier
		key := s.key("self")
		for range cycles {
			object := s.do(s.Object)
			s.must(func() (Ref, Outcome) { return s.ObjectSet(object, key, object) })
			s.api(layout.OpValueFreeLater, uint64(object))
		}
		if values := s.s.Values(); values > cycles/3 {
			t.Errorf("from tier %d, %d of %d cycles are left", tier, values, cycles)
		}
		s.destroy()
	}
}
