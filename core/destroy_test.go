package core

import (
	"slices"
	"testing"

	"tenure/core/layout"
	"tenure/core/mem"
)

func TestDestructionFreesTheDataOfAFinalizerThatOnlyItsObjectHolds(t *testing.T) {
	s := newSide(t, 0)
	var freed []uint64
	info := put(s, layout.NativeInfo{Size: mem.SizeOf[layout.NativeInfo](),
		Free: s.callback(hook(func(data uint64) { freed = append(freed, data) }))})
	realm, key, object := s.do(s.HeapRealm), s.key("kept"), s.do(s.Object)
	finalizer := s.newFunction(func(layout.CallInfo, []Ref) Ref { return 0 })
	s.must(func() (Ref, Outcome) { return s.ObjectSetNative(object, info, 1) })
	s.must(func() (Ref, Outcome) { return s.ObjectSetNative(finalizer, info, 2) })
	s.must(func() (Ref, Outcome) { return s.ObjectSetFinalizer(object, finalizer) })
	s.must(func() (Ref, Outcome) { return s.ObjectSet(realm, key, object) })
	s.free(realm, key, object, finalizer)
	if leaks := s.destroy(); leaks != 0 || !slices.Equal(freed, []uint64{1, 2}) {
		t.Errorf("%d leaks, and the hooks ran for %v", leaks, freed)
	}
	s.requireNoReports()
}
