// Which types are references: a typedef that a profile names, or a pointer to its struct.

package lower

import (
	"cmp"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/profile"
	"tenure/tools/tenure-check/source"
)

// values is the reference types of one file.
type values struct {
	names        map[string]bool // typedefs
	structs      []structID      // that are references themselves
	objects      []structID      // that a reference points to
	opaque       map[string]bool // typedefs, not of structs, that a reference points to
	tag          *cc.Field       // of a tagged reference
	borrowedType string
}

// structID tells structs apart. The parser drops the typedef name when it copies a struct type,
// but keeps the tag and the members.
type structID struct {
	tag   string
	first *cc.Declarator
}

func idOf(t cc.Type) (id structID) {
	if s, ok := t.(*cc.StructType); ok {
		if tag := s.Tag(); tag.SrcStr() != "" {
			id.tag = tag.SrcStr()
		} else if f := s.FieldByIndex(0); f != nil {
			id.first = f.Declarator()
		}
	}
	return id
}

// HasValueType reports whether a file has the type that a profile names.
func HasValueType(file *source.File, p *profile.Profile) bool {
	return typedef(file, p.Value) != nil || slices.ContainsFunc(file.AST.Scope.Nodes[structTag(p)], func(n cc.Node) bool {
		_, ok := n.(*cc.StructOrUnionSpecifier)
		return ok
	})
}

// structTag also accepts a tag without the word "struct".
func structTag(p *profile.Profile) string { return strings.TrimPrefix(p.Value, "struct ") }

func typedef(file *source.File, name string) cc.Type {
	for _, n := range file.AST.Scope.Nodes[name] {
		if d, ok := n.(*cc.Declarator); ok && d.IsTypename() {
			return d.Type()
		}
	}
	return nil
}

func newValues(file *source.File, profiles []*profile.Profile) values {
	v := values{names: map[string]bool{}, opaque: map[string]bool{}}
	for _, p := range profiles {
		if p.Value == "" {
			continue
		}
		id, t := structID{tag: structTag(p)}, typedef(file, p.Value)
		if t != nil {
			id = idOf(t)
		}
		switch {
		case id == structID{} && p.Pointer:
			v.opaque[p.Value] = true
		case id == structID{}:
			v.names[p.Value] = true
		case p.Pointer || isOnlyPointedTo(file, p, id):
			v.objects = append(v.objects, id)
		default:
			v.names[p.Value], v.structs = true, append(v.structs, id)
			if s, ok := t.(*cc.StructType); ok && p.Tag != "" {
				v.tag = s.FieldByName(p.Tag)
			}
		}
		if p.Borrowed != "" {
			v.borrowedType = p.Borrowed
		}
	}
	return v
}

// isOnlyPointedTo reports whether the API's functions pass pointers to a struct and never the
// struct. A profile that names such a struct can only mean the pointer.
func isOnlyPointedTo(file *source.File, p *profile.Profile, id structID) bool {
	pointed := false
	for name, nodes := range file.AST.Scope.Nodes {
		d, ok := nodes[0].(*cc.Declarator)
		if !ok || d.Type().Kind() != cc.Function {
			continue
		}
		f := functionType(d.Type())
		types := []cc.Type{f.Result()}
		for _, param := range f.Parameters() {
			types = append(types, param.Type())
		}
		if slices.ContainsFunc(types, func(t cc.Type) bool { return idOf(t) == id }) {
			return false
		}
		pointed = pointed || !p.Mutators && p.Tag == "" && p.Names(name) &&
			slices.ContainsFunc(types, func(t cc.Type) bool { return idOf(element(t)) == id })
	}
	return pointed
}

func (v *values) isValue(t cc.Type) bool {
	return t != nil && (t.Typedef() != nil && v.names[t.Typedef().Name()] ||
		t.Kind() == cc.Struct && slices.Contains(v.structs, idOf(t)) || v.isObject(t))
}

// isObject reports whether t points to the API's struct, or to one that starts with it.
func (v *values) isObject(t cc.Type) bool {
	p, ok := t.(*cc.PointerType)
	if !ok || len(v.objects)+len(v.opaque) == 0 || t.Undecay().Kind() == cc.Array {
		return false
	}
	if name := p.Elem().Typedef(); name != nil && v.opaque[name.Name()] {
		return true
	}
	for s, ok := p.Elem().(*cc.StructType); ok; s, ok = s.FieldByIndex(0).Type().(*cc.StructType) {
		if slices.Contains(v.objects, idOf(s)) {
			return true
		} else if s.FieldByIndex(0) == nil {
			break
		}
	}
	return false
}

func (v *values) isDerived(t cc.Type) bool {
	return v.isObject(t) && len(v.objects) > 0 && !slices.Contains(v.objects, idOf(element(t)))
}

// address evaluates &e.
func (b *builder) address(n *cc.UnaryExpression) ir.Operand {
	p := b.place(n.CastExpression)
	if p.addr.Kind != ir.Const { // else it is an offsetof
		b.escape(p.named)
	}
	if d := p.declarator; d != nil && p.addr.Kind == ir.GlobalAddr && b.isSingleton(d.Name()) {
		return b.produce(ir.Instr{Op: ir.Singleton, A: p.addr, Class: ir.Value, Pos: p.pos, Text: cmp.Or(b.file.Macro(n), b.excerpt(n))})
	}
	return p.addr
}

func (u *unit) isSingleton(name string) (counted bool) {
	for _, p := range u.profiles {
		if slices.Contains(p.Immortals, name) {
			return false
		}
		counted = counted || slices.Contains(p.Singletons, name)
	}
	return counted
}

// stillCounted is what an object's count is taken to be, so that the part of a macro which
// destroys the object is not followed.
const stillCounted = 2

// counted lowers ++ or -- of an object's count as the call that it stands for, if e is that count.
func (b *builder) counted(e cc.ExpressionNode, op cc.Token) bool {
	member, ok := bare(e).(*cc.PostfixExpression)
	if !ok || member.Case != cc.PostfixExpressionPSelect || !b.isObject(member.PostfixExpression.Type()) {
		return false
	}
	for _, p := range b.profiles {
		if p.Count != member.Token2.SrcStr() {
			continue
		}
		name, c := p.Retain, &ir.Contract{Known: true, Library: true}
		if c.Set(0, ir.Effect{Mode: ir.Retains}); op.SrcStr() == "--" {
			name = p.Release
			c.Set(0, ir.Effect{Mode: ir.Takes})
		}
		object := member.PostfixExpression
		call := &ir.Call{Callee: ir.Name{Ident: name}, Text: name, Contract: c, Args: b.scalars(object, object.Type(), 0), Unused: true}
		b.invoke(call, b.file.AST.Void, b.position(op))
		return true
	}
	return false
}
