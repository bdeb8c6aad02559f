// Members and elements that a destructor leaves out altogether. Its paths cannot show that where it
// works through a loop or a function pointer, but the list of what it releases can.

package flow

import (
	"slices"

	"tenure/tools/tenure-check/ir"
)

// leastCleared is how many members a function must release to count as clearing their struct.
const leastCleared = 2

func (f *function) noteFreed(in *ir.Instr, place *ir.Place) {
	if key := (suspicionKey{site: in, place: place}); !slices.Contains(f.freed, key) {
		f.freed = append(f.freed, key)
	}
}

// omissions returns the owning places in what f frees, that no function near it releases.
func (p *program) omissions(f *function) (found []suspicion) {
	if !f.complete || !f.hook && !f.isNamed(tearsDown) {
		return nil
	}
	near := f.neighbours()
	omit := func(in *ir.Instr, place *ir.Place, isMember bool) {
		u := p.usage(place)
		excuses := func(other *function) bool {
			return u.takers[other] || !isMember && other.releasesUnnamed || other.relevant && !other.complete && !other.Library
		}
		// The API may run another hook first, such as one that clears the struct.
		clears := func(other *function) bool { return other.hook && other.isNamed(tearsDown) && u.takers[other] }
		if u.owning() != nil && !u.leftReleased && !slices.ContainsFunc(near, excuses) && !slices.ContainsFunc(u.releasers, clears) &&
			(!isMember || f.hook && !p.isEscaped(place) && (p.Whole || place.Private)) {
			found = append(found, suspicion{kind: freedWith, tie: tie{from: place, eviction: eviction{by: in}}, judge: f})
		}
	}
	for _, member := range f.freed {
		omit(member.site, member.place, true)
	}
	for in := range f.Instrs() {
		if in.Call == nil {
			continue
		}
		for _, arg := range in.Call.Args {
			for _, place := range arg.Elements {
				omit(in, place, false)
			}
		}
	}
	return found
}

// neighbours returns f, the functions that it calls or is called by, and those that they call.
func (f *function) neighbours() []*function {
	near := slices.Concat([]*function{f}, f.callers, f.callees)
	for _, other := range slices.Concat(f.callers, f.callees) {
		near = append(near, other.callees...)
	}
	return near
}

func (p *program) isEscaped(place *ir.Place) bool {
	return slices.ContainsFunc(p.units, func(u *ir.Unit) bool { return u.Escaped[place.Key] })
}

// isLeftOut reports whether some function clears the other members of a struct, and not this one.
func (p *program) isLeftOut(place *ir.Place, all []*function) bool {
	return slices.ContainsFunc(all, func(f *function) bool {
		return !p.usage(place).takers[f] && p.siblingsReleased(place, f) >= leastCleared
	})
}
