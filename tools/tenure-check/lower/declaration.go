// What stands around a declarator: attributes, specifiers, and constant initializers.

package lower

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"
)

// declaration is what stands around a declarator. Attributes are read from the syntax, since the
// parser's types drop them from unnamed parameters and share them between declarators.
type declaration struct {
	attributes []*cc.AttributeValue
	noReturn   bool
	typedef    string // the typedef name among the specifiers
	borrowed   bool   // the type is spelt as one that only borrows
}

func (d declaration) with(lists ...*cc.AttributeSpecifierList) declaration {
	d.attributes = d.attributes[:len(d.attributes):len(d.attributes)]
	for _, list := range lists {
		for ; list != nil; list = list.AttributeSpecifierList {
			for values := list.AttributeSpecifier.AttributeValueList; values != nil; values = values.AttributeValueList {
				if values.AttributeValue != nil {
					d.attributes = append(d.attributes, values.AttributeValue)
				}
			}
		}
	}
	return d
}

func (d declaration) attribute(name string) *cc.AttributeValue {
	for _, a := range d.attributes {
		if attributeName(a) == name {
			return a
		}
	}
	return nil
}

func attributeName(a *cc.AttributeValue) string { return strings.Trim(a.Token.SrcStr(), "_") }

// declare records a declaration and returns its declarators.
func (u *unit) declare(n *cc.Declaration) (declarators []*cc.InitDeclarator) {
	if n.Case == cc.DeclarationAuto {
		return []*cc.InitDeclarator{{Declarator: n.Declarator, Initializer: n.Initializer}}
	}
	common := u.specifiers(n.DeclarationSpecifiers)
	for list := n.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
		item := list.InitDeclarator
		d := item.Declarator
		u.note(d, common.with(list.AttributeSpecifierList, item.AttributeSpecifierList))
		if d.IsTypename() && u.names[common.typedef] && d.Pointer == nil &&
			d.DirectDeclarator.Case == cc.DirectDeclaratorIdent {
			u.names[d.Name()] = true
		}
		if id := idOf(d.Type()); d.IsTypename() && id != (structID{}) && u.structNames[id] == "" {
			u.structNames[id] = d.Name()
		}
		if init := item.Initializer; init != nil && init.Case == cc.InitializerExpr &&
			d.IsConst() && cc.IsIntegerType(d.Type()) && d.StorageDuration() == cc.Static {
			if n, ok := integer(init.AssignmentExpression.Value()); ok {
				u.constants[d] = n
			}
		}
		if u.isZeroValue(d, item.Initializer) {
			u.constants[d] = 0
		}
		declarators = append(declarators, item)
	}
	return declarators
}

// isZeroValue reports whether d is a static constant of a value type that is a struct, and all zero.
func (u *unit) isZeroValue(d *cc.Declarator, init *cc.Initializer) bool {
	if !d.IsConst() || d.StorageDuration() != cc.Static || d.Type().Kind() != cc.Struct || !u.isValue(d.Type()) {
		return false
	}
	if init == nil { // it may be defined further on, or in another file
		return d.IsStatic() && !slices.ContainsFunc(u.fileScope(d.Name()), (*cc.Declarator).HasInitializer)
	}
	return isAllZero(init)
}

func isAllZero(init *cc.Initializer) bool {
	for item := range initializerLeaves(init) {
		e := bare(item.AssignmentExpression)
		if literal, ok := e.(*cc.PostfixExpression); ok && literal.Case == cc.PostfixExpressionComplit {
			if !isAllZero(&cc.Initializer{Case: cc.InitializerInitList, InitializerList: literal.InitializerList}) {
				return false
			}
		} else if n, ok := integer(e.Value()); !ok || n != 0 {
			return false
		}
	}
	return true
}

func (u *unit) note(d *cc.Declarator, around declaration) {
	for p := d.Pointer; p != nil; p = p.Pointer {
		for q := p.TypeQualifiers; q != nil; q = q.TypeQualifiers {
			if q.TypeQualifier != nil {
				around = around.with(q.TypeQualifier.AttributeSpecifierList)
			}
		}
	}
	u.declared[d] = around
}

func (u *unit) specifiers(list *cc.DeclarationSpecifiers) (d declaration) {
	for ; list != nil; list = list.DeclarationSpecifiers {
		d = d.with(list.AttributeSpecifierList)
		if f := list.FunctionSpecifier; f != nil && f.Case == cc.FunctionSpecifierNoreturn {
			d.noReturn = true
		}
		u.typeSpecifier(list.TypeSpecifier, &d)
	}
	return d
}

// typeSpecifier also records the members of a struct that is defined in passing.
func (u *unit) typeSpecifier(t *cc.TypeSpecifier, into *declaration) {
	if t == nil {
		return
	}
	if t.Case == cc.TypeSpecifierTypeName {
		into.typedef = t.Token.SrcStr()
		into.borrowed = u.borrowedType != "" && (into.typedef == u.borrowedType || u.file.Macro(t.Token) == u.borrowedType)
	}
	if t.StructOrUnionSpecifier == nil {
		return
	}
	for list := t.StructOrUnionSpecifier.StructDeclarationList; list != nil; list = list.StructDeclarationList {
		member := list.StructDeclaration
		if member == nil {
			continue
		}
		d := declaration{}.with(member.AttributeSpecifierList)
		for s := member.SpecifierQualifierList; s != nil; s = s.SpecifierQualifierList {
			if s.TypeQualifier != nil {
				d = d.with(s.TypeQualifier.AttributeSpecifierList)
			}
			u.typeSpecifier(s.TypeSpecifier, &d)
		}
		for names := member.StructDeclaratorList; names != nil; names = names.StructDeclaratorList {
			if name := names.StructDeclarator.Declarator; name != nil {
				u.note(name, d)
			}
		}
	}
}

// parameters returns what stands around each parameter of the function, or pointer to one, that
// d declares. It reports false if d has no parameter list of its own.
func (u *unit) parameters(d *cc.Declarator) (params []declaration, ok bool) {
	var innermost *cc.DirectDeclarator
	for direct := d.DirectDeclarator; direct != nil; {
		if direct.Case == cc.DirectDeclaratorFuncParam || direct.Case == cc.DirectDeclaratorFuncIdent {
			innermost = direct
		}
		if direct.Case == cc.DirectDeclaratorDecl {
			direct = direct.Declarator.DirectDeclarator
		} else {
			direct = direct.DirectDeclarator
		}
	}
	if innermost == nil || innermost.ParameterTypeList == nil {
		return nil, innermost != nil
	}
	for list := innermost.ParameterTypeList.ParameterList; list != nil; list = list.ParameterList {
		p := list.ParameterDeclaration
		around := u.specifiers(p.DeclarationSpecifiers).with(p.AttributeSpecifierList)
		if p.Declarator != nil {
			u.note(p.Declarator, around)
		}
		params = append(params, around)
	}
	return params, true
}

// fileScope returns every declaration of a name at file scope.
func (u *unit) fileScope(name string) (all []*cc.Declarator) {
	for _, n := range u.file.AST.Scope.Nodes[name] {
		if d, ok := n.(*cc.Declarator); ok {
			all = append(all, d)
		}
	}
	return all
}
