package core

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
)

// block is one piece of scratch memory, all of whose bytes are its mark.
type block struct {
	memory     mem.Addr
	size       int
	mark       byte
	hasCleanup bool
	scope      *scope
}

// scope owns blocks: it is a scope of the API, or what a frame has outside them.
type scope struct {
	token  uint64
	blocks []*block // oldest first
}

// scratchModel is the scopes of all running frames, outermost first, beside the heap that must agree with them.
type scratchModel struct {
	*side
	random   *rand.Rand
	scopes   []*scope
	going    []*block // have lost their owner, newest first
	cleaned  []mem.Addr
	cleanup  mem.Addr
	function Ref
}

func (m *scratchModel) blocks() (all []*block) {
	for _, s := range m.scopes {
		all = append(all, s.blocks...)
	}
	return all
}

func (m *scratchModel) size() int {
	return []int{0, 1, 24, 25, 100, 1000, m.random.IntN(200), arena.MaxSmall + m.random.IntN(2)}[m.random.IntN(8)]
}

func (m *scratchModel) requireMark(b *block, size int, mark byte) {
	if b.memory == 0 || bytes.Count(mem.Slice[byte](b.memory, size), []byte{mark}) != size {
		m.t.Fatalf("the first %d bytes of the block %#x are not all %d", size, b.memory, mark)
	}
}

func (m *scratchModel) fill(b *block) {
	b.mark = byte(1 + m.random.IntN(255))
	copy(mem.Slice[byte](b.memory, b.size), bytes.Repeat([]byte{b.mark}, b.size))
}

func (m *scratchModel) allocate() {
	b := &block{size: m.size(), scope: m.scopes[len(m.scopes)-1]}
	if m.random.IntN(2) == 0 {
		b.memory = mem.Addr(m.api(layout.OpScratchAlloc, uint64(b.size)))
	} else {
		b.memory = mem.Addr(m.api(layout.OpScratchCalloc, 1, uint64(b.size)))
		m.requireMark(b, b.size, 0)
	}
	m.fill(b)
	b.scope.blocks = append(b.scope.blocks, b)
}

// change does something to any block, which an outer frame may own.
func (m *scratchModel) change(b *block) {
	switch m.random.IntN(4) {
	case 0:
		size := m.size()
		b.memory = mem.Addr(m.api(layout.OpScratchRealloc, uint64(b.memory), uint64(size)))
		m.requireMark(b, min(b.size, size), b.mark)
		b.size = size
		m.fill(b)
	case 1:
		b.scope.blocks = slices.DeleteFunc(b.scope.blocks, func(other *block) bool { return other == b })
		m.going = []*block{b}
		m.api(layout.OpScratchFree, uint64(b.memory))
	default:
		b.hasCleanup = m.random.IntN(4) != 0
		m.api(layout.OpScratchSetCleanup, uint64(b.memory), uint64(m.cleanup)*boolWord(b.hasCleanup))
	}
}

func (m *scratchModel) disown(scopes []*scope) {
	for _, s := range scopes {
		m.going, s.blocks = append(m.going, s.blocks...), nil
	}
	slices.Reverse(m.going)
}

func (m *scratchModel) dropScopes(from int) {
	m.disown(m.scopes[from:])
	m.scopes = m.scopes[:from]
}

// onCleanup may read every block of its scope, whether or not the cleanup of that has run.
func (m *scratchModel) onCleanup(memory uint64) {
	m.cleaned = append(m.cleaned, mem.Addr(memory))
	own := slices.IndexFunc(m.going, func(b *block) bool { return b.memory == mem.Addr(memory) })
	for _, b := range m.going {
		if own >= 0 && b.scope == m.going[own].scope {
			m.requireMark(b, b.size, b.mark)
		}
	}
}

func (m *scratchModel) requireAgreement() {
	var want []mem.Addr
	for _, b := range m.going {
		if b.hasCleanup {
			want = append(want, b.memory)
		}
	}
	if !slices.Equal(m.cleaned, want) {
		m.t.Fatalf("the cleanups of %x ran, want %x", m.cleaned, want)
	}
	m.going, m.cleaned = nil, nil
	var total uint64
	for _, b := range m.blocks() {
		m.requireMark(b, b.size, b.mark)
		total += arena.Rounded(uint64(b.size))
	}
	if count := m.s.Scratch.Index.Count; int(count) != len(m.blocks()) || m.s.ScratchBytes() != total {
		m.t.Fatalf("the heap has %d blocks of %d bytes, want %d of %d", count, m.s.ScratchBytes(), len(m.blocks()), total)
	}
	m.verify()
	m.requireNoReports()
}

// act is the life of one frame, whose own scope is the last.
func (m *scratchModel) act(turns int) {
	base := len(m.scopes)
	for range turns {
		switch choice, all := m.random.IntN(100), m.blocks(); {
		case choice == 0 && len(all) < 100:
			for range 150 { // more records than a page has, and more pairs than the smallest map
				m.allocate()
			}
		case choice < 3 && m.frames == 0:
			m.disown(m.scopes[:1])
			m.api(layout.OpGcCollect)
		case choice < 8 && m.frames < 3:
			m.free(m.call(m.function, 0))
		case choice < 18:
			m.scopes = append(m.scopes, &scope{token: m.api(layout.OpScopeOpen)})
		case choice < 26 && len(m.scopes) > base:
			i := base + m.random.IntN(len(m.scopes)-base)
			token := m.scopes[i].token
			m.dropScopes(i)
			m.api(layout.OpScopeClose, token)
		case choice < 65 && len(all) > 0:
			m.change(all[m.random.IntN(len(all))])
		default:
			m.allocate()
		}
		m.requireAgreement()
	}
}

func (m *scratchModel) onCall(layout.CallInfo, []Ref) Ref {
	base := len(m.scopes)
	m.scopes = append(m.scopes, &scope{})
	m.act(m.random.IntN(20))
	if m.dropScopes(base); m.random.IntN(4) == 0 {
		m.throw(Ref(layout.True))
	}
	return 0
}

func TestScratchLastsAsLongAsItsOwnerAndIsCleanedUpNewestFirst(t *testing.T) {
	seeds := uint64(36)
	if testing.Short() {
		seeds = 4
	}
	for seed := range seeds {
		m := &scratchModel{random: rand.New(rand.NewPCG(seed, 0)), scopes: []*scope{{}}}
		m.side = newSide(seeded{t, seed}, []uint32{0, 0, layout.OptionCheck, layout.OptionCheck | layout.OptionSlowPath}[seed%4])
		if m.firstTry = tiers[2-seed%3]; m.s.Hits == 0 {
			m.s.Guard()
		}
		m.cleanup, m.function = m.callback(hook(m.onCleanup)), m.newFunction(m.onCall)
		m.act(150)
		m.free(m.function)
		if len(m.scopes) > 1 {
			token := m.scopes[1].token
			m.dropScopes(1)
			m.api(layout.OpScopeClose, token)
			m.requireAgreement()
		}
		m.disown(m.scopes)
		m.api(layout.OpGcCollect)
		if m.requireAgreement(); m.s.Scratch.Bytes > mem.OSPage {
			t.Errorf("seed %d: a collection has kept %d bytes of records for no block", seed, m.s.Scratch.Bytes)
		}
		m.destroy()
	}
}
