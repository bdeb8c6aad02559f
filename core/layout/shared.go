package layout

import "tenure/core/mem"

// Shared is the state of a heap that both languages use. A tn_heap starts with it.
type Shared struct {
	Fast        uint64 // the thread that may use the unchecked hit paths, or 0. Only C uses it.
	Slots       mem.Addr
	SlotBytes   uint32 // the extent of the slots that exist; offset 0 is never used
	FreeSlot    uint32
	Salt        uint32
	References  uint32 // slots in use
	Capacity    uint32 // slots that exist and are not retired
	Depth       uint32 // running callbacks
	MaxDepth    uint32
	Locks       uint32 // the depth of tn_gc_lock
	Unprotected uint32 // running calls of tn_call_unprotected; with fibers they need not nest
	Timeout     uint32 // Timeout* bits, atomic
	Finalizers  uint32 // objects with a finalizer of their own
	Deadline    uint64 // with TimeoutArmed
	Born        uint64 // cells, ever
	Died        uint64
	Realm       Val
	RecentKeys  mem.Addr // RecentKeyCount keys or zeros, by RecentKeyIndex; 0 until there is a key
	Dying       Val      // cells whose count is zero and whose contents are still to be released
	Waiting     Val      // cells whose count is zero and whose finalizer is due
	Hooks       mem.Addr // attachments whose callback is due, oldest first: a referrer dies before its referent
	LastHook    mem.Addr // the last of them, if there are any
	Queued      uint32   // nonzero while the core has tasks to hand out
	GoDepth     uint32   // operations of this heap that are on the Go stack
	Draining    uint8    // the host side is running tasks
	Finalizing  uint8    // and that task is a finalizer
	Deferring   uint8    // those tasks belong to a step, so what they free is left to later steps
	Destroying  uint8    // Destroy*
	Owed        uint8    // Owed*: an automatic step fell due while it could not be taken
	Checked     uint8
	Hits        uint8 // hit paths are on, checked or not
	StackDepth  uint8
	Extended    uint8 // this drain has had its allowance raised
	Allowance   int64 // tasks that may still run before the core looks for a runaway
	Arena       Arena
	Sets        [SetCount]mem.Addr
	Seeds       [SetCount]mem.Addr // the lists that the round in progress took from Sets
	Base        Frame              // owns what is made outside every call

	Site        uint32 // checked mode: the place of the running call
	Mark        uint32
	History     mem.Addr // HistoryLength Releases, in a ring
	HistoryNext uint64

	FatalHandler mem.Addr
	FatalData    mem.Addr

	TaskNext  uint32
	TaskCount uint32
	Tasks     [TaskBatch]Task
	Inbox     Inbox
}

// Shared.Destroying.
const (
	DestroyBegun = 1
	DestroyDone  = 2
)

// Shared.Owed: why an automatic step was put off.
const (
	OwedByLock    = 1 << 0
	OwedByRelease = 1 << 1
)

// Shared.Timeout.
const (
	TimeoutStruck = 1 << 0
	TimeoutArmed  = 1 << 1 // a deadline is set, so calls must read the clock
)

// Inbox is what other threads write to. All but Types and TypeBytes is guarded by the host side's
// inbox lock; those two only grow, and are read atomically.
type Inbox struct {
	Types     mem.Addr // an array of Type
	TypeBytes uint64
	Buckets   mem.Addr // a linear hash table of records, by the address of their object
	Mask      uint64   // a hash selects a bucket by this mask, or by half of it if that is past Size
	Size      uint64
	Newest    Val
	Records   uint64
	Arena     Arena
}

// HashMultiplier scatters the high bits of an object's address. The low bits are kept in order, so
// that objects that were allocated together share cache lines of the table.
const (
	HashMultiplier = 0x9e3779b1
	HashLowBits    = 12
)

// Type is a registered type of host object.
type Type struct {
	Behaviours Behaviours
}

// Hit paths find a short key by its text in a small table of those that the core has looked up lately. The
// hash is cheap and has no seed: a collision costs only a call into the core.
const (
	RecentKeyCount  = 512
	RecentKeyLength = 64
)

// RecentKeyIndex is the place of a text among the recent keys.
func RecentKeyIndex(text []byte) uint32 {
	var hash uint32
	for _, b := range text {
		hash = hash*9 + uint32(b)
	}
	return hash * HashMultiplier >> 16 % RecentKeyCount
}
