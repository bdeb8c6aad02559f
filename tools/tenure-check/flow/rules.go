// The rules that one function is enough to judge.

package flow

import (
	"cmp"
	"fmt"
	"slices"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/report"
)

// culprit identifies a mistake, so that it is reported for one path only.
type culprit struct {
	rule  report.Rule
	pos   ir.Pos
	site  *ir.Instr
	param string
}

// complain reports a mistake and gives up on the reference, so that nothing follows from it.
func (a *analysis) complain(st *state, v value, who culprit, f report.Finding) {
	st.mark(v, lost)
	if !a.reported[who] {
		a.reported[who] = true
		f.Notes = append(st.story(v.sym), f.Notes...)
		a.findings = append(a.findings, f)
	}
}

func (a *analysis) complainAt(st *state, v value, rule report.Rule, pos ir.Pos, format string, args ...any) {
	a.complain(st, v, culprit{rule: rule, pos: pos}, report.Finding{Rule: rule, Pos: pos, Message: fmt.Sprintf(format, args...)})
}

func (st *state) judged(v value) (reference, bool) {
	return st.facts.get(v.sym).ref, v.off == 0 && st.isJudged(v.sym)
}

// use checks a reference that is passed to a call or stored.
func (a *analysis) use(st *state, v value, spelled string, in *ir.Instr) {
	a.checkAlive(st, v, spelled, "stored", in)
	st.changeRef(v, func(r *reference) {
		if r.flags |= used; in.Call != nil {
			r.lentTo, r.flags = in, r.flags&^idle
		}
	})
}

func (a *analysis) checkAlive(st *state, v value, spelled, how string, in *ir.Instr) {
	if r, ok := st.judged(v); ok && r.isDead() && !r.is(rooted|held) {
		if in.Call != nil {
			how = "passed to " + in.Call.Text + "()"
		}
		a.complainAt(st, v, report.UseAfterFree, in.Pos, "%s is %s after it was released", st.describe(v, spelled), how)
	}
}

// release gives one reference to a call that consumes it.
func (a *analysis) release(st *state, v value, spelled string, in *ir.Instr) {
	switch r, ok := st.judged(v); {
	case !ok:
	case r.isDead():
		a.complainAt(st, v, report.DoubleFree, in.Pos, "%s is released a second time, by %s()", st.describe(v, spelled), in.Call.Text)
	case r.origin == lent && r.count <= 0:
		a.freeBorrowed(st, v, spelled, in)
	}
	st.changeRef(v, func(r *reference) {
		r.count--
		if r.is(moved) && r.count < r.sunk {
			r.sunk-- // so it had not
		}
		r.flags &^= floating | idle | moved
		if r.is(justStored) && r.origin == made && r.count == 0 {
			r.flags |= dangling
		}
		st.record(v, in.Pos, "%s() takes the reference", in.Call.Text)
	})
	if t := st.of(v.sym); t.kind != paramTerm && st.root(t.a.sym) != t.a.sym {
		st.flag(st.root(t.a.sym), rummaged)
	}
	r := st.facts.get(v.sym).ref
	if from := r.ties().from; r.origin == foreign && r.count < 0 && st.of(v.sym).kind != paramTerm && (from == nil || from.Local) {
		a.fn.releasesUnnamed = true
	}
	if from := r.ties().from; from != nil {
		st.retie(v, func(t *tie) { t.taken = in })
		if r.count < 0 || r.origin == made && r.count == 0 || r.is(lost) {
			u := a.program.usage(from)
			u.released, u.takers[a.fn] = true, true
		}
	}
}

func (a *analysis) freeBorrowed(st *state, v value, spelled string, in *ir.Instr) {
	a.complainAt(st, v, report.FreeBorrowed, in.Pos, "%s is only borrowed, but %s() releases it", st.describe(v, spelled), in.Call.Text)
}

// retain counts n more references on the same bits. If the callee keeps them itself, or they stand
// for the one that the function had, a leak is still blamed on where that came from.
func (st *state) retain(v value, n int16, in *ir.Instr, keepsBlame bool) {
	st.changeRef(v, func(r *reference) {
		if r.count <= 0 && givesReference(in) && !keepsBlame {
			r.flags &^= named
			r.lentTo = nil
		}
		if r.origin == foreign && r.count == 0 && !givesReference(in) {
			r.flags |= idle
		}
		if r.count += n; !keepsBlame || r.acquired == nil {
			r.acquired = in
			r.flags &^= written
		}
		st.record(v, in.Pos, "%s() acquires a reference", in.Call.Text)
	})
}

func givesReference(in *ir.Instr) bool {
	return slices.ContainsFunc(in.Call.Results, func(s ir.Slot) bool { return s.Class == ir.Value })
}

// keepers counts the places in memory that keep a reference, and gives a lasting store to one.
// With local set, it leaves out of the latter what a caller will see and judge for itself.
func (st *state) keepers(v value, local bool) (n int16, lasting *ir.Instr) {
	r := st.facts.get(v.sym).ref
	n, lasting = r.sunk, r.stored
	for _, at := range st.addresses(func(at value, c cell) bool {
		return c.val == v && c.keeps() && !st.isLocal(at.sym) && st.of(at.sym).kind != resultsTerm
	}) {
		n++
		if c := st.cells.get(at); c.lasting && (!local || st.of(st.source(at.sym)).kind != paramTerm) {
			lasting = c.stored
		}
	}
	return n, lasting
}

// judge settles the account of a reference that the function is done with.
func (a *analysis) judge(st *state, s symbol, returned int16) {
	v := value{sym: s}
	r, ok := st.judged(v)
	if from := st.source(s); !st.isInput(s) && st.isInput(from) && (r.count != 0 || r.sunk != 0 || r.is(lost)) {
		st.flag(from, passed) // no summary can say which of the caller's values this was
	}
	if !ok && r.tie == nil {
		return
	}
	kept, store := st.keepers(v, a.fn.duty == nil && a.fn.called)
	if r.tie != nil && a.account(st, v, kept, returned) || !ok {
		return
	}
	borrowed := r.origin == lent || st.of(s).kind == paramTerm && r.origin == foreign && a.fn.borrowsByRule(int(st.of(s).n))
	switch {
	case r.origin == lent && r.count < 0 && r.ties().taken != nil:
		a.freeBorrowed(st, v, "", r.tie.taken)
	case r.is(idle) && (st.of(s).kind != paramTerm || a.hasCallers()):
		// The count is for the place where it lies, or for the caller.
	case r.count > kept+returned && !r.is(pinned):
		// What is lost on the way to an abort is not worth a word.
		if !a.fn.nodes[a.block.Index].doomed || !a.fn.returns {
			a.leak(st, v, "")
		}
	case store == nil || r.is(anchored|rooted|held):
	case borrowed && r.count >= 0 && kept > r.count && r.ties().into != nil && (r.tie.into.Place.Derived || st.isAddress(v)):
		a.suspect(st, v, borrowedIn, *r.tie)
	case borrowed && r.count >= 0 && kept > r.count:
		a.complainAt(st, v, report.StoreBorrowed, store.Pos, "%s is only borrowed, but is stored %s without a copy", st.describe(v, ""), destination(store))
	case r.is(dangling):
		a.complainAt(st, v, report.StoreBorrowed, store.Pos, "%s is stored %s without a copy, and then released", st.describe(v, ""), destination(store))
	case r.origin == made && r.count < kept && r.tie != nil && r.tie.into != nil && r.tie.from == nil && !r.tie.into.Place.Element &&
		(r.tie.intoNew || r.tie.returnedBy != ""):
		a.suspect(st, v, sharedWithPlace, *r.tie)
	}
}

func destination(store *ir.Instr) string {
	if store.Call != nil {
		return "by " + store.Call.Text + "()"
	}
	return "in '" + store.Text + "'"
}

// leak reports an owned reference that is lost, at the place where it was acquired: one
// reference is one finding, however many paths lose it.
func (a *analysis) leak(st *state, v value, why string) {
	r := st.facts.get(v.sym).ref
	f := report.Finding{Rule: report.Leak, Pos: a.fn.Pos}
	what, where := fmt.Sprintf("the owned parameter '%s'", r.name), a.pos
	if r.acquired != nil {
		f.Pos, what = r.acquired.Pos, "the owned result of "+r.acquired.Call.Text+"()"
		switch {
		case r.is(written) || r.origin == made && !givesReference(r.acquired) && r.acquired.Call.Contract.Effect(0).Mode != ir.Retains:
			what = "the owned reference from " + r.acquired.Call.Text + "()"
		case !givesReference(r.acquired):
			what, r.flags = "the reference that "+r.acquired.Call.Text+"() adds", r.flags|named
		case r.is(floating):
			what = "the new object from " + r.acquired.Call.Text + "()"
		}
	}
	switch {
	case why != "":
	case !r.is(named) && r.lentTo != nil && r.is(refused):
		f.Rule, f.Message = report.OwnedArgument, fmt.Sprintf("%s is passed to %s(), which does not take it on every path", what, r.lentTo.Call.Text)
	case !r.is(named) && r.lentTo != nil:
		f.Rule, f.Message = report.OwnedArgument, fmt.Sprintf("%s is passed to %s(), which only borrows it", what, r.lentTo.Call.Text)
	case !r.is(named):
		f.Rule, f.Message = report.Discarded, what+" is discarded"
	case r.dropped == nil:
		why = "the function returns"
	case r.dropped.Op == ir.End:
		why, where = r.dropped.Text, r.dropped.Pos
	case r.dropped.Op == ir.Store:
		f.Rule, why, where = report.Overwritten, "'"+r.dropped.Text+"' is overwritten", r.dropped.Pos
	case r.dropped.Call != nil && r.dropped == r.acquired && r.is(written):
		f.Rule, why, where = report.Overwritten, r.dropped.Call.Text+"() writes another", r.dropped.Pos
	case r.dropped.Call != nil:
		why, where = r.dropped.Call.Text+"() frees or overwrites what holds it", r.dropped.Pos
	default:
		f.Rule, why = report.Overwritten, "it is initialized again"
	}
	if f.Message == "" {
		if r.acquired != nil && r.name != "" && r.is(named) {
			what += ", in '" + r.name + "',"
		}
		f.Message = fmt.Sprintf("%s is not released when %s at line %d", what, why, where.Line)
		f.Notes = []report.Note{{Pos: where, Message: "the reference is lost: " + why}}
	}
	who := culprit{rule: report.Leak, site: r.acquired, pos: f.Pos}
	if r.acquired == nil {
		who.param = r.name
	}
	a.complain(st, v, who, f)
}

// unwind judges what the function owns when a call leaves it for good and the program goes on.
func (a *analysis) unwind(st *state, in *ir.Instr) {
	for _, s := range st.symbols() {
		v := value{sym: s}
		if r, ok := st.judged(v); ok && !r.is(pinned|settled) {
			if kept, _ := st.keepers(v, false); r.count > kept && !st.inSharedLocal(v) {
				a.leak(st, v, in.Call.Text+"() unwinds")
			}
		}
	}
}

func (st *state) inSharedLocal(v value) bool {
	return len(st.addresses(func(at value, c cell) bool { return c.val == v && st.has(at.sym, shared) })) > 0
}

// checkResult judges a reference that the function returns.
func (a *analysis) checkResult(st *state, v value, result ir.Arg) {
	r, ok := st.judged(v)
	// Under a convention, a function of one parameter alone may be a mere cast.
	contract := cmp.Or(a.fn.duty, a.fn.Contract.Usual)
	owned := contract != nil && contract.Result == ir.Owned && (a.fn.duty != nil || r.origin == lent && len(a.fn.Params) > 1)
	if !ok || r.isDead() && (r.is(rooted) || r.is(held) && !owned) {
		return
	}
	name, pos := st.describe(v, result.Name), a.block.Pos
	if r.isDead() {
		a.complainAt(st, v, report.ReturnAfterFree, pos, "%s is returned after it was released", name)
		return
	}
	kept, store := st.keepers(v, false)
	if !owned || result.Member || r.count > kept {
		return
	}
	const format = "%s() must return an owned reference, but %s is %s: return a copy"
	switch {
	case r.origin == lent && r.count == 0:
		a.complainAt(st, v, report.ReturnBorrowed, pos, format, a.fn.Name.Ident, name, "only borrowed")
	case r.origin == made && store != nil && store.A.Kind != ir.GlobalAddr && !r.is(anchored):
		// A global may be a mere record of the last result; a member is its owner.
		a.complainAt(st, v, report.ReturnBorrowed, pos, format, a.fn.Name.Ident, name, "also stored "+destination(store))
	case r.origin == foreign && r.count == 0 && !r.is(displaced) && r.ties().by == nil && st.staysInMemory(v):
		a.complainAt(st, v, report.ReturnBorrowed, pos, format, a.fn.Name.Ident, name, "still held by its owner")
	}
}

// staysInMemory reports whether v was loaded from memory that shows no sign of giving it up: a
// store to its object, or to one on the way there, may be the function moving it out.
func (st *state) staysInMemory(v value) bool {
	t := st.of(v.sym)
	if t.kind != initialTerm {
		return false
	}
	for ; t.kind == initialTerm || t.kind == indexTerm; t = st.of(t.a.sym) {
		if st.has(t.a.sym, changed) || t.kind == indexTerm {
			return false
		}
	}
	return true
}
