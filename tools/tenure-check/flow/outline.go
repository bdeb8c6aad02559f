// A function with too many outcomes for a summary may still treat each reference alike in all of
// them. Its outline is the contract that says so.

package flow

import (
	"fmt"
	"slices"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/report"
)

// outline is what all the paths so far agree on. Unsaid stands for no path yet, and Forgets for
// paths that differ.
type outline struct {
	result  ir.Mode
	obscure bool            // a path returns what was not followed, which is taken to be like the rest
	span    *span           // of the result
	params  map[int]ir.Mode // by scalar
	// lapses has, for a parameter, a finding for a path that does not consume it.
	lapses map[int]*report.Finding
	handed map[int]bool // some path gives it to code that is not followed
	taken  map[int]bool // some path releases it
}

// isDecided reports whether the paths agree on every reference that could be followed at all.
func (o *outline) isDecided() bool {
	for i, mode := range o.params {
		if mode == ir.Forgets && !o.handed[i] {
			return false
		}
	}
	return o.result != ir.Forgets
}

func agree(so ir.Mode, now ir.Mode) ir.Mode {
	switch {
	case so == ir.Unsaid || so == now:
		return now
	case so == ir.Holds && now == ir.Borrowed, so == ir.Borrowed && now == ir.Holds:
		return ir.Holds
	}
	return ir.Forgets
}

// sketch adds a path that returns, once its references have been judged.
func (a *analysis) sketch(st *state, returned map[symbol]int16) {
	o := &a.outline
	surplus := func(v value) int16 {
		kept, _ := st.keepers(v, false)
		return st.facts.get(v.sym).ref.count - kept
	}
	for i, p := range a.fn.Params {
		v := st.intern(term{kind: paramTerm, n: int64(i)})
		f := *st.facts.get(v.sym)
		if p.Class.IsPointer() && f.flags&(escaped|freed) != 0 {
			o.params[i] = ir.Keeps
		}
		if p.Class != ir.Value || st.isTrivial(v.sym) {
			continue
		}
		mode, left := ir.Forgets, surplus(v)-returned[v.sym]
		switch {
		case f.ref.is(lost | unsure | pinned):
		case left == 0 && f.ref.is(held|claimed):
			mode = ir.Holds
		case left == 0:
			mode = ir.Borrowed
		case left == -1:
			mode = ir.Keeps
		}
		if o.handed[i] = o.handed[i] || f.ref.is(handed); !f.ref.is(unsure) {
			o.params[i] = agree(o.params[i], mode)
		}
		o.taken[i] = o.taken[i] || f.ref.count < 0 && !f.ref.is(unsure) ||
			a.fn.Contract.Usual != nil && (surplus(v) < 0 && !f.ref.is(lost) || a.fn.Contract.Effect(p.Param).Mode == ir.Keeps)
		if left == 0 && st.isJudged(v.sym) && f.ref.origin == foreign && o.lapses[i] == nil && (a.fn.Contract.Usual != nil || p.Object) {
			o.lapses[i] = a.lapse(st, v, p.Name)
		}
	}
	if slices.ContainsFunc(a.block.Results, func(r ir.Arg) bool { return r.Member && r.Class == ir.Value }) {
		o.result = ir.Forgets // a contract cannot speak of the members of a result
		return
	}
	if len(a.block.Results) != 1 || a.block.Results[0].Class != ir.Value {
		return
	}
	v := st.operand(a.block.Results[0].Operand)
	known := st.spanOf(v)
	if o.span != nil {
		known = known.hull(*o.span)
	}
	switch o.span = &known; {
	case v.isConst() || st.isTrivial(v.sym) || st.facts.get(v.sym).ref.is(unsure):
	case st.facts.get(v.sym).ref.is(lost) || st.facts.get(v.sym).ref.origin == foreign && st.of(v.sym).site != nil && st.of(v.sym).site.Call != nil && surplus(v) == 0:
		o.obscure = true
	case !st.isReference(v):
		o.result = ir.Forgets
	case st.facts.get(v.sym).ref.is(floating):
		o.result = agree(o.result, ir.Floating)
	case surplus(v) == 1 || surplus(v) == 0 && st.of(v.sym).kind == paramTerm:
		o.result = agree(o.result, ir.Owned)
	default:
		o.result = ir.Forgets
	}
}

func (a *analysis) lapse(st *state, v value, name string) *report.Finding {
	return &report.Finding{
		Rule: report.Leak, Pos: a.fn.Pos,
		Message: fmt.Sprintf("the owned parameter '%s' is not released when the function returns at line %d", name, a.pos.Line),
		Notes:   append(st.story(v.sym), report.Note{Pos: a.pos, Message: "the reference is lost: the function returns"}),
	}
}

// lapses returns the paths that keep a parameter which others release, where no caller can make
// up for it. Under a convention that such a parameter is the function's, none is expected to.
func (a *analysis) lapses(sum *summary) (findings []report.Finding) {
	byConvention := a.fn.Contract.Usual != nil && (!a.hasCallers() || sum == nil)
	for i, p := range a.fn.Params {
		isRelease := a.fn.Contract.Effect(p.Param).Mode == ir.Takes // the API's own, which has no call to make
		if f := a.outline.lapses[i]; f != nil && a.outline.taken[i] && !isRelease && (byConvention || sum != nil && sum.marks(i, lost)) {
			findings = append(findings, *f)
		}
	}
	return findings
}

// contract turns an outline into a contract. Where the paths differ, the convention decides.
func (a *analysis) contract() *ir.Contract {
	usual := a.fn.Contract.Usual
	c := &ir.Contract{Known: true, Result: a.outline.result, Rest: &ir.Effect{Mode: ir.Forgets}}
	if c.Result == ir.Unsaid && a.outline.obscure {
		c.Result = ir.Forgets
	}
	if usual != nil && c.Result == ir.Forgets {
		c.Result = usual.Result
	}
	if known := a.outline.span; known != nil && *known != anything {
		c.Returns = &ir.Range{Lo: known.lo, Hi: known.hi}
	}
	for i, p := range a.fn.Params {
		switch mode := a.outline.params[i]; {
		case usual != nil && usual.Effect(p.Param).Mode == ir.Borrowed:
			c.Set(p.Param, usual.Effect(p.Param))
		case usual != nil && mode == ir.Forgets && a.outline.taken[i] && !p.Member:
			c.Set(p.Param, ir.Effect{Mode: ir.Keeps})
		case mode != ir.Unsaid && !p.Member:
			c.Set(p.Param, ir.Effect{Mode: mode})
		}
	}
	return c
}
