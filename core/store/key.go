package store

import (
	"bytes"
	"hash/maphash"

	"tenure/core/layout"
	"tenure/core/mem"
)

// keyTable is the set of interned strings. It holds no counts: a key leaves it when it dies. Each
// word is a cell's address under the top 16 bits of its hash, so a probe seldom reads a wrong cell.
type keyTable struct {
	words []uint64
	count int
}

const (
	minKeyTable = mem.OSPage / 8
	addressBits = 48
)

func keyAt(word uint64) Val { return Val(word & (1<<addressBits - 1)) }

func (t *keyTable) find(text []byte, hash uint32) Val {
	if t.count == 0 {
		return layout.Undefined
	}
	mask := uint32(len(t.words) - 1)
	for i := hash & mask; t.words[i] != 0; i = (i + 1) & mask {
		// A dying key has no holder left, so a new one with its text can take its place.
		if v := keyAt(t.words[i]); uint32(t.words[i]>>addressBits) == hash>>16 &&
			v.Cell().Flags&layout.FlagDying == 0 && bytes.Equal(Text(v), text) {
			return v
		}
	}
	return layout.Undefined
}

func (t *keyTable) add(v Val) {
	hash, mask := v.Str().Hash, uint32(len(t.words)-1)
	i := hash & mask
	for t.words[i] != 0 {
		i = (i + 1) & mask
	}
	t.words[i] = uint64(hash>>16)<<addressBits | uint64(v)
	t.count++
}

// remove closes the gap by moving later keys back, so the table needs no tombstones.
func (t *keyTable) remove(v Val) {
	mask := uint32(len(t.words) - 1)
	gap := v.Str().Hash & mask
	for keyAt(t.words[gap]) != v {
		gap = (gap + 1) & mask
	}
	for i := (gap + 1) & mask; t.words[i] != 0; i = (i + 1) & mask {
		if home := keyAt(t.words[i]).Str().Hash; (i-home)&mask >= (i-gap)&mask {
			t.words[gap], gap = t.words[i], i
		}
	}
	t.words[gap] = 0
	t.count--
}

func (t *keyTable) resize(size int) bool {
	block := mem.Map(8 * uint64(size))
	if block == 0 {
		return false
	}
	old := *t
	*t = keyTable{words: mem.Slice[uint64](block, size)}
	for _, word := range old.words {
		if word != 0 {
			t.add(keyAt(word))
		}
	}
	old.close()
	return true
}

func (t *keyTable) trim() {
	size := len(t.words)
	for size > minKeyTable && 8*t.count < size {
		size /= 2
	}
	if size < len(t.words) {
		t.resize(size)
	}
}

func (t *keyTable) close() {
	if t.words != nil {
		mem.Unmap(mem.Of(&t.words[0]), 8*uint64(len(t.words)))
		t.words = nil
	}
}

func (s *Store) hash(text []byte) uint32 { return uint32(maphash.Bytes(s.seed, text)) }

// IsKey tells whether v is an interned string.
func IsKey(v Val) bool { return v.IsCell() && v.Cell().Flags&layout.FlagInterned != 0 }

// FindKey gives the key with this text, to compare with, or Undefined if there is none.
func (s *Store) FindKey(text []byte) Val { return s.keys.find(text, s.hash(text)) }

// recentKey is the place of a key among the recent ones, or nil if it can have none.
func (s *Store) recentKey(key Val) *Val {
	if s.RecentKeys == 0 || key.Cell().Len > layout.RecentKeyLength {
		return nil
	}
	return &mem.Slice[Val](s.RecentKeys, layout.RecentKeyCount)[layout.RecentKeyIndex(Text(key))]
}

// Remember lets hit paths find a key by its text, and returns it. Undefined is ignored.
func (s *Store) Remember(key Val) Val {
	if key == layout.Undefined {
		return key
	}
	if s.RecentKeys == 0 {
		s.RecentKeys = mem.Map(8 * layout.RecentKeyCount)
	}
	if place := s.recentKey(key); place != nil {
		*place = key
	}
	return key
}

func (s *Store) forgetKey(key Val) {
	s.keys.remove(key)
	if place := s.recentKey(key); place != nil && *place == key {
		*place = layout.Undefined
	}
}

// Intern gives the key with this text, owned.
func (s *Store) Intern(text []byte) Val {
	hash := s.hash(text)
	if v := s.keys.find(text, hash); v != layout.Undefined {
		// There must not be two live keys with one text, so even a condemned one is handed out.
		// The collector then spares the key, but not what it had cached.
		if c := v.Cell(); s.IsDoomed(v) && c.GC&layout.GCRescued == 0 {
			c.GC |= layout.GCRescued
			s.Replace(&v.Str().View, layout.Undefined)
		}
		return s.upgrade(v)
	}
	if size := len(s.keys.words); 2*s.keys.count >= size && !s.keys.resize(max(2*size, minKeyTable)) {
		panic(NoMemory{})
	}
	v := s.NewString(text)
	v.Str().Hash = hash
	v.Cell().Flags |= layout.FlagInterned
	s.keys.add(v)
	return v
}
