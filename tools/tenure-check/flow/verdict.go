// Weighs the suspicions about members, globals and stacks against what the whole run does with
// them. A place is taken to own its references if some function stores an owned one there.

package flow

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/report"
)

type mistake uint8

const (
	overwritten mistake = iota
	freedWith
	popped
	leftInPlace
	borrowedIn      // a borrowed reference was stored where it may belong: as a back pointer, or as a singleton
	sharedWithPlace // the function released a reference that a place holds too
)

// suspicion is a mistake if its place owns references.
type suspicion struct {
	kind mistake
	tie
	judge *function // where the reference's account was settled; it may be a caller of tie.in
	name  string
	notes []report.Note
}

type suspicionKey struct {
	kind                   mistake
	site                   *ir.Instr
	place                  *ir.Place
	blind, guarded, unseen bool
}

func (s suspicion) key() suspicionKey {
	return suspicionKey{s.kind, s.site(), s.place(), s.blind, s.guarded, s.unseen}
}

func (s suspicion) site() *ir.Instr {
	switch s.kind {
	case leftInPlace:
		return s.taken
	case sharedWithPlace, borrowedIn:
		return s.into
	}
	return s.by
}

func (s suspicion) place() *ir.Place {
	if s.kind == sharedWithPlace || s.kind == borrowedIn {
		return s.into.Place
	}
	return s.from
}

// holds reports whether the evidence bears a suspicion out.
func (p *program) holds(s suspicion) bool {
	u := p.usage(s.place())
	other := func(f *function) bool { return f != s.judge && f != s.in }
	switch {
	case s.kind == sharedWithPlace:
		return u.release != nil
	case s.kind == borrowedIn:
		return u.released
	case u.owning() == nil:
		return false
	case s.unseen && (u.emptied || u.handedOn && !p.releasesSibling(s) || !p.Whole && !u.place.Private && !p.releasesSibling(s)):
		return false
	case s.kind == popped:
		return u.poppers[s.by.Place.Key]
	case s.kind == leftInPlace:
		if s.judge.isNamed(tearsDown) || s.judge.isNamed(setsUp) { // one that fails undoes its work
			return false
		}
		return s.judge.isScriptable() || !s.judge.addressed && slices.ContainsFunc(u.releasers, other)
	case s.kind == freedWith && slices.Contains(u.releasers, s.judge):
		return !s.guarded
	case s.kind == freedWith:
		// Another function may have emptied it first, unless this is the one that empties the others,
		// or a finalizer, which can run at any time.
		return !u.outlived || !u.leftReleased && (s.judge.hook || p.releasesSibling(s))
	case s.place().Global && !s.place().Element && len(u.releasers) == 0 && (s.blind || u.lent): // it may only record the latest one
		return false
	case !s.blind:
		return !s.guarded || !slices.Contains(u.releasers, s.judge)
	case s.place().Element:
		return u.poppers[s.place().Key]
	case s.guarded || s.in.isSetUp() || s.judge.isSetUp():
		return false
	}
	return u.constructed || s.in.isNamed(sets) || s.judge.isScriptable() || !s.refill
}

// releasesSibling reports whether the function that frees a struct releases another of its members.
func (p *program) releasesSibling(s suspicion) bool { return p.siblingsReleased(s.from, s.judge) > 0 }

func (p *program) siblingsReleased(place *ir.Place, by *function) (n int) {
	for _, other := range by.releases {
		if place.Owner != "" && other.Owner == place.Owner && other.Key != place.Key {
			n++
		}
	}
	return n
}

func (p *program) finding(s suspicion) report.Finding {
	u, site, name := p.usage(s.place()), s.site(), s.place().Name
	f := report.Finding{Rule: report.FieldLeak, Pos: site.Pos, Function: cmp.Or(s.in, s.judge).Name.Ident, Notes: s.notes}
	switch s.kind {
	case overwritten:
		f.Rule, f.Message = report.FieldOverwritten, fmt.Sprintf("'%s' is overwritten while it owns a reference", cmp.Or(site.Text, name))
	case freedWith:
		f.Message = fmt.Sprintf("'%s' is not released before %s() frees what holds it", name, site.Call.Text)
	case popped:
		f.Message = fmt.Sprintf("the reference in '%s' is not released when '%s' moves down", name, site.Text)
	case leftInPlace:
		f.Rule, f.Message = report.FieldDangling, fmt.Sprintf("'%s' is released and left in place, where it can be released again", name)
	case borrowedIn:
		f.Rule, f.Message = report.StoreBorrowed, fmt.Sprintf("%s is only borrowed, but is stored in '%s' without a copy", s.name, site.Text)
		return f
	case sharedWithPlace:
		f.Rule, f.Message = report.StoreBorrowed, fmt.Sprintf("%s is stored in '%s' without a copy, and %s() releases the only reference",
			s.name, site.Text, s.judge.Name.Ident)
		if s.returnedBy != "" {
			f.Function, f.Message = s.returnedBy, fmt.Sprintf("one reference is both stored in '%s' and returned, and %s() releases it",
				site.Text, s.judge.Name.Ident)
		}
		f.Notes = append(f.Notes, report.Note{Pos: u.release.Pos, Message: fmt.Sprintf("'%s' is released here too", name)})
		return f
	}
	f.Notes = append(f.Notes, report.Note{Pos: u.owning().Pos, Message: fmt.Sprintf("'%s' is given an owned reference here", name)})
	return f
}

// verdicts returns the suspicions that hold, and the places that nothing releases.
func (p *program) verdicts(all []*function) (findings []report.Finding) {
	excused, reported := map[string]bool{}, map[suspicionKey]bool{}
	for _, f := range all {
		for _, s := range f.suspicions {
			if key := (suspicionKey{kind: s.kind, site: s.site(), place: s.place()}); !reported[key] && p.holds(s) {
				reported[key] = true
				findings = append(findings, p.finding(s))
				excused[s.place().Key] = excused[s.place().Key] || s.kind == freedWith || s.kind == popped
			}
		}
		for _, s := range p.omissions(f) {
			if key := s.key(); !reported[key] {
				reported[key], excused[s.from.Key] = true, true
				findings = append(findings, p.finding(s))
			}
		}
		for in := range f.Instrs() {
			if in.Op == ir.Load && in.Place != nil && !f.complete {
				excused[in.Place.Key] = true
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(p.places)) {
		u := p.places[key]
		seen := p.Whole || u.place.Private && u.given != nil && !u.giver.unit.Partial
		// A function in a header may serve other programs, which do release it.
		seen = seen && u.given != nil && !strings.HasSuffix(u.giver.Pos.File, ".h")
		if seen && !excused[key] && !p.isEscaped(u.place) && (!u.handedOn || p.isLeftOut(u.place, all)) && !u.place.Local && !u.place.Library && !u.place.Forever &&
			!u.released && len(u.releasers) == 0 {
			findings = append(findings, report.Finding{
				Rule: report.FieldLeak, Pos: u.given.Pos, Function: u.giver.Name.Ident,
				Message: fmt.Sprintf("'%s' is given an owned reference, and nothing releases it", u.place.Name),
			})
		}
	}
	return findings
}
