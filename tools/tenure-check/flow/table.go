// The two tables of a state. A path is copied at every branch and compared at every meeting, and
// has some tens of entries, so they are sorted slices, which are
// copied in one move and merged in one pass.

package flow

import (
	"iter"
	"slices"
)

// table maps values to V, in the order of compareValues.
type table[V any] struct {
	keys []value
	vals []V
}

// find returns where a key is, or would be.
func (t *table[V]) find(key value) (int, bool) {
	lo, hi := 0, len(t.keys)
	for lo < hi {
		if mid := (lo + hi) >> 1; t.keys[mid].sym < key.sym || t.keys[mid].sym == key.sym && t.keys[mid].off < key.off {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(t.keys) && t.keys[lo] == key
}

func (t *table[V]) lookup(key value) (v V, ok bool) {
	if i, ok := t.find(key); ok {
		return t.vals[i], true
	}
	return v, false
}

func (t *table[V]) get(key value) (v V) {
	if i, ok := t.find(key); ok {
		return t.vals[i]
	}
	return v
}

func (t *table[V]) set(key value, v V) {
	if i, ok := t.find(key); ok {
		t.vals[i] = v
	} else {
		t.keys, t.vals = slices.Insert(t.keys, i, key), slices.Insert(t.vals, i, v)
	}
}

func (t *table[V]) remove(key value) {
	if i, ok := t.find(key); ok {
		t.keys, t.vals = slices.Delete(t.keys, i, i+1), slices.Delete(t.vals, i, i+1)
	}
}

func (t *table[V]) size() int { return len(t.keys) }

// all yields the entries, which may be changed meanwhile, but not added or removed.
func (t *table[V]) all() iter.Seq2[value, *V] {
	return func(yield func(value, *V) bool) {
		for i := range t.keys {
			if !yield(t.keys[i], &t.vals[i]) {
				return
			}
		}
	}
}

// clone leaves room for the few entries that a path adds before it is copied again.
func (t *table[V]) clone() table[V] {
	room := len(t.keys) + 2
	return table[V]{append(make([]value, 0, room), t.keys...), append(make([]V, 0, room), t.vals...)}
}

// union yields each key of either table with its entries, of which one may be nil.
func union[V any](x, y *table[V], yield func(key value, p, q *V)) {
	for i, k := 0, 0; i < len(x.keys) || k < len(y.keys); {
		switch {
		case k == len(y.keys) || i < len(x.keys) && compareValues(x.keys[i], y.keys[k]) < 0:
			yield(x.keys[i], &x.vals[i], nil)
			i++
		case i == len(x.keys) || x.keys[i] != y.keys[k]:
			yield(y.keys[k], nil, &y.vals[k])
			k++
		default:
			yield(x.keys[i], &x.vals[i], &y.vals[k])
			i, k = i+1, k+1
		}
	}
}

// factTable is a table by symbol.
type factTable struct{ table[fact] }

// absent is the entry of a symbol that has none. It is only read.
var absent fact

// get returns a pointer that is good until the table next changes, and is only to be read.
func (t *factTable) get(s symbol) *fact {
	if i, ok := t.find(value{sym: s}); ok {
		return &t.vals[i]
	}
	return &absent
}

func (t *factTable) has(s symbol) bool    { return t.get(s) != &absent }
func (t *factTable) set(s symbol, f fact) { t.table.set(value{sym: s}, f) }
func (t *factTable) remove(s symbol)      { t.table.remove(value{sym: s}) }

func (t *factTable) removeIf(drop func(symbol, *fact) bool) {
	n := 0
	for i := range t.keys {
		if !drop(t.keys[i].sym, &t.vals[i]) {
			t.keys[n], t.vals[n] = t.keys[i], t.vals[i]
			n++
		}
	}
	t.keys, t.vals = t.keys[:n], t.vals[:n]
}

func (t *factTable) all() iter.Seq2[symbol, *fact] {
	return func(yield func(symbol, *fact) bool) {
		for i := range t.keys {
			if !yield(t.keys[i].sym, &t.vals[i]) {
				return
			}
		}
	}
}
