package core

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"

	"tenure/core/layout"
	"tenure/core/mem"
)

// sharedObject is a host object that several threads rewire.
type sharedObject struct {
	word   atomic.Uint32 // the count, under the collector's flag
	lock   sync.Mutex
	next   uint64 // the address of another, counted
	broken atomic.Bool
}

const gcFlag = 1 << 31

type sharedWorld struct {
	*side
	objects []sharedObject
	made    atomic.Uint64
	alive   atomic.Int64
	typ     mem.Addr
}

func (w *sharedWorld) at(addr uint64) *sharedObject { return &w.objects[addr/16-1] }

func (w *sharedWorld) add(addr uint64, delta int32) {
	for o := w.at(addr); ; {
		seen := o.word.Load()
		if next := seen&^gcFlag + uint32(delta); o.word.CompareAndSwap(seen, next) {
			if next == 0 {
				w.alive.Add(-1)
			}
			return
		}
	}
}

// swap gives an object a reference, and returns the one that it had.
func (w *sharedWorld) swap(addr, next uint64) (old uint64) {
	o := w.at(addr)
	o.lock.Lock()
	defer o.lock.Unlock()
	old, o.next = o.next, next
	return old
}

func (w *sharedWorld) release(addr uint64) {
	if addr != 0 {
		w.add(addr, -1)
	}
}

func newSharedWorld(t tb, objects int) *sharedWorld {
	w := &sharedWorld{side: newSide(t, 0), objects: make([]sharedObject, objects)}
	w.firstTry = layout.TierGeneral // a tier is the whole heap's, and other threads would read it
	w.typ = mem.Addr(w.api(layout.OpTypeRegister, uint64(put(w.side, layout.Behaviours{
		Size: mem.SizeOf[layout.Behaviours](), Name: w.text("shared"), Flags: layout.TypeGc,
		AddRef:      w.callback(hook(func(addr uint64) { w.add(addr, 1) })),
		Release:     w.callback(hook(w.release)),
		GetRefCount: w.callback(reader(func(addr uint64) uint64 { return uint64(w.at(addr).word.Load() &^ gcFlag) })),
		SetGcFlag:   w.callback(hook(func(addr uint64) { w.at(addr).word.Or(gcFlag) })),
		GetGcFlag:   w.callback(reader(func(addr uint64) uint64 { return uint64(w.at(addr).word.Load() & gcFlag) })),
		EnumRefs: w.callback(hook(func(addr uint64) {
			o := w.at(addr)
			o.lock.Lock()
			defer o.lock.Unlock()
			w.visit(layout.HostEdge(mem.Addr(o.next)))
		})),
		ReleaseRefs: w.callback(hook(func(addr uint64) {
			w.at(addr).broken.Store(true)
			w.release(w.swap(addr, 0))
		})),
	}))))
	return w
}

func (w *sharedWorld) make() uint64 {
	addr := 16 * w.made.Add(1)
	w.at(addr).word.Store(2)
	w.alive.Add(1)
	w.Notify(w.typ, mem.Addr(addr), 0)
	return addr
}

// rewire makes, links, walks and drops objects, and returns how many that it held were broken.
func (w *sharedWorld) rewire(seed uint64, turns int) (broken int) {
	random := rand.New(rand.NewPCG(seed, 0))
	held := [4]uint64{w.make(), w.make(), w.make(), w.make()}
	for range turns {
		a, b := &held[random.IntN(len(held))], held[random.IntN(len(held))]
		var got uint64
		switch random.IntN(4) {
		case 0:
			got = w.make()
		case 1:
			got = w.swap(b, 0) // a move, which no count shows
		case 2:
			w.add(b, 1)
			w.release(w.swap(*a, b))
		default:
			o := w.at(b)
			o.lock.Lock()
			if got = o.next; got != 0 {
				w.add(got, 1)
			}
			o.lock.Unlock()
		}
		if got != 0 {
			w.release(*a)
			*a = got
		}
		if w.at(*a).broken.Load() {
			broken++
		}
	}
	for _, addr := range held {
		w.release(addr)
	}
	return broken
}

func TestThreadsRewireNotifyAndFreeWhileAnotherCollects(t *testing.T) {
	const threads, turns = 3, 20000
	w := newSharedWorld(t, threads*(turns+4))
	var running, broken atomic.Int64
	running.Store(threads)
	for seed := range uint64(threads) {
		value := w.do(w.Object)
		go func() {
			defer running.Add(-1)
			broken.Add(int64(w.rewire(seed, turns)))
			w.Post(value)
		}()
	}
	for running.Load() > 0 {
		w.api(layout.OpGcStep, 20)
	}
	w.api(layout.OpGcCollect)
	w.verify()
	if broken.Load() != 0 || w.alive.Load() != 0 || w.s.Values() != 1 {
		t.Errorf("%d reachable objects were broken; %d objects and %d values are left", broken.Load(), w.alive.Load(), w.s.Values()-1)
	}
	w.destroy()
	w.requireNoReports()
}
