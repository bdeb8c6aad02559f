package flow

import "slices"

// collect drops what the rest of the function cannot observe, and judges each reference that
// goes with it. A dead variable keeps an owned reference until its scope ends: a call that does
// not return may come first.
func (a *analysis) collect(st *state, live bits) {
	a.steps += st.size()
	held := map[symbol]bool{}
	var reachable func(s symbol) bool
	reachable = func(s symbol) bool {
		t := st.of(s)
		return held[s] || st.isInput(s) || t.kind == localTerm && live.has(int(t.n)) ||
			t.isComputed() && reachable(t.a.sym) && reachable(t.b.sym)
	}
	for _, v := range st.registers {
		held[v.sym] = true
	}
	var waiting []value
	for at, c := range st.cells {
		if f := st.facts[c.val.sym]; reachable(at.sym) || st.isLocal(at.sym) && f.ref.count > 0 && !f.ref.is(lost) {
			held[c.val.sym] = true
		} else {
			waiting = append(waiting, at)
		}
	}
	for before := 0; before != len(waiting); {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(at value) bool {
			if !reachable(at.sym) {
				return false
			}
			held[st.cells[at].val.sym] = true
			return true
		})
	}
	slices.SortFunc(waiting, compareValues)
	for _, at := range waiting {
		st.sink(at, st.cells[at])
	}

	// The operands of what remains keep their names, or a new symbol could inherit old facts.
	reserved := map[symbol]bool{}
	var reserve func(s symbol)
	reserve = func(s symbol) {
		if t := st.of(s); !reserved[s] {
			if reserved[s] = true; t.hasOperands() {
				reserve(t.a.sym)
				reserve(t.b.sym)
			}
		}
	}
	for s := range held {
		reserve(s)
	}
	var gone []symbol
	for s := range st.facts {
		if !reachable(s) && !st.isLocal(s) {
			gone = append(gone, s)
		}
	}
	slices.Sort(gone)
	for _, s := range gone {
		if st.isReference(value{sym: s}) && !st.facts[s].ref.is(settled) {
			a.judge(st, s, 0)
			st.mark(value{sym: s}, settled)
		}
	}
	for _, s := range gone {
		if !reserved[s] {
			delete(st.facts, s)
		}
	}
}
