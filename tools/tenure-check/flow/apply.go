// Applies a callee's summary to a path of its caller.

package flow

import (
	"cmp"

	"tenure/tools/tenure-check/ir"
)

// application carries one outcome of a callee over into a path of its caller.
type application struct {
	*analysis
	*site
	st, outcome *state
	meaning     map[symbol]value
}

// apply returns a state for each outcome that the path allows. It leaves from as it is.
func (a *analysis) apply(from *state, s *site, sum *summary) (after []*state) {
	murky := false
	for _, outcome := range sum.outcomes {
		a.steps += from.size()
		p := application{a, s, from.clone(), outcome, map[symbol]value{}}
		murk, possible := p.assume()
		if !possible {
			continue
		}
		murky = murky || murk&blurred != 0
		p.perform()
		after = append(after, p.st)
	}
	if len(after) > 1 {
		for _, st := range after {
			if st.forks++; murky {
				st.doubt()
			}
		}
	}
	return after
}

// translate returns the caller's value for one of the callee's.
func (p *application) translate(v value) value {
	if v.isConst() {
		return v
	}
	mine, ok := p.meaning[v.sym]
	if !ok {
		mine = p.derive(v.sym)
		p.meaning[v.sym] = mine
	}
	return mine.plus(v.off)
}

func (p *application) derive(s symbol) value {
	st, t := p.st, *p.outcome.of(s)
	switch t.kind {
	case paramTerm:
		return p.args[t.n]
	case globalTerm:
		if r := p.outcome.facts.get(s).ref; r.origin == lent {
			return st.singleton(st.intern(t), &ir.Instr{Pos: p.in.Pos, Text: r.name})
		}
		return st.intern(t)
	case initialTerm:
		return p.load(st, p.translate(t.a), p.outcome.isReference(value{sym: s}), p.in)
	case arithTerm:
		return st.binary(t.op, p.translate(t.a), p.translate(t.b))
	case indexTerm:
		return st.index(p.translate(t.a), p.translate(t.b), t.n)
	case pureTerm:
		t.a, t.b = p.translate(t.a), p.translate(t.b)
		return st.intern(t)
	}
	v := st.fresh(p.in, 0, value{})
	f := p.outcome.fact(s)
	f.flags &= found
	if r := f.ref; r.origin != notReference {
		f.ref = reference{origin: r.origin, flags: r.flags, count: r.count, sunk: r.sunk, isNot: r.isNot, acquired: p.in}
		if t := r.ties(); t.into != nil || t.from != nil {
			f.ref.tie = &tie{from: t.from, into: t.into, intoNew: t.intoNew}
			if kept, _ := p.outcome.keepers(value{sym: s}, false); t.into != nil && r.count == kept {
				f.ref.tie.returnedBy = cmp.Or(t.returnedBy, p.Text)
			}
		}
		if r.stored != nil && r.count == r.sunk {
			f.ref.stored = p.in
		}
		if r.count > r.sunk {
			st.begin(v, p.in.Pos, "%s() gives an owned reference", p.Text)
		} else {
			st.begin(v, p.in.Pos, "%s() gives a borrowed reference", p.Text)
		}
	}
	st.facts.set(v.sym, f)
	return v
}

// assume reads the inputs, before anything is stored, and takes on the outcome's conditions.
func (p *application) assume() (murk flags, possible bool) {
	for _, s := range p.outcome.symbols() {
		f := *p.outcome.facts.get(s)
		if !p.outcome.isInput(s) || f.span == anything && f.ref.origin == notReference && f.flags&(passed|freed|scribbled|escaped) == 0 {
			continue
		}
		v := p.translate(value{sym: s})
		if f.span == anything && f.ref.isNot == 0 {
			continue
		}
		murk |= p.st.murk(v)
		holds := func() bool { return p.st.restrict(v, f.span) && p.st.exclude(v, f.ref.isNot) }
		if holds() {
			continue
		}
		if p.st.murk(v)&stale == 0 {
			return 0, false
		}
		p.st.forget(v)
		p.st.doubt()
		if !holds() {
			return 0, false
		}
	}
	return murk, true
}

func (p *application) perform() {
	st, outcome := p.st, p.outcome
	stores := outcome.addresses(func(value, cell) bool { return true })
	for _, at := range stores {
		p.translate(outcome.cells.get(at).val)
		if outcome.of(at.sym).kind != resultsTerm {
			p.translate(at)
		}
	}
	for i, v := range p.args[len(p.callee.Params):] { // those for "..."
		if st.lose(v); p.Args[len(p.callee.Params)+i].Class.IsPointer() {
			st.pass(v, 0, ir.Pointer)
		}
	}
	p.eachInput(p.references)
	if outcome.ran != noReach {
		st.unsettle()
		st.expose(outcome.ran, false)
	}
	p.eachInput(func(s symbol, v value) {
		if outcome.has(s, scribbled) {
			st.scribble(v)
		}
	})
	for i := range p.Results {
		st.setRegister(p.in.Dst+i, st.fresh(p.in, int64(i), number(1)))
	}
	for _, at := range stores {
		c := outcome.cells.get(at)
		v := p.translate(c.val)
		if outcome.of(at.sym).kind == resultsTerm {
			st.setRegister(p.in.Dst+int(at.off), v)
			continue
		}
		to := p.translate(at)
		st.store(to, v, c.lasting, p.in)
		if st.isLocal(to.sym) || !outcome.isInput(c.val.sym) {
			st.mark(v, named)
		}
		if mine, ok := st.cells.lookup(to); ok && !st.isLocal(to.sym) {
			mine.exposed = c.exposed
			st.cells.set(to, mine)
		}
	}
	p.eachInput(p.memory)
}

func (p *application) eachInput(visit func(theirs symbol, mine value)) {
	for _, s := range p.outcome.symbols() {
		if v, ok := p.meaning[s]; ok && p.outcome.isInput(s) {
			visit(s, v)
		}
	}
}

// references does to the caller's reference what the callee did to its input.
func (p *application) references(s symbol, v value) {
	st, r, name := p.st, p.outcome.facts.get(s).ref, ""
	t := p.outcome.of(s)
	if r.origin == notReference {
		return
	}
	if t.kind == paramTerm {
		name = p.Args[t.n].Name
	}
	if r.count >= 0 && r.is(used) {
		p.use(st, v, name, p.in)
	}
	st.changeRef(v, func(mine *reference) { mine.lentTo = p.in })
	first := st.facts.get(v.sym).ref.is(floating) && r.is(claimed)
	if r.is(held) {
		st.hold(v, p.in)
	} else if r.is(claimed) {
		st.claim(v)
	} else if r.is(claimable) && st.facts.get(v.sym).ref.is(floating) {
		st.mark(v, unsure) // as when the API's own call fails to hold it
	}
	if kept, _ := p.outcome.keepers(value{sym: s}, false); r.count > 0 {
		st.retain(v, r.count, p.in, first || r.count <= kept)
	}
	if mine := st.facts.get(v.sym).ref; mine.origin == lent && mine.count == 0 && st.of(v.sym).kind == initialTerm {
		r.flags &^= lost // whatever was done with an argument, the vector still only lends it
	}
	if r.is(misused) {
		st.misuse(v)
	}
	st.mark(v, r.flags&(decisive|handed|refused)&^(claimed|misused))
	p.ties(r.ties(), v)
	if r.count < 0 {
		for range -r.count {
			p.release(st, v, name, p.in)
		}
		st.retie(v, func(t *tie) { t.taken = cmp.Or(r.ties().taken, t.taken) })
	}
	st.changeRef(v, func(mine *reference) {
		if mine.sunk += r.sunk; r.stored != nil {
			mine.stored = p.in
			mine.flags |= justStored
		}
	})
}

// ties carries over the places that the callee took a reference from or put it in. What the
// caller had stored there itself needs no eviction: the callee's stores are made again.
func (p *application) ties(theirs tie, v value) {
	st := p.st
	if theirs == (tie{}) {
		return
	}
	mine := st.of(v.sym)
	found := mine.kind == initialTerm && st.facts.get(v.sym).ref.origin == foreign && st.cells.get(mine.a).stored == nil
	evicted := found && theirs.by != nil && (theirs.by.Op == ir.Pop || st.isInUse(mine.a) && (!theirs.from.Element || theirs.by.Op != ir.Store))
	if evicted && st.has(st.root(mine.a.sym), passed) {
		evicted, theirs.unseen = theirs.by.Op == ir.Invoke, true
	}
	if evicted && theirs.blind {
		theirs.guarded = theirs.guarded || !theirs.from.Element && st.isGuarded(mine.a)
		evicted = theirs.by.Op != ir.Store || st.root(mine.a.sym) == mine.a.sym
	}
	st.retie(v, func(t *tie) {
		if t.from = cmp.Or(theirs.from, t.from); theirs.into != nil {
			t.into, t.intoNew = theirs.into, theirs.intoNew
		}
		if evicted && t.by == nil {
			t.eviction = theirs.eviction
		}
	})
}

// memory does to the caller's object what the callee did to the one that its input points to.
func (p *application) memory(s symbol, v value) {
	extent, class, record := int64(0), ir.Pointer, ir.Record(nil)
	if t := p.outcome.of(s); t.kind == paramTerm {
		extent, class, record = p.Args[t.n].Extent, p.Args[t.n].Class, p.Args[t.n].Record
	}
	switch {
	case p.st.isReference(v) && !p.outcome.isReference(value{sym: s}) && !p.st.isAddress(v):
		p.st.lose(v)
		fallthrough
	case p.outcome.has(s, passed):
		p.st.pass(v, extent, class)
	}
	if p.outcome.has(s, escaped) && !p.st.isReference(v) {
		p.st.lose(v)
	}
	if p.outcome.has(s, freed) && !v.isConst() && !p.st.isAddress(v) {
		p.free(p.st, v, record, p.in)
	}
}
