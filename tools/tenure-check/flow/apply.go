package flow

import "tenure/tools/tenure-check/ir"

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
	f.flags = 0
	if r := f.ref; r.origin != notReference {
		f.ref = reference{origin: r.origin, flags: r.flags, count: r.count, sunk: r.sunk, isNot: r.isNot, acquired: p.in}
		if r.count > r.sunk {
			st.begin(v, p.in.Pos, "%s() gives an owned reference", p.Text)
		} else {
			st.begin(v, p.in.Pos, "%s() gives a borrowed reference", p.Text)
		}
	}
	st.facts[v.sym] = f
	return v
}

// assume reads the inputs, before anything is stored, and takes on the outcome's conditions.
func (p *application) assume() (murk flags, possible bool) {
	for _, s := range p.outcome.symbols() {
		f := p.outcome.facts[s]
		if !p.outcome.isInput(s) || f.span == anything && f.ref.origin == notReference && f.flags&(passed|freed) == 0 {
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
		p.translate(outcome.cells[at].val)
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
	for i := range p.Results {
		st.setRegister(p.in.Dst+i, st.fresh(p.in, int64(i), number(1)))
	}
	for _, at := range stores {
		c := outcome.cells[at]
		v := p.translate(c.val)
		if outcome.of(at.sym).kind == resultsTerm {
			st.setRegister(p.in.Dst+int(at.off), v)
			continue
		}
		to := p.translate(at)
		st.store(to, v, c.lasting, p.in)
		st.mark(v, named)
		if mine, ok := st.cells[to]; ok && !st.isLocal(to.sym) {
			mine.exposed = c.exposed
			st.cells[to] = mine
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
	st, r, name := p.st, p.outcome.facts[s].ref, ""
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
	if r.count > 0 {
		st.retain(v, r.count, p.in)
	}
	st.mark(v, r.flags&decisive)
	if r.count < 0 {
		for range -r.count {
			p.release(st, v, name, p.in)
		}
	}
	st.changeRef(v, func(mine *reference) {
		if mine.sunk += r.sunk; r.stored != nil {
			mine.stored = p.in
			mine.flags |= justStored
		}
	})
}

// memory does to the caller's object what the callee did to the one that its input points to.
func (p *application) memory(s symbol, v value) {
	extent, class := int64(0), ir.Pointer
	if t := p.outcome.of(s); t.kind == paramTerm {
		extent, class = p.Args[t.n].Extent, p.Args[t.n].Class
	}
	switch {
	case p.st.isReference(v) && !p.outcome.isReference(value{sym: s}):
		p.st.lose(v)
	case p.outcome.has(s, passed):
		p.st.pass(v, extent, class)
	}
	if p.outcome.has(s, freed) && !v.isConst() && !p.st.isAddress(v) {
		p.st.destroy(v, p.in)
	}
}
