package dual

import (
	"errors"

	"tenure/core/layout"
	"tenure/core/store"
	"tenure/core/tcltext"
)

var errOddDict = errors.New("missing value to go with key")

// Key gives the interned key for a dual-ported value, held.
func (p *Ports) Key(v Val) Val {
	if store.IsKey(v) {
		return p.s.Hold(store.Retain(v))
	}
	return p.s.Hold(p.s.Remember(p.s.Intern(p.textFor(v, "a key"))))
}

// FindKey is Key for a search: it makes nothing, and gives Undefined if nothing can have the key.
func (p *Ports) FindKey(v Val) Val {
	if store.IsKey(v) {
		return v
	}
	return p.s.Remember(p.s.FindKey(p.textFor(v, "a key")))
}

// NewDict makes a held, empty dict.
func (p *Ports) NewDict() Val { return p.s.Hold(p.s.NewCell(layout.KindDict, 0)) }

func (p *Ports) copyDict(v Val) Val {
	twin := p.NewDict()
	p.s.ReserveEntries(twin, store.OwnBlock(twin), store.TableLen(*store.OwnBlock(v)))
	for _, e := range store.Entries(*store.OwnBlock(v)) {
		if e.Key != layout.Undefined {
			store.TableAdd(*store.OwnBlock(twin), store.Retain(e.Key), store.Retain(e.Value))
		}
	}
	return twin
}

// asDict gives the value or its view as a dict.
func (p *Ports) asDict(v Val) Val {
	if dict := Present(v, layout.KindDict); dict != layout.Undefined {
		return dict
	}
	list := v
	if v.Kind() != layout.KindList {
		list = p.split(v, tcltext.Dict)
	}
	items := listItems(list)
	if len(items)%2 != 0 {
		if list == v && !store.HasText(v) {
			panic(store.Failf(layout.ErrorSyntax, "expected dict but got a list of %d items: %v", len(items), errOddDict))
		}
		panic(expected(layout.ErrorSyntax, "dict", p.Text(v), errOddDict))
	}
	dict := p.NewDict()
	for i := 0; i < len(items); i += 2 {
		mark := p.s.Held()
		p.put(dict, p.Key(items[i]), items[i+1])
		p.s.ReleaseHeld(mark)
	}
	return p.cache(v, dict)
}

func (p *Ports) put(dict, key, value Val) {
	block := store.OwnBlock(dict)
	if entry := store.TableFind(*block, key); entry != nil {
		p.s.Replace(&entry.Value, store.Retain(value))
		return
	}
	p.s.ReserveEntries(dict, block, 1)
	store.TableAdd(*block, store.Retain(key), store.Retain(value))
}

// find gives the entry of a key in a value as a dict, or nil.
func (p *Ports) find(v, key Val) (dict Val, entry *layout.Property) {
	// Converting may intern the key, and the key may be the value itself, so the order matters.
	p.textFor(key, "a key")
	dict = p.asDict(v)
	if key = p.FindKey(key); key == layout.Undefined {
		return dict, nil
	}
	return dict, store.TableFind(*store.OwnBlock(dict), key)
}

// DictGet gives the value under a key, borrowed, or Undefined.
func (p *Ports) DictGet(v, key Val) Val {
	if _, entry := p.find(v, key); entry != nil {
		return entry.Value
	}
	return layout.Undefined
}

// DictLength is the number of keys in a value as a dict.
func (p *Ports) DictLength(v Val) int { return store.TableLen(*store.OwnBlock(p.asDict(v))) }

// DictEntry gives the entry at a position, borrowed; past the end it is all Undefined.
func (p *Ports) DictEntry(v Val, position uint64) layout.Property {
	dict := p.asDict(v)
	if entry := p.s.TableEntryAt(dict, *store.OwnBlock(dict), position); entry != nil {
		return *entry
	}
	return layout.Property{}
}

// DictPut sets the value under a key.
func (p *Ports) DictPut(e *Edit, key, value Val) {
	key = p.Key(key)
	dict := p.writable(e, p.asDict(e.Value))
	p.put(dict, key, value)
	p.outdate(dict)
}

// DictRemove removes a key. If it is not there, the value stays as it is, text and all.
func (p *Ports) DictRemove(e *Edit, key Val) {
	dict, entry := p.find(e.Value, key)
	if e.Result = e.Value; entry == nil {
		return
	}
	key = entry.Key
	dict = p.writable(e, dict)
	p.s.TableRemove(*store.OwnBlock(dict), store.TableFind(*store.OwnBlock(dict), key))
	p.outdate(dict)
}
