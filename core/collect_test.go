package core

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"tenure/core/collect"
	"tenure/core/layout"
	"tenure/core/store"
)

func (m *model) pick(t *rapid.T) link {
	if len(m.held) == 0 {
		m.makeNode(t)
	}
	return m.held[rapid.IntRange(0, len(m.held)-1).Draw(t, "held")]
}

// take removes a link from those that the test holds.
func (m *model) take(t *rapid.T) link {
	l := m.pick(t)
	i := slices.Index(m.held, l)
	m.held = slices.Delete(m.held, i, i+1)
	return l
}

func (m *model) makeNode(t *rapid.T) {
	n := &node{id: len(m.nodes), kind: nodeKind(rapid.IntRange(0, int(nodeKinds)-1).Draw(t, "kind")),
		large: rapid.IntRange(0, 7).Draw(t, "large") == 7, live: true, wasLive: true}
	if m.nodes = append(m.nodes, n); n.kind == hostNode {
		n.count = 2
		m.held = append(m.held, link{to: n})
		m.Track(m.typ, address(n), 0)
		return
	}
	code := uint32(layout.OpObject)
	if n.kind == arrayNode {
		code = layout.OpArray
	}
	r := Ref(m.api(code))
	n.cell = m.s.Resolve(r)
	m.byCell[n.cell] = n
	m.fill(t, n, r)
	m.held = append(m.held, link{n, r})
	if n.finalizable = rapid.IntRange(0, 3).Draw(t, "finalizable") == 3; n.finalizable {
		n.rescues = rapid.Bool().Draw(t, "rescues")
		m.must(func() Ref { return m.ObjectSetFinalizer(r, m.finalizer) })
	}
}

func (m *model) fill(t *rapid.T, n *node, r Ref) {
	length := fields
	if n.large {
		length = padding
	}
	switch n.kind {
	case plainNode:
		for len(m.padKeys) < length-fields {
			m.padKeys = append(m.padKeys, m.key(fmt.Sprint("pad", len(m.padKeys))))
		}
		for _, key := range m.padKeys[:length-fields] {
			m.must(func() Ref { return m.ObjectSet(r, key, 0) })
		}
	case arrayNode:
		m.must(func() Ref { return m.ArraySet(r, uint64(length-1), 0) })
	case listNode:
		list := m.do(func() Ref { return m.List(make([]Ref, length)) })
		m.must(func() Ref { return m.ObjectSet(r, m.keys[0], list) })
		m.free(list)
	case nativeNode:
		if i := slices.IndexFunc(m.held, func(l link) bool { return l.to.kind == nativeNode }); i >= 0 && rapid.Bool().Draw(t, "shares") {
			n.shares = m.held[i].to.data()
		}
		n.data().owners++
		m.must(func() Ref { return m.ObjectSetNative(r, m.info, address(n.data())) })
	}
}

// setLink stores a new reference to `to`, which may be none, in a field.
func (m *model) setLink(from link, field int, to link) {
	n := from.to.data()
	if n.kind >= nativeNode {
		to = m.clone(to)
		to, n.links[field] = n.links[field], to
		m.observe()
		m.drop(to)
		return
	}
	value := m.value(to)
	defer m.free(value)
	// The old target is held until the model and the heap agree again.
	old := m.getLink(from, field)
	m.held = append(m.held, old)
	switch n.kind {
	case plainNode:
		if to.to == nil {
			m.must(func() Ref { return m.ObjectDelete(from.ref, m.keys[field]) })
		} else {
			m.must(func() Ref { return m.ObjectSet(from.ref, m.keys[field], value) })
		}
	case arrayNode:
		m.must(func() Ref {
			return m.ArraySet(from.ref, uint64(itemIndex(len(store.ArrayItems(n.cell)), field)), value)
		})
	case listNode:
		list := m.do(func() Ref { return m.ObjectGet(from.ref, m.keys[0]) })
		index := itemIndex(len(store.Spans(m.s.Resolve(list))[1]), field)
		m.must(func() Ref { return m.ListReplace(&list, uint64(index), 1, []Ref{value}) })
		m.must(func() Ref { return m.ObjectSet(from.ref, m.keys[0], list) })
		m.free(list)
	}
	n.links[field] = link{to: to.to}
	m.held = slices.DeleteFunc(m.held, func(l link) bool { return l == old })
	m.observe()
	m.drop(old)
}

func (m *model) getLink(from link, field int) link {
	n := from.to.data()
	if n.kind >= nativeNode || n.links[field].to == nil {
		return m.clone(n.links[field])
	}
	return link{n.links[field].to, m.do(func() Ref { return m.s.Share(m.stored(n)[field]) })}
}

func (m *model) keep(l link) {
	if l.to != nil {
		m.held = append(m.held, l)
		m.observe()
	}
}

// work runs the collector for some units of work, in a round that it starts if there is none.
func (m *model) work(units int, full bool) {
	m.perform(layout.StepPace, func(h *Heap, _ *layout.Op) {
		if !h.gc.Busy() {
			h.gc.Start(full)
		}
		t := &stint{work: units}
		h.then(func() bool { return h.drive(t) })
	})
}

func (m *model) upgrade(t *rapid.T) {
	if len(m.weaks) == 0 {
		t.Skip()
	}
	w := rapid.SampledFrom(m.weaks).Draw(t, "weak")
	r := Ref(m.api(layout.OpWeakGet, uint64(w.ref)))
	switch v := m.s.Resolve(r); {
	case v == w.to.cell:
		m.keep(link{w.to, r})
	case v != layout.Undefined || !w.dead:
		t.Fatalf("the weak reference to node %d, which has never died, gave %#x", w.to.id, v)
	default:
		m.free(r)
	}
}

// move swaps a link that the test holds with one in a host's struct, and tells no one.
func (m *model) move(t *rapid.T) {
	var structs []*node
	for _, n := range m.nodes {
		if n.kind >= nativeNode && m.reachable()[n] {
			structs = append(structs, n.data())
		}
	}
	if len(structs) == 0 {
		t.Skip()
	}
	place := &rapid.SampledFrom(structs).Draw(t, "struct").links[rapid.IntRange(0, fields-1).Draw(t, "field")]
	var in link
	if rapid.Bool().Draw(t, "in") {
		in = m.take(t)
	}
	out := *place
	*place = in
	m.keep(out)
	m.observe()
}

// shuffle makes a large object's table close its gaps, so that its entries change places.
func (m *model) shuffle(t *rapid.T) {
	l := m.pick(t)
	if l.to.kind != plainNode || !l.to.large {
		t.Skip()
	}
	for _, key := range m.padKeys {
		m.must(func() Ref { return m.ObjectDelete(l.ref, key) })
		m.must(func() Ref { return m.ObjectSet(l.ref, key, 0) })
	}
}

func (m *model) actions(stopped map[collect.Phase]bool) map[string]func(*rapid.T) {
	field := func(t *rapid.T) int { return rapid.IntRange(0, fields-1).Draw(t, "field") }
	connect := func(t *rapid.T) { m.setLink(m.pick(t), field(t), m.pick(t)) }
	drop := func(t *rapid.T) {
		l := m.take(t)
		m.observe()
		if l.ref != 0 && rapid.IntRange(0, 3).Draw(t, "later") == 3 {
			m.api(layout.OpValueFreeLater, uint64(l.ref))
		} else {
			m.drop(l)
		}
	}
	work := func(t *rapid.T) { m.work(rapid.IntRange(1, 12).Draw(t, "units"), rapid.Bool().Draw(t, "full")) }
	return map[string]func(*rapid.T){
		"make": m.makeNode, "make more": m.makeNode, "link": connect, "link more": connect, "link again": connect,
		"drop": drop, "drop more": drop, "work": work, "work more": work,
		"upgrade": m.upgrade, "move": m.move, "shuffle": m.shuffle,
		"unlink": func(t *rapid.T) { m.setLink(m.pick(t), field(t), link{}) },
		"follow": func(t *rapid.T) { m.keep(m.getLink(m.pick(t), field(t))) },
		"weaken": func(t *rapid.T) {
			if l := m.pick(t); l.to.kind != hostNode {
				m.weaks = append(m.weaks, &weakLink{link: link{l.to, Ref(m.api(layout.OpWeak, uint64(l.ref)))}})
			}
		},
		"stop in a phase": func(t *rapid.T) {
			phase := collect.Phase(rapid.IntRange(int(collect.SeedHosts), int(collect.Ending)).Draw(t, "phase"))
			for m.work(1, true); m.gc.Phase() != phase && m.gc.Busy(); {
				m.work(1, true)
			}
		},
		"collect": func(t *rapid.T) {
			if rapid.IntRange(0, 3).Draw(t, "really") == 3 {
				m.api(layout.OpGcCollect)
				m.requireCollected()
			}
		},
		"": func(*rapid.T) {
			stopped[m.gc.Phase()] = true
			m.requireNoReports()
			m.requireWhole(m.reachable())
			m.verify()
		},
	}
}

func (m *model) finish() {
	for first := true; first || len(m.held) > 0; first = false {
		held := m.held
		m.held = nil
		m.observe()
		for _, l := range held {
			m.drop(l)
		}
		m.api(layout.OpGcCollect)
		m.requireCollected()
	}
	for _, w := range m.weaks {
		m.free(w.ref)
	}
	m.free(slices.Concat(m.keys[:], m.padKeys, []Ref{m.finalizer})...)
	if leaks := m.destroy(); leaks != 0 {
		m.t.Fatalf("%d references leaked", leaks)
	}
	m.requireNoReports()
}

func TestWhatIsReachableStaysWholeAndTheRestIsCollected(t *testing.T) {
	stopped := map[collect.Phase]bool{}
	rapid.Check(t, func(t *rapid.T) {
		m := newModel(t, rapid.SampledFrom([]uint32{0, 0, 0, layout.OptionCheck}).Draw(t, "flags"))
		m.api(layout.OpGcTune, layout.GcAutomatic, 0)
		// Without this, a small second pass is never interrupted. Moves rely on it, so they are left out.
		actions := m.actions(stopped)
		if rapid.Bool().Draw(t, "interrupt second passes") {
			m.gc.SecondPass = 0
			delete(actions, "move")
		}
		t.Repeat(actions)
		m.finish()
	})
	for phase := range collect.Ending + 1 {
		if !stopped[phase] && !testing.Short() && !t.Failed() {
			t.Errorf("the heap was never changed in phase %d", phase)
		}
	}
}
