package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// Shared.HostValues, which leads from a host object to its value.

// hostKey may be the same for two pairs of object and type, so what it finds is checked.
func hostKey(object, typ mem.Addr) uint64 { return uint64(object) ^ uint64(typ)<<40 }

// HostOf gives the object and the type of a host value. The object is 0 once it has been let go.
func HostOf(v Val) (object, typ mem.Addr) {
	body := &v.Object().Body
	return mem.Addr(body[layout.BodyHost]), mem.Addr(body[layout.BodyType])
}

//translate:outline
func (s *Store) forgetHostValue(v Val) {
	object, typ := HostOf(v)
	if pair := s.HostValues.Find(hostKey(object, typ)); pair != nil && Val(pair.Value) == v {
		s.HostValues.Remove(pair.Key, pair.Value)
	}
	v.Object().Body[layout.BodyHost] = 0
}
