// Names the members, globals and elements that hold references, so that what one function does
// with them can be set against what the others do.

package lower

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/profile"
)

type placeKey struct {
	declarator *cc.Declarator
	element    bool
}

// placeOf returns the place of a variable or, with member, of a member; or that of its elements.
func (u *unit) placeOf(d *cc.Declarator, member *cc.Field, element bool) *ir.Place {
	if p, ok := u.places[placeKey{d, element}]; ok || d == nil {
		return p
	}
	at := u.position(d.NameTok())
	p := &ir.Place{
		Key: fmt.Sprint(filepath.Base(at.File), at.Line, at.Col, d.Name(), element), Name: d.Name(), Element: element,
		Library: u.isLibrary(at.File), Private: at.File == u.file.Name,
	}
	declarations, names := []*cc.Declarator{d}, []string{d.Name()}
	switch {
	case member != nil:
		p.Shared = member.ParentType() != nil && member.ParentType().Kind() == cc.Union
		p.Derived = u.isDerived(member.Type())
		id := idOf(member.ParentType())
		p.Owner = cmp.Or(u.structNames[id], id.tag)
		if p.Owner != "" {
			p.Name = p.Owner + "." + d.Name()
		}
		names = []string{p.Owner + "." + d.Name(), id.tag + "." + d.Name()}
	case d.StorageDuration() != cc.Static:
		p.Local = true
	default:
		p.Key, p.Global, p.Private = fmt.Sprint(u.name(d), element), true, d.Linkage() != cc.External
		p.Forever = slices.ContainsFunc(u.profiles, func(api *profile.Profile) bool { return api.LastingGlobals })
		declarations = append(declarations, u.fileScope(d.Name())...)
	}
	p.Weak = !p.Local && (slices.ContainsFunc(u.profiles, func(api *profile.Profile) bool { return slices.ContainsFunc(names, api.IsWeak) }) ||
		slices.ContainsFunc(declarations, func(d *cc.Declarator) bool {
			return u.declared[d].borrowed || u.mark(u.declared[d]) == ir.Borrowed
		}))
	if element {
		p.Name += "[]"
	}
	u.places[placeKey{d, element}] = p
	return p
}

func fieldOf(e cc.ExpressionNode) *cc.Field {
	if n, ok := bare(e).(*cc.PostfixExpression); ok {
		return n.Field()
	}
	return nil
}

func (b *builder) nameMember(p *place, f *cc.Field) {
	if p.member = f; b.isValue(f.Type()) && !p.inUnion {
		p.named = b.placeOf(f.Declarator(), f, false)
	}
}

// elementPlace returns the place of the references that array leads to, or nil. index is the
// subscript, or for a dereference the pointer again.
func (b *builder) elementPlace(array, index cc.ExpressionNode) *ir.Place {
	if !b.isValue(element(array.Type())) {
		b.indexed[declaratorOf(array)] = b.indexed[declaratorOf(array)] || index != array
		return nil
	}
	b.noteCursor(array, index)
	if moved, _, _ := stepOf(array); moved != nil {
		array = moved
	}
	b.harmless = bare(array)
	return b.placeOf(declaratorOf(array), fieldOf(array), true)
}

// read loads a variable or a member. If that leads to references, they may now be reached by
// another name.
func (b *builder) read(e cc.ExpressionNode) ir.Operand {
	harmless := b.harmless == e
	p := b.place(e)
	if !harmless && b.isValue(element(p.typ)) {
		b.escape(b.placeOf(p.declarator, p.member, true))
	}
	return b.load(p)
}

func (u *unit) escape(p *ir.Place) {
	if p != nil {
		u.out.Escaped[p.Key] = true
	}
}

// maxPair is the length of an array that is taken to be always full. One of length 1 is a header
// for more.
const maxPair = 2

// recordOf lists the references that every struct of type t has: not those in longer arrays or unions.
func (u *unit) recordOf(t cc.Type) ir.Record {
	s, ok := t.(*cc.StructType)
	if !ok || u.isValue(t) || s.FieldByIndex(0) == nil {
		return nil
	}
	first := s.FieldByIndex(0).Declarator()
	record, ok := u.records[first]
	if ok && first != nil {
		return record
	}
	record = nil
	for i := range s.NumFields() {
		f := s.FieldByIndex(i)
		if f == nil {
			continue
		}
		slot, length := f.Type(), int64(1)
		array, isArray := slot.(*cc.ArrayType)
		if isArray {
			slot, length = array.Elem(), array.Len()
		}
		if u.isValue(slot) && length <= maxPair {
			p := u.placeOf(f.Declarator(), f, isArray)
			for k := int64(0); k < length && p != nil && !p.Weak && !p.Library && (!isArray || length > 1); k++ {
				record = append(record, ir.Member{Offset: f.Offset() + k*slot.Size(), Place: p})
			}
		}
		for _, m := range u.recordOf(f.Type()) {
			record = append(record, ir.Member{Offset: f.Offset() + m.Offset, Place: m.Place})
		}
	}
	u.records[first] = record
	return record
}

// elementsOf lists the places in the array that a member points to, or in the long arrays within
// the struct that e points to.
func (u *unit) elementsOf(e cc.ExpressionNode) (places []*ir.Place) {
	d, member, to := declaratorOf(e), fieldOf(e), element(e.Type())
	switch s, isStruct := to.(*cc.StructType); {
	case member != nil && u.isValue(to):
		places = append(places, u.placeOf(d, member, true))
	case member != nil && u.indexed[d]:
		for _, m := range u.recordOf(to) {
			places = append(places, m.Place)
		}
	case isStruct:
		for i := range s.NumFields() {
			if f := s.FieldByIndex(i); f != nil && f.Type().Kind() == cc.Array && u.isValue(element(f.Type())) &&
				f.Type().(*cc.ArrayType).Len() != maxPair {
				places = append(places, u.placeOf(f.Declarator(), f, true))
			}
		}
	}
	return slices.DeleteFunc(slices.Compact(places), func(p *ir.Place) bool { return p == nil || p.Weak || p.Library })
}
