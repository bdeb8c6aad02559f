package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// hostKey may be the same for two pairs of object and type, so what it finds is checked.
func hostKey(object, typ mem.Addr) uint64 { return uint64(object) ^ uint64(typ)<<40 }

// HostValue gives the owned value of a host object. If it is new, the caller must add the reference
// that the value will release.
func (s *Store) HostValue(typ, object mem.Addr) (v Val, isNew bool) {
	key := hostKey(object, typ)
	pair := s.HostValues.Find(key)
	if pair != nil {
		if known, knownType := HostOf(Val(pair.Value)); known == object && knownType == typ && !s.IsDoomed(Val(pair.Value)) {
			return s.upgrade(Val(pair.Value)), false
		}
	} else if !s.MakeRoom(&s.HostValues) {
		return 0, false
	}
	if v = s.NewObject(layout.KindHost); v == 0 {
		return 0, false
	}
	release := mem.At[layout.Type](typ).Behaviours.Release
	if !s.Attach(v, layout.Attachment{Kind: layout.AttachHost, Data: uint64(object), Free: release}) {
		s.Unmake(v)
		return 0, false
	}
	body := &v.Object().Body
	body[layout.BodyHost] = Val(object)
	if body[layout.BodyType] = Val(typ); pair != nil {
		pair.Value = uint64(v)
	} else {
		s.HostValues.Add(key, uint64(v))
	}
	return v, true
}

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
