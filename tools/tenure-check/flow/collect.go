// Drops from a path what the rest of the function cannot observe, so that paths come to be equal.

package flow

import "slices"

// symbolSet is emptied without being gone over.
type symbolSet struct {
	stamps []uint32
	now    uint32
}

func (set *symbolSet) reset(symbols int) {
	set.now++
	set.stamps = append(set.stamps, make([]uint32, max(0, symbols-len(set.stamps)))...)
}

func (set *symbolSet) add(s symbol)      { set.stamps[s] = set.now }
func (set *symbolSet) has(s symbol) bool { return set.stamps[s] == set.now }

// collector is the working space of collect.
type collector struct {
	*state
	live           bits
	keepsInputs    bool
	held, reserved symbolSet
}

func (c *collector) reachable(s symbol) bool {
	t := c.of(s)
	return s == 0 || c.held.has(s) || t.kind == globalTerm || c.keepsInputs && c.isInput(s) ||
		t.kind == localTerm && c.live.has(int(t.n)) || t.isComputed() && c.reachable(t.a.sym) && c.reachable(t.b.sym)
}

// reserve keeps the names of a symbol's operands, or a new symbol could inherit old facts.
func (c *collector) reserve(s symbol) {
	if t := c.of(s); !c.reserved.has(s) {
		if c.reserved.add(s); t.hasOperands() {
			c.reserve(t.a.sym)
			c.reserve(t.b.sym)
		}
	}
}

func (c *collector) hold(s symbol) {
	c.held.add(s)
	c.reserve(s)
}

// collect judges each reference that goes. A dead variable keeps an owned reference until its
// scope ends: a call that does not return may come first.
func (a *analysis) collect(st *state, live bits) {
	a.steps += st.size()
	c := &a.collector
	c.state, c.live, c.keepsInputs = st, live, a.isSummarized()
	c.dropRepeatableLoads()
	c.held.reset(len(st.list))
	c.reserved.reset(len(st.list))
	for _, v := range st.registers {
		c.hold(v.sym)
	}
	var waiting []value
	for at, cell := range st.cells.all() {
		if c.reachable(at.sym) || st.isLocal(at.sym) && st.isOwned(cell.val) {
			c.hold(cell.val.sym)
		} else {
			waiting = append(waiting, at)
		}
	}
	for before := 0; before != len(waiting); {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(at value) bool {
			if !c.reachable(at.sym) {
				return false
			}
			c.hold(st.cells.get(at).val.sym)
			return true
		})
	}
	for _, at := range waiting {
		st.sink(at, st.cells.get(at))
	}
	var gone []symbol
	for s, f := range st.facts.all() {
		// A parameter is settled at the return, with the rest of the outcome.
		if !c.reachable(s) && !st.isLocal(s) && (st.of(s).kind != paramTerm || f.ref.origin == notReference) {
			gone = append(gone, s)
		}
	}
	for _, s := range gone {
		if st.isReference(value{sym: s}) && !st.facts.get(s).ref.is(settled) {
			a.judge(st, s, 0)
			st.mark(value{sym: s}, settled)
		}
	}
	st.facts.removeIf(func(s symbol, _ *fact) bool {
		_, goes := slices.BinarySearch(gone, s)
		return goes && !c.reserved.has(s)
	})
}

func (st *state) isOwned(v value) bool {
	r := &st.facts.get(v.sym).ref
	return r.count > 0 && !r.is(lost) && !st.isTrivial(v.sym)
}

// dropRepeatableLoads forgets that memory was read, where nothing was learnt of what it held and
// nothing else mentions that. Reading it again gives the same symbol.
func (c *collector) dropRepeatableLoads() {
	c.reserved.reset(len(c.list))
	for _, v := range c.registers {
		c.reserve(v.sym)
	}
	isBare := func(s symbol, f *fact) bool {
		return c.of(s).kind == initialTerm && (f == &absent || f.span == anything && f.flags&^(late|stale) == 0 && f.ref.origin == notReference)
	}
	for s, f := range c.facts.all() {
		if !isBare(s, f) {
			c.reserve(s)
		}
	}
	isRepeatable := func(at value, cell *cell) bool {
		return cell.stored == nil && c.of(cell.val.sym).a == at && isBare(cell.val.sym, c.facts.get(cell.val.sym))
	}
	for at, cell := range c.cells.all() {
		if !isRepeatable(at, cell) {
			c.reserve(at.sym)
			c.reserve(cell.val.sym)
		}
	}
	for _, at := range c.addresses(func(_ value, cell cell) bool { return !c.reserved.has(cell.val.sym) }) {
		c.facts.remove(c.cells.get(at).val.sym)
		c.cells.remove(at)
	}
}
