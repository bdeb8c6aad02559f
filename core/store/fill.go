package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// These fill a container that is being built many items at a time, so that a small one gets its block once, at its
// final size. Each takes all that it is given, even if it fails; the container is then fit only to be released.

// fewKeys are checked for repeats faster than they are compared with a model's.
const fewKeys = 6

// FillArray adds items to an array.
func (s *Store) FillArray(v Val, items []Val) bool {
	place := ArrayBlock(v)
	if !s.ReserveItems(place, uint64(lengthOf(*place)+len(items))) {
		s.releaseAll(items)
		return false
	}
	for _, item := range items {
		Push(*place, item)
	}
	return true
}

// FillObject sets properties of a plain object, from interned keys and values in turns. The model is an object
// that may have been filled with the same keys, or Undefined; v becomes the model if it has enough of them.
func (s *Store) FillObject(v Val, words []Val, model *Val) bool {
	if len(words) > layout.InlineWords && PropertyCount(v) == 0 {
		table := s.newTable(snugCapacity(len(words) / 2))
		if table == 0 {
			s.releaseAll(words)
			return false
		}
		*bodyBlock(v, layout.BodyTable) = table
		v.Cell().Flags |= layout.FlagTable
		if len(words) > 2*fewKeys {
			last := *model
			if *model = v; last != layout.Undefined && addAlike(table, words, tableOf(last)) {
				return true
			}
		}
		words = addDistinct(table, words)
	}
	for ; len(words) >= 2; words = words[2:] {
		if entry := FindOwn(v, words[0]); entry != nil {
			s.Replace(&entry.Value, words[1])
			s.Release(words[0])
		} else if s.ReserveProperty(v) {
			AddProperty(v, words[0], words[1])
		} else {
			s.releaseAll(words)
			return false
		}
	}
	return true
}

// addAlike gives a new table its entries and a copy of another's index, if the keys are the same and in the same order.
func addAlike(table mem.Addr, words []Val, model mem.Addr) bool {
	t, known := tableAt(table), TableWords(model)
	if len(known) != len(words) || tableAt(model).Cap != t.Cap {
		return false
	}
	for i := 0; i < len(words); i += 2 {
		if words[i] != known[i] {
			return false
		}
	}
	t.Used, t.Live = uint32(len(words)/2), uint32(len(words)/2)
	if copy(TableWords(table), words); t.Cap > layout.LinearTable {
		copy(tableIndex(table), tableIndex(model))
	}
	return true
}

// addDistinct gives a new table, which has room, the entries before the first key that repeats, and returns the rest.
func addDistinct(table mem.Addr, words []Val) []Val {
	t, n := tableAt(table), uint32(0)
	for ; len(words) >= 2; words, n = words[2:], n+1 {
		if key := words[0]; t.Cap > layout.LinearTable {
			place := probe(table, key, key)
			if *place != 0 {
				break
			}
			*place = n + 1
		} else if search(table, key, n) < n {
			break
		}
		*entryAt(table, n) = layout.Property{Key: words[0], Value: words[1]}
	}
	t.Used, t.Live = n, n
	return words
}
