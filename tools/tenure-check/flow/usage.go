// What the whole run does with each member, global and stack: the evidence for verdict.go.

package flow

import (
	"cmp"
	"slices"

	"tenure/tools/tenure-check/ir"
)

// usage is the evidence about one place.
type usage struct {
	place *ir.Place

	// What is put there.
	given       *ir.Instr // a store of a reference that the function then left to the place
	giver       *function
	constructed bool      // one such store was to new memory
	offered     *ir.Instr // a store of a reference that was owned at the time
	lent        bool      // such a reference was then released or returned

	// What is taken from there.
	released  bool               // on any path, however doubtful
	handedOn  bool               // a reference went where it may have been released
	takers    map[*function]bool // that do either
	releasers []*function        // that surely release from it
	release   *ir.Instr          // one of their calls
	poppers   map[string]bool    // the cursors with which it is released when popped

	// What a release leaves behind.
	emptied      bool // it was neither refilled nor freed at once
	outlived     bool // nor did a caller do either: the struct lives on without the reference
	leftReleased bool // and may still have the released reference in it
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
	if !slices.Contains(u.releasers, f) {
		u.releasers, f.releases = append(u.releasers, f), append(f.releases, u.place)
	}
	u.emptied = u.emptied || !t.refill && (t.by == nil || t.by.Op != ir.Invoke)
	switch u.release = cmp.Or(u.release, t.taken); {
	case t.by != nil && t.by.Op == ir.Pop:
		u.poppers[t.by.Place.Key] = true
	case t.refill || hasCallers:
	case t.by == nil || t.by.Op == ir.Store:
		u.outlived = true
		u.leftReleased = u.leftReleased || t.by == nil && !f.isNamed(tearsDown)
	}
}
