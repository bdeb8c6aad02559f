package main

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
)

// layout is C's view of the constants and structs of package layout, with a check of each struct's size.
func (p *project) layout() ([]byte, error) {
	pkg, err := p.checkLayout()
	if err != nil {
		return nil, err
	}
	w := cWriter{public: map[string]string{}, done: map[string]bool{}}
	for _, c := range p.header.Constants {
		w.public[camel(c.Name)] = c.Name
	}
	for name := range mirrored {
		w.public[camel(name)] = name
	}
	fmt.Fprintf(&w, "/* %s */\n#ifndef TENURE_LAYOUT_GEN_H\n#define TENURE_LAYOUT_GEN_H\n\n#include \"tenure.h\"\n\n", notice)
	w.WriteString("typedef uint64_t Val;\ntypedef uint64_t Ref;\ntypedef uint64_t Edge;\n\n")
	var objects []types.Object
	for _, name := range pkg.Scope().Names() {
		objects = append(objects, pkg.Scope().Lookup(name))
	}
	slices.SortFunc(objects, func(a, b types.Object) int { return cmp.Compare(a.Pos(), b.Pos()) })
	for _, object := range objects {
		if c, is := object.(*types.Const); is && c.Exported() && w.public[c.Name()] == "" {
			fmt.Fprintf(&w, "#define %s %s\n", cConstant(c), c.Val().ExactString())
		}
	}
	for _, object := range objects {
		if name, is := object.(*types.TypeName); is {
			w.declare(name.Type())
		}
	}
	w.WriteString("\n#endif\n")
	return p.formatC(w.Bytes())
}

// cConstant spells a constant for C, where NULL and PAGE_SIZE are taken.
func cConstant(c *types.Const) string {
	name := c.Name()
	if named, is := c.Type().(*types.Named); is {
		name = named.Obj().Name() + name
	} else if name == "PageSize" {
		name = "HeapPageSize"
	}
	return strings.ToUpper(snake(name))
}

func (p *project) checkLayout() (*types.Package, error) {
	paths, err := filepath.Glob(filepath.Join(p.root, "core/layout/*.go"))
	if err != nil {
		return nil, err
	}
	set := token.NewFileSet()
	var files []*ast.File
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(set, path, nil, 0)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	config := types.Config{Importer: importer.ForCompiler(set, "source", nil)}
	return config.Check("layout", set, files, nil)
}

type cWriter struct {
	bytes.Buffer
	public map[string]string // the C names of what the header declares
	done   map[string]bool
}

// declare writes a struct, after those that it contains. It ignores any other type.
func (w *cWriter) declare(t types.Type) {
	if array, is := t.(*types.Array); is {
		t = array.Elem()
	}
	named, _ := t.(*types.Named)
	fields, is := t.Underlying().(*types.Struct)
	if !is || w.done[named.Obj().Name()] {
		return
	}
	name := named.Obj().Name()
	w.done[name] = true
	for field := range fields.Fields() {
		w.declare(field.Type())
	}
	w.WriteString("\n")
	if w.public[name] == "" {
		fmt.Fprintf(w, "typedef struct %s {\n", name)
		for field := range fields.Fields() {
			fmt.Fprintf(w, "%s;\n", w.spell(field.Type(), cField(field.Name())))
		}
		fmt.Fprintf(w, "} %s;\n", name)
	}
	fmt.Fprintf(w, "_Static_assert(sizeof(%s) == %d, \"as in Go\");\n", w.spell(t, ""), types.SizesFor("gc", "amd64").Sizeof(t))
}

func cField(name string) string {
	if name == "Inline" { // a keyword of C's
		return "inline_text"
	}
	return snake(name)
}

func (w *cWriter) spell(t types.Type, name string) string {
	switch t := t.(type) {
	case *types.Array:
		return w.spell(t.Elem(), fmt.Sprintf("%s[%d]", name, t.Len()))
	case *types.Named:
		if t.Obj().Name() == "Addr" {
			return "void *" + name
		}
		return cmp.Or(w.public[t.Obj().Name()], t.Obj().Name()) + " " + name
	}
	if t.String() == "bool" {
		return "bool " + name
	}
	return t.String() + "_t " + name
}
