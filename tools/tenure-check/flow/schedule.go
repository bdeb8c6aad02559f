// The order of analysis: a callee before its caller. A call that comes back to a function still
// under way goes by a guess, and the functions that guessed are analysed again once it is done.

package flow

import (
	"cmp"
	"fmt"
	"slices"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/report"
)

// summary returns what a call of f does, or nil if that is not known.
func (p *program) summary(f *function) *summary {
	p.analyse(f)
	return f.summary
}

// fallback returns the best contract for a call that no summary describes. f may be nil.
func (p *program) fallback(f *function, declared *ir.Contract) *ir.Contract {
	if f != nil && p.isPure(f) {
		return declared
	} else if f != nil && f.outline != nil {
		return f.outline
	}
	if f != nil && f.running && declared.Usual == nil {
		return firstGuess(f)
	}
	return cmp.Or(declared.Usual, declared)
}

// firstGuess is that a function borrows its references. To guess that it may do anything with
// them would only confirm itself.
func firstGuess(f *function) *ir.Contract {
	c := &ir.Contract{Known: true, Result: ir.Forgets, Rest: &ir.Effect{Mode: ir.Forgets}}
	for _, p := range f.Params {
		if p.Class == ir.Value && !p.Member {
			c.Set(p.Param, ir.Effect{Mode: ir.Borrowed})
		}
	}
	return c
}

// dutyAsKept returns f's duty. If only a pointer's type imposes that, and f never returns anything
// that needs a release, a direct caller may count on it.
func (p *program) dutyAsKept(f *function) *ir.Contract {
	if p.analyse(f); f.outline == nil || f.outline.Result != ir.Unsaid || f.Contract.Usual == nil {
		return f.duty
	}
	c := *f.duty
	c.Result, c.Returns = ir.Forgets, f.outline.Returns
	return &c
}

// keeps reports whether f may hold on to the reference that it takes as its i-th scalar.
func (p *program) keeps(f *function, i int) bool {
	p.analyse(f)
	return f.keeps == nil || f.keeps[i]
}

func (p *program) analyse(f *function) {
	f.recursive = f.recursive || f.running
	if f.running || f.done || !f.relevant || f.Library && f.Contract.Known {
		return
	}
	if f.done = true; f.Unsupported != "" {
		f.findings = append(f.findings, notChecked(f, "is not checked: "+f.Unsupported))
		return
	}
	f.running = true
	p.shape(f)
	computeLiveness(f.Function, f.nodes)
	first := len(p.guessed)
	if p.attempt(f); f.recursive {
		for _, other := range slices.Clone(p.guessed[first:]) {
			p.attempt(other)
		}
		p.attempt(f)
	}
	if f.running = false; f.provisional {
		p.guessed = append(p.guessed, f)
		return
	}
	for _, other := range append(p.guessed[first:], f) {
		other.provisional, other.nodes = false, []node{}
	}
	p.guessed = p.guessed[:first]
}

func (p *program) attempt(f *function) {
	a := &analysis{
		program: p, fn: f, keeps: map[int]bool{}, reported: map[culprit]bool{},
		records: map[value]ir.Record{}, successes: map[symbol]span{}, shifted: map[*ir.Place]bool{}, suspected: map[suspicionKey]bool{},
		outline: outline{params: map[int]ir.Mode{}, lapses: map[int]*report.Finding{}, taken: map[int]bool{}, handed: map[int]bool{}},
	}
	f.provisional = false
	defer func() {
		if r := recover(); r != nil {
			f.findings = append(a.findings, notChecked(f, fmt.Sprintf("is not checked: internal error near %s: %v", a.pos, r)))
		}
	}()
	f.complete = a.explore()
	if f.suspicions = a.suspicions; !f.complete {
		f.summary = nil
		f.findings = append(a.findings, notChecked(f, fmt.Sprintf(
			"is checked only in part: its paths exceed the budget of %d steps; raise -budget or split it", p.Budget)))
		return
	}
	f.findings, f.keeps = a.findings, a.keeps
	if f.outline = a.contract(); f.duty != nil {
		return
	}
	if f.summary = nil; a.isSummarized() {
		f.summary = summarize(a.exits)
	}
	f.findings = append(f.findings, a.lapses(f.summary)...)
	if f.summary != nil && (f.summary.lossy || a.outline.obscure && a.outline.result == ir.Owned) && a.outline.isDecided() && !f.summary.movesReferences() {
		f.summary = nil
	}
}

func notChecked(f *function, why string) report.Finding {
	return report.Finding{Rule: report.NotChecked, Pos: f.Pos, Message: f.Name.Ident + "() " + why}
}
