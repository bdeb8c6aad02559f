// Package lower turns a typed C syntax tree into the checker's instructions, and marks and
// profiles into contracts.
package lower

import (
	"fmt"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/profile"
	"tenure/tools/tenure-check/source"
)

type unit struct {
	file     *source.File
	profiles []*profile.Profile
	out      *ir.Unit

	values
	places      map[placeKey]*ir.Place
	records     map[*cc.Declarator]ir.Record // by first member
	structNames map[structID]string          // the first typedef of each
	indexed     map[*cc.Declarator]bool      // pointers that lead to more than one struct
	cursors     map[*cc.Declarator]*cursor
	// declared has the attributes and specifiers that stand around each declarator.
	declared  map[*cc.Declarator]declaration
	constants map[*cc.Declarator]int64
	contracts map[string]*ir.Contract
	library   map[string]bool // by file name
}

// Unit lowers the functions of a file and of its own headers, under the profiles that apply to it.
func Unit(file *source.File, profiles []*profile.Profile) *ir.Unit {
	u := &unit{
		file:        file,
		profiles:    profiles,
		out:         &ir.Unit{Callbacks: map[ir.Name]*ir.Contract{}, Hooks: map[ir.Name]bool{}, Escaped: map[string]bool{}, Partial: len(file.Problems) > 0},
		values:      newValues(file, profiles),
		places:      map[placeKey]*ir.Place{},
		records:     map[*cc.Declarator]ir.Record{},
		structNames: map[structID]string{},
		indexed:     map[*cc.Declarator]bool{},
		cursors:     map[*cc.Declarator]*cursor{},
		declared:    map[*cc.Declarator]declaration{},
		constants:   map[*cc.Declarator]int64{},
		contracts:   map[string]*ir.Contract{},
		library:     map[string]bool{},
	}
	u.out.Tagged = u.tag != nil
	var definitions []*cc.FunctionDefinition
	var globals []*cc.InitDeclarator
	for list := file.AST.TranslationUnit; list != nil; list = list.TranslationUnit {
		switch e := list.ExternalDeclaration; e.Case {
		case cc.ExternalDeclarationDecl:
			globals = append(globals, u.declare(e.Declaration)...)
		case cc.ExternalDeclarationFuncDef:
			def := e.FunctionDefinition
			u.note(def.Declarator, u.specifiers(def.DeclarationSpecifiers))
			definitions = append(definitions, def)
		}
	}
	for _, g := range globals {
		u.bindAll(g.Initializer, g.Declarator)
	}
	for _, def := range definitions {
		u.out.Functions = append(u.out.Functions, u.function(def))
	}
	return u.out
}

// function lowers one definition. A construct that cannot be lowered costs that function only.
func (u *unit) function(def *cc.FunctionDefinition) (fn *ir.Function) {
	d := def.Declarator
	fn = &ir.Function{Name: u.name(d), Pos: u.position(d.NameTok()), Contract: u.contract(d)}
	fn.Library = u.isLibrary(fn.Pos.File)
	defer func() {
		if r := recover(); r != nil {
			fn.Blocks, fn.Unsupported = nil, fmt.Sprint(r)
		}
	}()
	signature := functionType(d.Type())
	fn.Handler = u.handlerContract(signature)
	b := &builder{unit: u, fn: fn, locals: map[*cc.Declarator]int{}, labels: map[string]*label{}}
	b.body(signature, def.CompoundStatement)
	return fn
}

func (u *unit) name(d *cc.Declarator) ir.Name {
	switch d.Linkage() {
	case cc.External:
		return ir.Name{Ident: d.Name()}
	case cc.Internal:
		return ir.Name{Unit: u.file.Name, Ident: d.Name()}
	}
	return ir.Name{Unit: u.file.Name + " " + u.position(d).String(), Ident: d.Name()}
}

func (u *unit) isLibrary(file string) bool {
	owned, ok := u.library[file]
	if !ok {
		for _, p := range u.profiles {
			owned = owned || p.Owns(file)
		}
		u.library[file] = owned
	}
	return owned
}

func (u *unit) position(n cc.Node) ir.Pos { return u.file.Pos(n) }
