package translate

// What a program does with its variables: which it changes, and which it points to. Go moves a local to its heap if
// a pointer to it outlives its block. C does not, so that is refused.

import (
	"go/ast"
	"go/token"
	"go/types"
)

// survey notes the variables that are assigned to, and those whose address is taken, in whole or in part.
func (p *Program) survey(node ast.Node) bool {
	note := func(set map[types.Object]bool, place ast.Expr) {
		if root := p.rootOf(place); root != nil {
			set[root] = true
		}
	}
	switch n := node.(type) {
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			note(p.addressed, n.X)
		}
	case *ast.SliceExpr:
		if isArray(p.info.TypeOf(n.X)) {
			note(p.addressed, n.X)
		}
	case *ast.SelectorExpr:
		if s := p.info.Selections[n]; s != nil && s.Kind() == types.MethodVal && pointee(s.Recv()) == nil &&
			pointee(s.Obj().(*types.Func).Signature().Recv().Type()) != nil {
			note(p.addressed, n.X)
		}
	case *ast.AssignStmt:
		for _, place := range n.Lhs {
			note(p.assigned, place)
		}
	case *ast.IncDecStmt:
		note(p.assigned, n.X)
	}
	return true
}

// rootOf gives the variable that a place is a part of, or nil if it is behind a pointer or a slice.
func (p *Program) rootOf(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return p.info.Uses[e]
	case *ast.SelectorExpr:
		if s := p.info.Selections[e]; s == nil {
			return p.info.Uses[e.Sel]
		} else if !s.Indirect() {
			return p.rootOf(e.X)
		}
	case *ast.IndexExpr:
		if isArray(p.info.TypeOf(e.X)) {
			return p.rootOf(e.X)
		}
	}
	return nil
}

// definedBy gives the new variable that an expression names, or nil.
func (p *Program) definedBy(e ast.Expr) *types.Var {
	name, _ := e.(*ast.Ident)
	if v, is := p.info.Defs[name].(*types.Var); is && v.Name() != "_" {
		return v
	}
	return nil
}

// lender gives the local that a value is seen to point into, or nil. It does not follow a pointer through a call.
func (b *body) lender(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return b.lenders[b.info.Uses[e]]
	case *ast.UnaryExpr:
		if e.Op == token.AND && b.viewed(b.info.TypeOf(e)) == nil {
			return b.rootOf(e.X)
		}
	case *ast.SliceExpr:
		if isArray(b.info.TypeOf(e.X)) {
			return b.rootOf(e.X)
		}
		return b.lender(e.X)
	case *ast.KeyValueExpr:
		return b.lender(e.Value)
	case *ast.CompositeLit:
		for _, item := range e.Elts {
			if lender := b.lender(item); lender != nil {
				return lender
			}
		}
	}
	return nil
}

// requireInside checks that the holder of a pointer ends before the lender does. Nil holds what leaves the function.
func (b *body) requireInside(lender, holder types.Object, at placed) {
	if lender == nil {
		return
	} else if holder == nil || !lender.Parent().Contains(holder.Pos()) {
		b.refuse(at, "this pointer outlives %s, which Go would allocate", lender.Name())
	}
	b.lenders[holder] = lender
}
