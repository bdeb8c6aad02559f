// The scalars that a type is made of, and their classes.

package lower

import (
	"strings"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
)

// maxLeaves bounds the cost of copying a struct; a larger one is copied without being followed.
const maxLeaves = 48

// leaf is one scalar within a type.
type leaf struct {
	offset int64
	class  ir.Class
	place  *ir.Place
}

// isAggregate is false for a reference, even if C sees it as a struct.
func (u *unit) isAggregate(t cc.Type) bool {
	k := t.Kind()
	return (k == cc.Struct || k == cc.Union || k == cc.Array) && !u.isValue(t)
}

func (u *unit) class(t cc.Type) ir.Class {
	if u.isValue(t) {
		return ir.Value
	}
	to := element(t)
	if to == nil {
		return ir.Number
	}
	constant := to.Attributes() != nil && to.Attributes().IsConst()
	switch {
	case u.isValue(to) && constant:
		return ir.ValueArray
	case u.isValue(to):
		return ir.ValuePointer
	case constant:
		return ir.ConstPointer
	}
	return ir.Pointer
}

// parameterClass also sees the const in T *const *, which the parser's types leave out.
func (u *unit) parameterClass(p *cc.Parameter) ir.Class {
	var pointer *cc.Pointer
	if p.Declarator != nil {
		pointer = p.Declarator.Pointer
	} else if p.AbstractDeclarator != nil {
		pointer = p.AbstractDeclarator.Pointer
	}
	t := p.Type().Decay()
	if pointer != nil && u.isObject(element(t)) && strings.Contains(cc.NodeSource(pointer.TypeQualifiers), "const") {
		return ir.ValueArray
	}
	return u.class(t)
}

// leaves returns the scalars of t. It reports false if there are too many to follow.
func (u *unit) leaves(t cc.Type) (all []leaf, ok bool) {
	var walk func(t cc.Type, offset int64, member *cc.Field) bool
	walk = func(t cc.Type, offset int64, member *cc.Field) bool {
		if !u.isAggregate(t) {
			l := leaf{offset: offset, class: u.class(t)}
			if l.class == ir.Value && member != nil {
				l.place = u.placeOf(member.Declarator(), member, member.Type().Kind() == cc.Array)
			}
			return addLeaf(&all, l)
		}
		if array, isArray := t.(*cc.ArrayType); isArray {
			if array.Elem().Size() <= 1 {
				return true // text holds no reference
			}
			for i := range array.Len() {
				if !walk(array.Elem(), offset+i*array.Elem().Size(), member) {
					return false
				}
			}
			return true
		}
		record := t.(interface {
			NumFields() int
			FieldByIndex(int) *cc.Field
		})
		for i := range record.NumFields() {
			if f := record.FieldByIndex(i); f != nil && !f.IsBitfield() && !walk(f.Type(), offset+f.Offset(), f) {
				return false
			}
		}
		return true
	}
	if t.Kind() != cc.Void && !walk(t, 0, nil) {
		return nil, false
	}
	return all, true
}

// addLeaf keeps one leaf for each offset, and of a union's members the reference.
func addLeaf(all *[]leaf, l leaf) bool {
	for i, other := range *all {
		if other.offset == l.offset {
			if l.class == ir.Value {
				(*all)[i] = l
			}
			return true
		}
	}
	*all = append(*all, l)
	return len(*all) <= maxLeaves
}

// element returns what a pointer or an array type leads to, or nil.
func element(t cc.Type) cc.Type {
	switch t := t.(type) {
	case *cc.PointerType:
		return t.Elem()
	case *cc.ArrayType:
		return t.Elem()
	}
	return nil
}

// pointee returns the tag or the typedef name of the struct that t points to.
func pointee(t cc.Type) string {
	s, ok := element(t).(*cc.StructType)
	if !ok {
		return ""
	}
	if tag := s.Tag(); tag.SrcStr() != "" {
		return tag.SrcStr()
	}
	return s.Typedef().Name()
}

func functionType(t cc.Type) *cc.FunctionType {
	if p, ok := t.(*cc.PointerType); ok {
		t = p.Elem()
	}
	f, _ := t.(*cc.FunctionType)
	return f
}

// parametersOf is empty for (void).
func parametersOf(f *cc.FunctionType) []*cc.Parameter {
	if f == nil || len(f.Parameters()) == 1 && f.Parameters()[0].Type().Kind() == cc.Void {
		return nil
	}
	return f.Parameters()
}

// fieldOffset gives each bit-field an offset of its own, far from those of whole members.
func fieldOffset(f *cc.Field) int64 {
	if f.IsBitfield() {
		return f.Offset() + int64(f.OffsetBits()+1)<<40
	}
	return f.Offset()
}

func integer(v cc.Value) (int64, bool) {
	switch v := v.(type) {
	case cc.Int64Value:
		return int64(v), true
	case cc.UInt64Value:
		return int64(v), true
	}
	return 0, false
}

// narrow converts a constant to an integer type.
func narrow(n int64, t cc.Type) int64 {
	if !cc.IsIntegerType(t) || t.Size() >= 8 {
		return n
	}
	unused := 64 - 8*t.Size()
	if cc.IsSignedInteger(t) {
		return n << unused >> unused
	}
	return int64(uint64(n) << unused >> unused)
}
