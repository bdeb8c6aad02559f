package host

import (
	"sync/atomic"

	"tenure/core/layout"
	"tenure/core/mem"
)

// MaxTypes is how many types a heap can have. They are one array that never moves, so any thread can
// check a tn_type pointer by its range.
const MaxTypes = 8192

var typeSize = mem.SizeOf[layout.Type]()

// AddType registers a type, and returns 0 if there is no room.
func (r *Registry) AddType(name string, behaviours layout.Behaviours) mem.Addr {
	if r.Types == 0 {
		r.Types = mem.Map(MaxTypes * typeSize)
	}
	if r.Types == 0 || len(r.names) == MaxTypes {
		return 0
	}
	typ := r.Types + mem.Addr(r.TypeBytes)
	mem.At[layout.Type](typ).Behaviours = behaviours
	r.namesLock.Lock()
	if r.byName == nil {
		r.byName = map[string]mem.Addr{}
	}
	r.names, r.byName[name] = append(r.names, name), typ
	r.namesLock.Unlock()
	atomic.AddUint64(&r.TypeBytes, typeSize)
	return typ
}

// FindType gives the type of a name, or 0.
func (r *Registry) FindType(name string) mem.Addr { return r.byName[name] }

// IsType tells whether an address is that of a registered type. Any thread.
func (r *Registry) IsType(typ mem.Addr) bool {
	bytes := atomic.LoadUint64(&r.TypeBytes)
	return bytes != 0 && uint64(typ-r.Types) < bytes && uint64(typ-r.Types)%typeSize == 0
}

// TypeName is the name of a type. Any thread.
func (r *Registry) TypeName(typ mem.Addr) string {
	r.namesLock.Lock()
	defer r.namesLock.Unlock()
	return r.names[uint64(typ-r.Types)/typeSize]
}

// BehavioursOf gives the behaviours of a record's type.
func BehavioursOf(record layout.Val) *layout.Behaviours {
	return &mem.At[layout.Type](record.Record().Type).Behaviours
}
