package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// Shared.Keys is the set of interned strings. It holds no counts: a key leaves it when it dies.

// IsKey tells whether v is an interned string.
func IsKey(v Val) bool { return v.IsCell() && v.Cell().Flags&layout.FlagInterned != 0 }

func (s *Store) findKey(text []byte, hash uint32) Val {
	if s.Keys.Count == 0 {
		return layout.Undefined
	}
	for i := layout.Home(uint64(hash)); s.Keys.At(i).Value != 0; i++ {
		// A dying key has no holder left, so a new one with its text can take its place.
		if pair := s.Keys.At(i); pair.Key == uint64(hash) {
			if v := Val(pair.Value); v.Cell().Flags&layout.FlagDying == 0 && SameText(Text(v), text) {
				return v
			}
		}
	}
	return layout.Undefined
}

// FindKey gives the key with this text, to compare with, or Undefined if there is none.
//
//translate:outline
func (s *Store) FindKey(text []byte) Val { return s.findKey(text, s.Hash(text)) }

// Intern gives the key with this text, owned.
//
//translate:outline
func (s *Store) Intern(text []byte) Val {
	hash := s.Hash(text)
	if v := s.findKey(text, hash); v != layout.Undefined {
		// There must not be two live keys with one text, so even a condemned one is handed out.
		// The collector then spares the key, but not what it had cached.
		if c := v.Cell(); mem.Unlikely(c.GC&layout.GCInGraph != 0) && s.IsDoomed(v) && c.GC&layout.GCRescued == 0 {
			c.GC |= layout.GCRescued
			s.Replace(&v.Str().View, layout.Undefined)
		}
		return s.upgrade(v)
	}
	if !s.MakeRoom(&s.Keys) {
		return 0
	}
	v := s.NewString(text)
	if v != 0 {
		v.Str().Hash = hash
		v.Cell().Flags |= layout.FlagInterned
		s.Keys.Add(uint64(hash), uint64(v))
	}
	return v
}

// FindNamed gives the type or the form of a name, or 0. The second word of either is the address of its name.
//
//translate:outline
func (s *Store) FindNamed(names *layout.Map, name []byte) mem.Addr {
	hash := uint64(s.Hash(name))
	for i := layout.Home(hash); names.Count != 0 && names.At(i).Value != 0; i++ {
		if named := mem.Addr(names.At(i).Value); names.At(i).Key == hash && SameText(mem.CString(*mem.At[mem.Addr](named + 8)), name) {
			return named
		}
	}
	return 0
}
