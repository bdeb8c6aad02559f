package core

import (
	"testing"

	"tenure/core/layout"
)

func (s *side) requireMisuse(r Ref, kind int) {
	s.t.Helper()
	s.reports = nil
	if s.free(r); len(s.reports) != 1 || s.reports[0].Kind != kind {
		s.t.Fatalf("freeing %#x gave %d reports, not one of kind %d", r, len(s.reports), kind)
	}
	s.verify()
}

func TestAStaleReferenceIsRecognisedAfterAllGenerationsOfItsSlot(t *testing.T) {
	s := newSide(t, 0)
	defer s.destroy()
	first := s.do(s.Object)
	s.free(first)
	s.s.Slot(first.Offset()).Gen = first.Gen() - 3 // as after four billion uses
	for range 6 {
		r := s.do(s.Object)
		if r == first {
			t.Fatal("a reference was given out twice")
		}
		s.requireMisuse(first, layout.ReportFreed)
		s.free(r)
	}
	if state := s.s.Slot(first.Offset()).State; state != layout.SlotRetired {
		t.Errorf("the slot's state is %d, not retired", state)
	}
}

func TestAStaleReferenceIsRecognisedAfterItsSlotWasTrimmed(t *testing.T) {
	s := newSide(t, 0)
	defer s.destroy()
	fill := func() (refs []Ref) {
		for range 10000 {
			refs = append(refs, Ref(s.api(layout.OpHeapRealm)))
		}
		return refs
	}
	refs := fill()
	before := s.s.SlotBytes
	s.free(refs...)
	if s.api(layout.OpGcCollect); s.s.SlotBytes > before/4 {
		t.Fatalf("%d of %d bytes of slots were kept", s.s.SlotBytes, before)
	}
	s.requireMisuse(refs[9000], layout.ReportFreed)
	fill()
	s.requireMisuse(refs[9000], layout.ReportFreed)
}

func TestAReferenceOfAnotherHeapIsForeign(t *testing.T) {
	a, b := newSide(t, 0), newSide(t, 0)
	defer a.destroy()
	defer b.destroy()
	mine, theirs := a.do(a.Object), b.do(b.Object)
	if mine.Offset() != theirs.Offset() {
		t.Fatal("the two should have the same slot")
	}
	a.requireMisuse(theirs, layout.ReportForeign)
}

func TestCheckedModeTracksAResultThatItsHandlerDidNotMake(t *testing.T) {
	for _, tier := range tiers {
		s := newSide(t, layout.OptionCheck)
		s.firstTry = tier
		result := s.call(s.newFunction(func(layout.CallInfo, []Ref) Ref { return 0 }), 0)
		s.free(result)
		s.requireMisuse(result, layout.ReportFreed)
		s.destroy()
	}
}
