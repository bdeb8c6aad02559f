package api

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"

	"modernc.org/cc/v4"
)

// hostConfig asks the C compiler for its macros and include paths, once.
var hostConfig = sync.OnceValues(func() (*cc.Config, error) {
	return cc.NewConfig(runtime.GOOS, runtime.GOARCH)
})

// Parse reads the header at `path`.
func Parse(path string) (*Header, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return ParseText(path, string(text))
}

// ParseText reads a header from memory; `name` is for messages.
func ParseText(name, text string) (*Header, error) {
	host, err := hostConfig()
	if err != nil {
		return nil, fmt.Errorf("asking the C compiler for its settings: %w", err)
	}
	config := *host
	config.Header = true
	ast, err := cc.Translate(&config, []cc.Source{
		{Name: "<predefined>", Value: config.Predefined + "\n#define TENURE_CHECKER 1\n"},
		{Name: "<builtin>", Value: cc.Builtin},
		{Name: name, Value: text},
	})
	if err != nil {
		return nil, err
	}
	r := reader{outline{lines: strings.Split(text, "\n"), header: &Header{}}}
	for unit := ast.TranslationUnit; unit != nil; unit = unit.TranslationUnit {
		if err := r.external(name, unit.ExternalDeclaration); err != nil {
			return nil, err
		}
	}
	return r.header, nil
}

// reader turns the declarations of one file into a Header.
type reader struct{ outline }

func (r *reader) external(file string, n *cc.ExternalDeclaration) error {
	if definition := n.FunctionDefinition; definition != nil {
		if end := definition.CompoundStatement.Token2.Position(); end.Filename == file {
			r.function(end.Line, definition.DeclarationSpecifiers, definition.Declarator)
		}
		return nil
	}
	if n.Declaration == nil || n.Declaration.Token.Position().Filename != file {
		return nil
	}
	end := n.Declaration.Token.Position()
	if !r.declare(end.Line, n.Declaration) {
		return fmt.Errorf("%s:%d: expected one function, typedef or enum", file, end.Line)
	}
	return nil
}

func (r *reader) declare(last int, n *cc.Declaration) (understood bool) {
	specifiers, list := n.DeclarationSpecifiers, n.InitDeclaratorList
	if specifiers == nil {
		return false
	}
	if list == nil {
		enum, ok := specifiers.Type().(*cc.EnumType)
		if ok {
			r.enum(last, enum)
		}
		return ok
	}
	d := list.InitDeclarator.Declarator
	switch {
	case list.InitDeclaratorList != nil || d.Type().Kind() == cc.Enum:
		return false
	case d.IsTypename():
		r.typedef(last, specifiers, d)
	case d.DirectDeclarator.Case == cc.DirectDeclaratorFuncParam && d.Type().Kind() == cc.Function:
		r.function(last, specifiers, d)
	default:
		return false
	}
	return true
}

func (r *reader) function(last int, specifiers *cc.DeclarationSpecifiers, d *cc.Declarator) {
	f := &Function{
		Name:     d.Name(),
		Result:   withPointer(baseType(specifiers), d.Pointer),
		NoReturn: marked(specifiers, "noreturn"),
		Inline:   d.IsFuncDef(),
		Params:   parameters(d.DirectDeclarator.ParameterTypeList),
	}
	switch {
	case marked(specifiers, "tn_owned"):
		f.Ownership = Owned
	case marked(specifiers, "tn_borrowed"):
		f.Ownership = Borrowed
	}
	f.Doc, f.Section = r.entry(last, []string{f.Name})
	r.header.Functions = append(r.header.Functions, f)
}

func (r *reader) enum(last int, enum *cc.EnumType) {
	var names []string
	for _, e := range enum.Enumerators() {
		names = append(names, e.Token.SrcStr())
	}
	_, section := r.entry(last, names)
	for i, e := range enum.Enumerators() {
		constant := &Constant{Name: names[i], Section: section}
		switch value := e.Value().(type) {
		case cc.Int64Value:
			constant.Value = int64(value)
		case cc.UInt64Value:
			constant.Value = int64(value)
		}
		r.header.Constants = append(r.header.Constants, constant)
	}
}

func (r *reader) typedef(last int, specifiers *cc.DeclarationSpecifiers, d *cc.Declarator) {
	t := &Typedef{Name: d.Name()}
	t.Type, t.Callback = declaredType(baseType(specifiers), d)
	t.Doc, t.Section = r.entry(last, []string{t.Name})
	r.header.Typedefs = append(r.header.Typedefs, t)

	if layout, ok := d.Type().(*cc.StructType); ok {
		if members := structMembers(specifiers); members != nil {
			r.header.Structs = append(r.header.Structs, structOf(t.Name, layout, members))
		}
	}
}

func structMembers(n *cc.DeclarationSpecifiers) *cc.StructDeclarationList {
	for ; n != nil; n = n.DeclarationSpecifiers {
		if n.TypeSpecifier != nil && n.TypeSpecifier.StructOrUnionSpecifier != nil {
			return n.TypeSpecifier.StructOrUnionSpecifier.StructDeclarationList
		}
	}
	return nil
}

func structOf(name string, layout *cc.StructType, members *cc.StructDeclarationList) *Struct {
	s := &Struct{Name: name, Size: layout.Size(), Align: int64(layout.Align())}
	for ; members != nil; members = members.StructDeclarationList {
		member := members.StructDeclaration
		base := memberBaseType(member.SpecifierQualifierList)
		for list := member.StructDeclaratorList; list != nil; list = list.StructDeclaratorList {
			d := list.StructDeclarator.Declarator
			if d == nil {
				continue // padding
			}
			placed := layout.FieldByName(d.Name())
			field := Field{Name: d.Name(), Offset: placed.Offset(), Size: placed.Type().Size()}
			field.Type, field.Callback = declaredType(base, d)
			s.Fields = append(s.Fields, field)
		}
	}
	return s
}
