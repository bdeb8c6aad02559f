package store

import (
	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
)

func tableOf(v Val) mem.Addr { return mem.Addr(v.Object().Body[layout.BodyTable]) }

func hasTable(v Val) bool { return v.Cell().Flags&layout.FlagTable != 0 }

// inlineProperties views the entries in the cell of an object that has no table.
func inlineProperties(v Val) []layout.Property {
	if o := v.Object(); o.Cell.Kind == layout.KindObject {
		return mem.Slice[layout.Property](mem.Of(&o.Body[0]), int(o.Cell.Len/2))
	}
	return nil
}

// Properties views an object's own entries, the removed ones too.
func Properties(v Val) []layout.Property {
	if hasTable(v) {
		return Entries(tableOf(v))
	}
	return inlineProperties(v)
}

// PropertyCount is at least the number of an object's own properties, and not many more.
func PropertyCount(v Val) int {
	if hasTable(v) {
		return TableLen(tableOf(v))
	}
	return len(inlineProperties(v))
}

// FindOwn gives an object's own entry for an interned key, or nil.
func FindOwn(v, key Val) *layout.Property {
	if hasTable(v) {
		return TableFind(tableOf(v), key)
	}
	entries := inlineProperties(v)
	for i := range entries {
		if entries[i].Key == key {
			return &entries[i]
		}
	}
	return nil
}

// Find gives the entry for an interned key along the prototype chain, or nil.
func Find(v, key Val) *layout.Property {
	for {
		if e := FindOwn(v, key); e != nil {
			return e
		}
		if v = v.Object().Proto; v == layout.Undefined {
			return nil
		}
	}
}

// WalkObject gives an object's next own entry, or nil at the end, and moves a walk past it.
func WalkObject(v Val, walk *layout.Walk) *layout.Property {
	if hasTable(v) {
		return WalkTable(tableOf(v), walk)
	}
	v.Cell().Notes |= layout.NoteWalked
	entries := inlineProperties(v)
	for i := max(walk.Stamp, firstStamp) - firstStamp; i < uint64(len(entries)); i++ {
		if entries[i].Key != layout.Undefined {
			*walk = layout.Walk{Stamp: firstStamp + i + 1, Hint: i + 1}
			return &entries[i]
		}
	}
	return nil
}

// ReserveProperty makes room for one more property.
func (s *Store) ReserveProperty(v Val) bool {
	if hasTable(v) {
		return s.ReserveEntry(v, bodyBlock(v, layout.BodyTable))
	}
	return v.Cell().Kind == layout.KindObject && v.Cell().Len < layout.InlineWords || !s.Quick() && s.giveTable(v)
}

// giveTable moves an object's properties out of its cell. Each keeps its position, and so its stamp.
//
//translate:outline
func (s *Store) giveTable(v Val) bool {
	table := s.newTable(minTable)
	if table == 0 {
		return false
	}
	o, t := v.Object(), tableAt(table)
	for _, e := range inlineProperties(v) {
		if *entryAt(table, t.Used) = e; e.Key != layout.Undefined {
			t.Live++
		} else if t.First == t.Used {
			t.First++
		}
		t.Used++
	}
	if o.Cell.Kind == layout.KindObject {
		o.Cell.Len = 0
	}
	if o.Cell.Notes&layout.NoteWalked != 0 {
		t.Base = firstStamp
	}
	s.Touch(v) // the collector may be going through its words
	o.Body[layout.BodyTable] = Val(table)
	o.Cell.Flags |= layout.FlagTable
	return true
}

// AddProperty takes a key that the object does not have and a value. There must be room.
func AddProperty(v, key, value Val) {
	if hasTable(v) {
		TableAdd(tableOf(v), key, value)
		return
	}
	o := v.Object()
	o.Body[o.Cell.Len] = key
	o.Body[o.Cell.Len+1] = value
	o.Cell.Len += 2
}

// Delete removes an own property. One in the cell leaves a gap if a walk may be under way.
func (s *Store) Delete(v Val, e *layout.Property) {
	if hasTable(v) {
		s.TableRemove(tableOf(v), e)
		return
	}
	s.Cut(mem.Slice[Val](mem.Of(e), 2))
	if inline := inlineProperties(v); v.Cell().Notes&layout.NoteWalked == 0 {
		s.Touch(v)
		*e = inline[len(inline)-1]
		v.Cell().Len -= 2
	}
}

// SetProto sets the prototype, an object or Undefined.
func (s *Store) SetProto(v, proto Val) bool {
	// Only a prototype can be met along a chain, so building a long chain takes no search.
	if mem.Unlikely(v.Cell().Flags&layout.FlagProto != 0 || proto == v) {
		if s.Quick() {
			return false
		}
		for p := proto; p != layout.Undefined; p = p.Object().Proto {
			if p == v {
				return s.Fail(layout.ErrorType, "the prototype chain would be a loop")
			}
		}
		if !s.forgetInherited() {
			return false
		}
	}
	if proto != layout.Undefined {
		proto.Cell().Flags |= layout.FlagProto
	}
	s.Replace(&v.Object().Proto, Retain(proto))
	return true
}

// ArrayItems views an array's items.
func ArrayItems(v Val) []Val { return Items(*ArrayBlock(v)) }

// ExtendArray makes an array long enough to have an index that is past its end. The new items are undefined.
//
//translate:outline
func (s *Store) ExtendArray(v Val, index uint64) bool {
	// Past the old block and any small one, the gap is a new mapping: zero, and best left untouched.
	length, dirty := uint64(len(ArrayItems(v))), uint64(arena.MaxSmall/8)
	if old := *ArrayBlock(v); old != 0 {
		dirty = max(dirty, uint64(vectorAt(old).Cap))
	}
	if !s.ReserveItems(ArrayBlock(v), max(min(index, MaxLength)+1, firstItems)) {
		return false
	}
	SetLength(*ArrayBlock(v), int(index+1))
	clear(ArrayItems(v)[length:min(index+1, dirty)])
	return true
}

// NewProxy makes an owned proxy.
func (s *Store) NewProxy(target, traps Val) Val {
	v := s.NewObject(layout.KindProxy)
	if v != 0 {
		o := v.Object()
		o.Body[layout.BodyTarget] = Retain(target)
		o.Body[layout.BodyTraps] = Retain(traps)
		o.Cell.Len = 2
	}
	return v
}
