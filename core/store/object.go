package store

import (
	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
)

// NewObject makes an owned, empty cell of a kind that has properties.
func (s *Store) NewObject(kind uint8) Val { return s.NewCell(kind, 0) }

// Properties views an object's own entries, the removed ones too.
func Properties(v Val) []layout.Property {
	switch o := v.Object(); {
	case o.Cell.Flags&layout.FlagTable != 0:
		return Entries(mem.Addr(o.Body[layout.BodyTable]))
	case o.Cell.Kind == layout.KindObject:
		return mem.Slice[layout.Property](mem.Of(&o.Body), int(o.Cell.Len/2))
	}
	return nil
}

// FindOwn gives an object's own entry for an interned key, or nil.
func FindOwn(v, key Val) *layout.Property {
	if o := v.Object(); o.Cell.Flags&layout.FlagTable != 0 {
		return TableFind(mem.Addr(o.Body[layout.BodyTable]), key)
	}
	return findLinear(Properties(v), key)
}

// Find gives the entry for an interned key along the prototype chain, or nil. Undefined, which is what
// FindKey gives for a text that is no key, is never found.
func Find(v, key Val) *layout.Property {
	for ; v != layout.Undefined && key != layout.Undefined; v = v.Object().Proto {
		if e := FindOwn(v, key); e != nil {
			return e
		}
	}
	return nil
}

// ReserveProperty makes room for one more property.
func (s *Store) ReserveProperty(v Val) {
	o := v.Object()
	if o.Cell.Flags&layout.FlagTable != 0 {
		s.ReserveEntries(v, bodyBlock(v, layout.BodyTable), 1)
		return
	}
	if o.Cell.Kind == layout.KindObject && o.Cell.Len < layout.InlineWords {
		return
	}
	var table mem.Addr
	s.ReserveEntries(v, &table, minTable)
	for _, e := range Properties(v) {
		TableAdd(table, e.Key, e.Value)
	}
	if o.Cell.Kind == layout.KindObject {
		o.Cell.Len = 0
	}
	o.Body[layout.BodyTable] = Val(table)
	o.Cell.Flags |= layout.FlagTable
}

// AddProperty takes a key that the object does not have and a value. There must be room.
func AddProperty(v, key, value Val) {
	o := v.Object()
	if o.Cell.Flags&layout.FlagTable != 0 {
		TableAdd(mem.Addr(o.Body[layout.BodyTable]), key, value)
		return
	}
	o.Body[o.Cell.Len], o.Body[o.Cell.Len+1] = key, value
	o.Cell.Len += 2
}

// Set sets an own property under an interned key.
func (s *Store) Set(v, key, value Val) {
	if e := FindOwn(v, key); e != nil {
		s.Replace(&e.Value, Retain(value))
		return
	}
	s.ReserveProperty(v)
	AddProperty(v, Retain(key), Retain(value))
}

// Delete removes an own property, if it is there. The key is as for Find.
func (s *Store) Delete(v, key Val) {
	if key == layout.Undefined {
		return
	}
	e, o := FindOwn(v, key), v.Object()
	switch {
	case e == nil:
	case o.Cell.Flags&layout.FlagTable != 0:
		s.TableRemove(mem.Addr(o.Body[layout.BodyTable]), e)
	default:
		s.Release(e.Key)
		s.Release(e.Value)
		inline := Properties(v)
		*e = inline[len(inline)-1]
		o.Cell.Len -= 2
	}
}

// SetProto sets the prototype, an object or Undefined.
func (s *Store) SetProto(v, proto Val) {
	// Only a prototype can be met along a chain, so building a long chain takes no search.
	if v.Cell().Flags&layout.FlagProto != 0 || proto == v {
		for p := proto; p != layout.Undefined; p = p.Object().Proto {
			if p == v {
				panic(Failf(layout.ErrorType, "the prototype chain would be a loop"))
			}
		}
		s.inherited = nil
	}
	if proto != layout.Undefined {
		proto.Cell().Flags |= layout.FlagProto
	}
	s.Replace(&v.Object().Proto, Retain(proto))
}

// ArrayItems views an array's items.
func ArrayItems(v Val) []Val { return Items(*ArrayBlock(v)) }

// ArraySet sets an item of an array, which grows if it must.
func (s *Store) ArraySet(v Val, index uint64, item Val) {
	if length := uint64(len(ArrayItems(v))); index >= length {
		// Past the old block and any small one, the gap is a new mapping: zero, and best left untouched.
		dirty := uint64(arena.MaxSmall / 8)
		if old := *ArrayBlock(v); old != 0 {
			dirty = max(dirty, uint64(vectorAt(old).Cap))
		}
		s.ReserveItems(ArrayBlock(v), max(min(index, MaxLength)+1, 3))
		SetLength(*ArrayBlock(v), int(index+1))
		clear(ArrayItems(v)[length:min(index+1, dirty)])
	}
	s.Replace(&ArrayItems(v)[index], Retain(item))
}

// NewProxy makes an owned proxy.
func (s *Store) NewProxy(target, traps Val) Val {
	v := s.NewObject(layout.KindProxy)
	o := v.Object()
	o.Body[layout.BodyTarget], o.Body[layout.BodyTraps], o.Cell.Len = Retain(target), Retain(traps), 2
	return v
}
