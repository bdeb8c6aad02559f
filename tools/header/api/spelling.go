package api

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"
)

// words returns the tokens of a node. The parser sees bool after stdbool.h has replaced it.
func words(n cc.Node) []string {
	var all []string
	for _, token := range cc.NodeTokens(n) {
		word := token.SrcStr()
		if word == "_Bool" {
			word = "bool"
		}
		if word != "" {
			all = append(all, word)
		}
	}
	return all
}

// marked tells whether one of the header's marks, which expand to attributes, is in the node.
func marked(n cc.Node, attribute string) bool {
	return slices.Contains(words(n), attribute)
}

// typeWords drops the members from a struct specifier.
func typeWords(n *cc.TypeSpecifier) []string {
	all := words(n)
	if brace := slices.Index(all, "{"); brace >= 0 {
		return all[:brace]
	}
	return all
}

func qualifierWords(n *cc.TypeQualifier) []string {
	if n.Case == cc.TypeQualifierAttr {
		return nil
	}
	return words(n)
}

// baseType spells the specifiers of a declaration, without storage class and marks.
func baseType(n *cc.DeclarationSpecifiers) string {
	var all []string
	for ; n != nil; n = n.DeclarationSpecifiers {
		switch {
		case n.TypeSpecifier != nil:
			all = append(all, typeWords(n.TypeSpecifier)...)
		case n.TypeQualifier != nil:
			all = append(all, qualifierWords(n.TypeQualifier)...)
		}
	}
	return strings.Join(all, " ")
}

// memberBaseType is baseType for the members of a struct, which have a grammar of their own.
func memberBaseType(n *cc.SpecifierQualifierList) string {
	var all []string
	for ; n != nil; n = n.SpecifierQualifierList {
		switch {
		case n.TypeSpecifier != nil:
			all = append(all, typeWords(n.TypeSpecifier)...)
		case n.TypeQualifier != nil:
			all = append(all, qualifierWords(n.TypeQualifier)...)
		}
	}
	return strings.Join(all, " ")
}

func withPointer(base string, pointer *cc.Pointer) string {
	if pointer == nil {
		return base
	}
	for _, word := range words(pointer) {
		base = Declare(base, word)
	}
	return base
}

// declaredType spells the type that a declarator gives to its name.
func declaredType(base string, d *cc.Declarator) (string, *Signature) {
	base = withPointer(base, d.Pointer)
	direct := d.DirectDeclarator
	if direct.Case != cc.DirectDeclaratorFuncParam {
		return base + strings.Join(words(direct)[1:], ""), nil // the rest is array bounds
	}
	signature := &Signature{Result: base, Params: parameters(direct.ParameterTypeList)}
	indirection := ""
	if inner := direct.DirectDeclarator.Declarator; inner != nil {
		indirection = "(" + strings.Join(words(inner.Pointer), "") + ")"
	}
	return Declare(base, indirection+"("+ParamTypes(signature.Params)+")"), signature
}

func parameters(list *cc.ParameterTypeList) []Param {
	if list == nil {
		return nil
	}
	var params []Param
	for n := list.ParameterList; n != nil; n = n.ParameterList {
		if p := parameter(n.ParameterDeclaration); p.Type != "void" {
			params = append(params, p)
		}
	}
	if list.Case == cc.ParameterTypeListVar {
		params = append(params, Param{Type: "..."})
	}
	return params
}

func parameter(n *cc.ParameterDeclaration) Param {
	p := Param{Type: baseType(n.DeclarationSpecifiers), Takes: marked(n, "tn_takes")}
	switch {
	case n.Declarator != nil:
		p.Name = n.Declarator.Name()
		p.Type, _ = declaredType(p.Type, n.Declarator)
	case n.AbstractDeclarator != nil:
		p.Type = withPointer(p.Type, n.AbstractDeclarator.Pointer)
		if rest := n.AbstractDeclarator.DirectAbstractDeclarator; rest != nil {
			p.Type = Declare(p.Type, strings.Join(words(rest), " "))
		}
	}
	return p
}

// ParamTypes spells a parameter list without names: "tn_heap *, TN_TAKES tn_value", or "void".
func ParamTypes(params []Param) string {
	if len(params) == 0 {
		return "void"
	}
	types := make([]string, len(params))
	for i, p := range params {
		types[i] = p.Type
		if p.Takes {
			types[i] = "TN_TAKES " + p.Type
		}
	}
	return strings.Join(types, ", ")
}
