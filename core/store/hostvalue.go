package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

type hostKey struct{ object, typ mem.Addr }

func hostKeyOf(v Val) hostKey {
	body := &v.Object().Body
	return hostKey{mem.Addr(body[layout.BodyHost]), mem.Addr(body[layout.BodyType])}
}

// HostValue gives the owned value of a host object. If it is new, the caller must add the reference
// that the value will release.
func (s *Store) HostValue(typ, object mem.Addr) (v Val, isNew bool) {
	key := hostKey{object, typ}
	if v, found := s.hostValues[key]; found && !s.IsDoomed(v) {
		return s.upgrade(v), false
	}
	mark := s.Held()
	v = s.Hold(s.NewObject(layout.KindHost))
	release := mem.At[layout.Type](typ).Behaviours.Release
	s.Attach(v, layout.Attachment{Kind: layout.AttachHost, Data: uint64(object), Free: release})
	s.held = s.held[:mark]
	body := &v.Object().Body
	body[layout.BodyHost], body[layout.BodyType] = Val(object), Val(typ)
	if s.hostValues == nil {
		s.hostValues = map[hostKey]Val{}
	}
	s.hostValues[key] = v
	return v, true
}

// HostOf gives the object and the type of a host value. The object is 0 once it has been let go.
func HostOf(v Val) (object, typ mem.Addr) {
	key := hostKeyOf(v)
	return key.object, key.typ
}

func (s *Store) forgetHostValue(v Val) {
	if key := hostKeyOf(v); s.hostValues[key] == v {
		delete(s.hostValues, key)
	}
	v.Object().Body[layout.BodyHost] = 0
}
