package translate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// Function is a function that has been translated.
type Function struct {
	Name string
	// Quick says that its first parameter is `quick`.
	Quick bool

	acts bool // it may change memory that is not its own
	done bool
}

// body is a function that is being translated.
type body struct {
	*Unit
	*Function
	signature *types.Signature
	outlined  bool

	locals    map[*types.Var]string
	scopes    []map[string]bool
	addressed map[types.Object]bool // locals that a pointer can change
	assigned  map[types.Object]bool
	temps     []string
	lines     []line
	inSwitch  bool
}

// line is one line of C, and the line of Go that it comes from.
type line struct {
	text  string
	depth int
	pos   token.Pos
}

// function translates a function at its first use, so each is written out before those that call it.
func (u *Unit) function(fn *types.Func, at placed) *Function {
	if f := u.functions[fn]; f != nil {
		if !f.done {
			u.refuse(at, "%s recurses, which is outside the subset", fn.Name())
		}
		return f
	}
	declaration := u.bodies[fn]
	switch {
	case declaration == nil || declaration.Body == nil:
		u.refuse(at, "%s is outside the subset", fn.FullName())
	case fn.Signature().Variadic() || fn.Signature().TypeParams() != nil || fn.Signature().RecvTypeParams() != nil:
		u.refuse(at, "%s is variadic or generic, which is outside the subset", fn.Name())
	}
	f := &Function{Name: u.nameOf(fn)}
	u.functions[fn] = f
	b := &body{Unit: u, Function: f, signature: fn.Signature(), outlined: u.directives[fn] == "outline",
		locals: map[*types.Var]string{}, scopes: []map[string]bool{{}}}
	b.survey(declaration.Body)
	parameters := b.parameters()
	switch kind := u.directives[fn]; kind {
	case "extern":
		f.acts = true
		head := b.head(parameters, fn)
		fmt.Fprintf(&u.prototypes, "GO_INLINE %s; /* by hand */\n", head)
	case "", "outline":
		b.namedResults(declaration.Body)
		b.statements(declaration.Body.List)
		b.write(b.head(parameters, fn), declaration)
	default:
		u.refuse(fn, "//translate:%s does not apply to a function that is called like this", kind)
	}
	f.done = true
	return f
}

// survey finds the locals that are assigned to, and those whose address is taken.
func (b *body) survey(block *ast.BlockStmt) {
	b.addressed, b.assigned = map[types.Object]bool{}, map[types.Object]bool{}
	ast.Inspect(block, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.UnaryExpr:
			b.addressed[b.rootOf(n.X)] = b.addressed[b.rootOf(n.X)] || n.Op == token.AND
		case *ast.SliceExpr:
			b.addressed[b.rootOf(n.X)] = b.addressed[b.rootOf(n.X)] || arrayOf(b.info.TypeOf(n.X)) != nil
		case *ast.SelectorExpr:
			if s := b.info.Selections[n]; s != nil && s.Kind() == types.MethodVal && pointee(s.Recv()) == nil &&
				pointee(s.Obj().(*types.Func).Signature().Recv().Type()) != nil {
				b.addressed[b.rootOf(n.X)] = true
			}
		case *ast.AssignStmt:
			for _, place := range n.Lhs {
				b.assigned[b.rootOf(place)] = true
			}
		case *ast.IncDecStmt:
			b.assigned[b.rootOf(n.X)] = true
		}
		return true
	})
}

// rootOf gives the variable that a place is a part of, or nil if it is behind a pointer or a slice.
func (b *body) rootOf(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return b.info.Uses[e]
	case *ast.SelectorExpr:
		if s := b.info.Selections[e]; s == nil {
			return b.info.Uses[e.Sel]
		} else if !s.Indirect() && pointee(s.Recv()) == nil {
			return b.rootOf(e.X)
		}
	case *ast.IndexExpr:
		if _, isArray := b.info.TypeOf(e.X).Underlying().(*types.Array); isArray {
			return b.rootOf(e.X)
		}
	}
	return nil
}

func (b *body) parameters() (list []string) {
	all := slices.Collect(b.signature.Params().Variables())
	if receiver := b.signature.Recv(); receiver != nil {
		all = slices.Insert(all, 0, receiver)
	}
	for _, v := range all {
		list = append(list, spaced(b.typeName(v.Type(), v))+b.bind(v))
	}
	return list
}

func (b *body) namedResults(at ast.Node) {
	for v := range b.signature.Results().Variables() {
		if v.Name() != "" {
			b.define(v, simple(b.zero(v.Type(), v)), at)
		}
	}
}

func (b *body) head(parameters []string, at placed) string {
	if b.Quick {
		parameters = slices.Insert(parameters, 0, "bool quick")
	} else if len(parameters) == 0 {
		parameters = []string{"void"}
	}
	return spaced(b.typeName(b.signature.Results(), at)) + b.Name + "(" + strings.Join(parameters, ", ") + ")"
}

// fresh gives a name that hides nothing. In C a new name is in scope in its own initializer, and in Go it is not.
func (b *body) fresh(wanted string) string {
	if wanted == "" || wanted == "_" {
		wanted = "unused"
	}
	name := wanted
	for n := 2; reserved[name] || b.Home.Scope().Lookup(name) != nil ||
		slices.ContainsFunc(b.scopes, func(scope map[string]bool) bool { return scope[name] }); n++ {
		name = fmt.Sprint(wanted, "_", n)
	}
	b.scopes[len(b.scopes)-1][name] = true
	return name
}

func (b *body) bind(v *types.Var) string {
	b.locals[v] = b.fresh(v.Name())
	return b.locals[v]
}

func (b *body) define(v *types.Var, value code, at ast.Node) {
	b.emit(at, "%s = %s;", b.declarator(v.Type(), b.bind(v), v), value.text)
}

// temp declares a variable at the top of the function, so that an expression can assign to it.
func (b *body) temp(typeName string) code {
	name := fmt.Sprint("go_t", len(b.temps)+1)
	b.temps = append(b.temps, spaced(typeName)+name+";")
	return simple(name)
}

func (b *body) emit(at ast.Node, format string, args ...any) {
	b.lines = append(b.lines, line{fmt.Sprintf(format, args...), len(b.scopes), at.Pos()})
}

// write adds the function to the unit, with a #line wherever its statements fall out of step with Go's.
func (b *body) write(head string, declaration *ast.FuncDecl) {
	out, mark := &b.inlines, "GO_INLINE"
	if b.outlined {
		out, mark = &b.outlines, "GO_OUTLINE"
		fmt.Fprintf(&b.prototypes, "%s %s;\n", mark, head)
	}
	start := b.fset.Position(declaration.Pos())
	fmt.Fprintf(out, "\n#line %d %q\n%s %s {%s\n", start.Line, start.Filename, mark, head, strings.Join(slices.Insert(b.temps, 0, ""), " "))
	next, last := start.Line+1, start.Line
	for _, l := range b.lines {
		// Several lines for one of Go's are left to run on, so that the directives stay few.
		if source := b.fset.Position(l.pos).Line; source != last && source != next && l.text != "}" {
			fmt.Fprintf(out, "#line %d\n", source)
			next = source
		}
		fmt.Fprintf(out, "%s%s\n", strings.Repeat("  ", l.depth), l.text)
		next, last = next+1, b.fset.Position(l.pos).Line
	}
	out.WriteString("}\n")
}
