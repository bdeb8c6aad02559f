// Weighs the suspicions about members, globals and stacks against what the whole run does with
// them. A place is taken to own its references if some function stores an owned one there.

package flow

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/report"
)

// usage is the evidence about one place.
type usage struct {
	place       *ir.Place
	given       *ir.Instr // a store of an owned reference
	giver       *function
	offered     *ir.Instr          // a store of a reference that was owned at the time
	lent        bool               // such a reference was then released or returned
	takers      map[*function]bool // those that release from it, move from it or lose sight of it
	released    bool
	emptied     bool // by a release that neither refilled it nor freed its struct
	constructed bool // one such store was to new memory
	handedOn    bool // a reference from it went where it may have been released
	// releasers release from it, and emptiers leave it empty in a struct that lives on.
	releasers, emptiers []*function
	leftReleased        bool // such a struct may still have the released reference in it
	release             *ir.Instr
	poppers             map[string]bool // the cursors with which it is released when popped
}

func (p *program) usage(place *ir.Place) *usage {
	if p.places[place.Key] == nil {
		p.places[place.Key] = &usage{place: place, poppers: map[string]bool{}, takers: map[*function]bool{}}
	}
	return p.places[place.Key]
}

// owning returns a store that shows the place to own what it holds, or nil.
func (u *usage) owning() *ir.Instr {
	if u.given == nil && !u.lent {
		return u.offered
	}
	return u.given
}

func (u *usage) noteGiven(f *function, t tie) {
	if u.given == nil || t.intoNew && !u.constructed {
		u.given, u.giver = t.into, f
	}
	u.constructed = u.constructed || t.intoNew
}

// noteRelease leaves it to the callers, if there are any, to say whether the struct lives on.
func (u *usage) noteRelease(f *function, t tie, hasCallers bool) {
	add := func(list *[]*function) {
		if !slices.Contains(*list, f) {
			*list = append(*list, f)
		}
	}
	if !slices.Contains(u.releasers, f) {
		f.releases = append(f.releases, u.place)
	}
	add(&u.releasers)
	u.emptied = u.emptied || !t.refill && (t.by == nil || t.by.Op != ir.Invoke)
	switch u.release = cmp.Or(u.release, t.taken); {
	case t.by != nil && t.by.Op == ir.Pop:
		u.poppers[t.by.Place.Key] = true
	case t.refill || hasCallers:
	case t.by == nil || t.by.Op == ir.Store:
		add(&u.emptiers)
		u.leftReleased = u.leftReleased || t.by == nil && !f.isNamed(tearsDown)
	}
}

type mistake uint8

const (
	overwritten mistake = iota
	freedWith
	popped
	leftInPlace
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
	case sharedWithPlace:
		return s.into
	}
	return s.by
}

func (s suspicion) place() *ir.Place {
	if s.kind == sharedWithPlace {
		return s.into.Place
	}
	return s.from
}

// Nothing in a function's body tells whether the struct that it is given is new, or is about to
// go. Its name usually does.
var (
	nameWords = regexp.MustCompile(`[A-Z]+[a-z]*|[a-z]+`)
	setsUp    = regexp.MustCompile(`^(.*init.*|new|create.*|setup|open|.*alloc.*|make|start|construct.*|ctor|main|load|begin|build|dup.*|copy|clone)$`)
	tearsDown = regexp.MustCompile(`^(.*free.*|.*destr.*|de?init.*|uninit.*|fini.*|final.*|clean.*|clear|shutdown|dealloc.*|release|dispose|exit|main|` +
		`term.*|del|delete.*|unload|dtor|teardown|unref|done|end|drop|quit)$`)
	sets = regexp.MustCompile(`^(set|update|replace|assign|register|on)$`)
)

func (f *function) isNamed(pattern *regexp.Regexp) bool {
	return slices.ContainsFunc(nameWords.FindAllString(f.Name.Ident, -1), func(word string) bool {
		return pattern.MatchString(strings.ToLower(word))
	})
}

func (f *function) isSetUp() bool { return f.isNamed(setsUp) && !f.isNamed(tearsDown) }

// isScriptable reports whether f is a handler, which a script may call again and again.
func (f *function) isScriptable() bool {
	return f.duty != nil && f.duty != f.Contract && (f.duty == f.Handler || f.returnsValue())
}

// holds reports whether the evidence bears a suspicion out.
func (p *program) holds(s suspicion) bool {
	u := p.usage(s.place())
	other := func(f *function) bool { return f != s.judge && f != s.in }
	switch {
	case s.kind == sharedWithPlace:
		return len(u.releasers) > 0
	case u.owning() == nil:
		return false
	case s.unseen && (u.emptied || u.handedOn && !p.releasesSibling(s) || !p.Whole && !u.place.Private && !p.releasesSibling(s)):
		return false
	case s.kind == popped:
		return u.poppers[s.by.Place.Key]
	case s.kind == leftInPlace:
		if s.judge.isNamed(tearsDown) {
			return false
		}
		return s.judge.isScriptable() || !s.judge.addressed && slices.ContainsFunc(u.releasers, other)
	case s.kind == freedWith && slices.Contains(u.releasers, s.judge):
		return !s.guarded
	case s.kind == freedWith:
		// Another function may have emptied it first, unless this is the one that empties the others,
		// or a finalizer, which can run at any time.
		return len(u.emptiers) == 0 || !u.leftReleased && (s.judge.hook || p.releasesSibling(s))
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
		if seen && !excused[key] && !p.isEscaped(u.place) && (!u.handedOn || p.isLeftOut(u.place, all)) && !u.place.Local && !u.place.Library && !u.place.Forever && !u.place.Global &&
			!u.released && len(u.releasers) == 0 {
			findings = append(findings, report.Finding{
				Rule: report.FieldLeak, Pos: u.given.Pos, Function: u.giver.Name.Ident,
				Message: fmt.Sprintf("'%s' is given an owned reference, and nothing releases it", u.place.Name),
			})
		}
	}
	return findings
}
