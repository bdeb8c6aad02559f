package translate

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// statements translates a list, and tells whether it always leaves by a return, a break or a continue. What
// follows such a statement cannot run in C, and is left out.
func (b *body) statements(list []ast.Stmt) (leaves bool) {
	for _, s := range list {
		if b.statement(s) {
			return true
		}
	}
	return false
}

// nested translates the statements between two braces that the caller writes.
func (b *body) nested(list []ast.Stmt, first func()) (leaves bool) {
	b.scopes = append(b.scopes, map[string]bool{})
	if first != nil {
		first()
	}
	leaves = b.statements(list)
	b.scopes = b.scopes[:len(b.scopes)-1]
	return leaves
}

func (b *body) statement(s ast.Stmt) (leaves bool) {
	switch s := s.(type) {
	case nil, *ast.EmptyStmt:
	case *ast.BlockStmt:
		return b.statements(s.List)
	case *ast.DeclStmt:
		b.declaration(s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt, *ast.IncDecStmt, *ast.ExprStmt:
		if assignment, is := s.(*ast.AssignStmt); is && assignment.Tok == token.DEFINE {
			b.definition(assignment.Lhs, assignment.Rhs, s)
		} else {
			b.steps(s, b.simpleStatement(s))
		}
	case *ast.ReturnStmt:
		b.returning(s)
		return true
	case *ast.BranchStmt:
		if s.Label != nil || s.Tok == token.FALLTHROUGH || s.Tok == token.BREAK && b.inSwitch {
			b.refuse(s, "labels, fallthrough and a break out of a switch are outside the subset")
		}
		b.emit(s, "%s;", s.Tok)
		return true
	case *ast.IfStmt:
		return b.conditional(s)
	case *ast.SwitchStmt:
		return b.choice(s)
	case *ast.ForStmt:
		b.loop(s)
	case *ast.RangeStmt:
		b.ranging(s)
	default:
		b.refuse(s, "this kind of statement is outside the subset")
	}
	return false
}

func (b *body) steps(at ast.Node, steps []code) {
	for _, step := range steps {
		b.emit(at, "%s;", step.text)
	}
}

func (b *body) declaration(d *ast.GenDecl) {
	if d.Tok == token.TYPE {
		b.refuse(d, "a local type is outside the subset")
	}
	for _, spec := range d.Specs {
		spec := spec.(*ast.ValueSpec)
		var names []ast.Expr
		for _, name := range spec.Names {
			names = append(names, name)
			if v, is := b.info.Defs[name].(*types.Var); is && spec.Values == nil {
				b.define(v, b.initial(v), spec)
			}
		}
		if d.Tok == token.VAR && spec.Values != nil {
			b.definition(names, spec.Values, spec)
		}
	}
}

func (b *body) initial(v *types.Var) code {
	if _, isArray := v.Type().Underlying().(*types.Array); isArray {
		return simple("{0}")
	}
	return simple(b.zero(v.Type(), v))
}

func (b *body) returning(s *ast.ReturnStmt) {
	results := b.signature.Results()
	var values []code
	switch {
	case results.Len() == 0:
		b.emit(s, "return;")
		return
	case len(s.Results) == 0:
		for v := range results.Variables() {
			values = append(values, simple(b.locals[v]))
		}
	case len(s.Results) < results.Len():
		b.emit(s, "return %s;", b.expression(s.Results[0]).text)
		return
	default:
		var steps []code
		steps, values = b.inOrder(b.operands(s.Results, func(i int) types.Type { return results.At(i).Type() }))
		b.steps(s, steps)
	}
	if len(values) == 1 {
		b.emit(s, "return %s;", values[0].text)
	} else {
		b.emit(s, "return (%s){%s};", b.typeName(results, s), list(values))
	}
}

func list(values []code) string {
	text := apply("", values...).text
	return text[1 : len(text)-1]
}

// arm is one branch of an if or a switch. Its condition is translated only if those before it can fail.
type arm struct {
	at        ast.Node
	condition func() code
	body      []ast.Stmt
}

func always() code { return truth(true) }

func (b *body) conditional(s *ast.IfStmt) (leaves bool) {
	b.statement(s.Init)
	var arms []arm
	for {
		condition := s.Cond
		arms = append(arms, arm{s, func() code { return b.expression(condition) }, s.Body.List})
		next, chains := s.Else.(*ast.IfStmt)
		if !chains || next.Init != nil {
			break
		}
		s = next
	}
	if s.Else != nil {
		arms = append(arms, arm{s.Else, always, []ast.Stmt{s.Else}})
	}
	return b.arms(arms)
}

func (b *body) choice(s *ast.SwitchStmt) (leaves bool) {
	b.statement(s.Init)
	var tag code
	if s.Tag != nil {
		value := b.expression(s.Tag)
		tag = simple(b.fresh("tag"))
		b.emit(s, "%s = %s;", b.declarator(b.info.TypeOf(s.Tag), tag.text, s), value.text)
	}
	var arms, otherwise []arm
	for _, clause := range s.Body.List {
		clause := clause.(*ast.CaseClause)
		if clause.List == nil {
			otherwise = []arm{{clause, always, clause.Body}}
			continue
		}
		arms = append(arms, arm{clause, func() code {
			matches := truth(false)
			for _, e := range clause.List {
				matches = logical(matches, token.LOR, func() code {
					if s.Tag == nil {
						return b.expression(e)
					}
					return b.comparison(tag, token.EQL, b.as(e, b.info.TypeOf(s.Tag)), b.info.TypeOf(s.Tag), e)
				})
			}
			return matches
		}, clause.Body})
	}
	defer func(was bool) { b.inSwitch = was }(b.inSwitch)
	b.inSwitch = true
	return b.arms(append(arms, otherwise...))
}

// arms writes a chain of if and else, without the arms that cannot be taken in C.
func (b *body) arms(arms []arm) (leaves bool) {
	leaves, begun, exhaustive := true, false, false
	for i := 0; i < len(arms) && !exhaustive; i++ {
		a := arms[i]
		condition := a.condition()
		switch exhaustive = condition.known && condition.value; {
		case condition.known && !condition.value:
			continue
		case exhaustive && !begun:
			return b.statements(a.body)
		case exhaustive:
			b.emit(a.at, "} else {")
		case begun:
			b.emit(a.at, "} else if (%s) {", condition.text)
		default:
			b.emit(a.at, "if (%s) {", condition.text)
		}
		leaves, begun = b.nested(a.body, nil) && leaves, true
	}
	if begun {
		b.emit(arms[0].at, "}")
	}
	return leaves && exhaustive
}

func (b *body) loopBody(at ast.Node, block *ast.BlockStmt, first func()) {
	defer func(was bool) { b.inSwitch = was }(b.inSwitch)
	b.inSwitch = false
	b.nested(block.List, first)
	b.emit(at, "}")
}

func (b *body) loop(s *ast.ForStmt) {
	b.statement(s.Init)
	condition := always()
	if s.Cond != nil {
		if condition = b.expression(s.Cond); condition.known && !condition.value {
			return
		}
	}
	if s.Post == nil {
		b.emit(s, "while (%s) {", condition.text)
	} else {
		b.emit(s, "for (; %s; %s) {", condition.text, list(b.simpleStatement(s.Post)))
	}
	b.loopBody(s, s.Body, nil)
}

// ranging evaluates what is ranged over once, and counts apart from the key if the body may change that.
func (b *body) ranging(s *ast.RangeStmt) {
	t, subject := b.info.TypeOf(s.X), b.expression(s.X)
	counterType, items := types.Type(types.Typ[types.Int]), simple(b.fresh("range"))
	limit := items
	switch slice, isSlice := t.Underlying().(*types.Slice); {
	case s.Tok == token.ASSIGN:
		b.refuse(s, "a range must declare its variables")
	case has(t, types.IsInteger):
		counterType = types.Default(t)
	case isSlice && slice != nil:
		limit = items.member("len")
	default:
		b.refuse(s, "only an integer or a slice can be ranged over")
	}
	b.emit(s, "%s = %s;", b.declarator(types.Default(t), items.text, s), subject.text)
	key, value := b.definedBy(s.Key), b.definedBy(s.Value)
	b.scopes = append(b.scopes, map[string]bool{})
	var counter string
	if key != nil && !b.assigned[key] && !b.addressed[key] {
		counter, key = b.bind(key), nil
	} else {
		counter = b.fresh("i")
	}
	bound := b.scopes[len(b.scopes)-1]
	b.scopes = b.scopes[:len(b.scopes)-1]
	b.emit(s, "for (%s = 0; %s < %s; %[2]s++) {", b.declarator(counterType, counter, s), counter, limit.text)
	b.loopBody(s, s.Body, func() {
		b.scopes[len(b.scopes)-1] = bound
		if key != nil {
			b.define(key, simple(counter), s)
		}
		if value != nil {
			b.define(value, simple(fmt.Sprintf("%s.at[%s]", items.text, counter)), s)
		}
	})
}

// definedBy gives the new variable that an expression names, or nil.
func (b *body) definedBy(e ast.Expr) *types.Var {
	if name, is := e.(*ast.Ident); is && strings.Trim(name.Name, "_") != "" {
		v, _ := b.info.Defs[name].(*types.Var)
		return v
	}
	return nil
}
