package translate

// Statements that are a list of steps: assignments, definitions and calls.

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

func (b *body) simpleStatement(s ast.Stmt) []code {
	switch s := s.(type) {
	case nil, *ast.EmptyStmt:
		return nil
	case *ast.ExprStmt:
		steps, call := b.inOrder(s.X, func() []code { return []code{b.expression(s.X)} })
		return append(steps, discarded(call[0])...)
	case *ast.IncDecStmt:
		return b.update(s.X, map[token.Token]token.Token{token.INC: token.ADD, token.DEC: token.SUB}[s.Tok], nil)
	case *ast.AssignStmt:
		if s.Tok == token.ASSIGN || s.Tok == token.DEFINE {
			return b.assignment(s.Lhs, s.Rhs)
		}
		return b.update(s.Lhs[0], s.Tok-token.ADD_ASSIGN+token.ADD, s.Rhs[0])
	}
	b.refuse(s, "%s is outside the subset", describe(s))
	return nil
}

// discarded is what remains of a value that nothing uses.
func discarded(c code) []code {
	switch {
	case !c.acts:
		return nil
	case !c.isCall:
		c = c.cast("void")
	}
	return []code{c}
}

// place translates what is assigned to.
func (b *body) place(e ast.Expr) code {
	c, t, root := b.expression(e), b.info.TypeOf(e), b.rootOf(e)
	if c.isView || b.isView(t) && (root == nil || b.addressed[root]) {
		b.refuse(e, "a view cannot be changed, only what it stands for")
	}
	b.acts = b.acts || root == nil
	return c
}

// update translates `x op= y`, in which no y means 1. Where x is spelled twice, a call in it clashes with itself,
// and so is made once, in a step.
func (b *body) update(x ast.Expr, operator token.Token, y ast.Expr) []code {
	steps, last := b.inOrder(nil, func() []code {
		place, value, t := b.place(x), simple("1"), b.info.TypeOf(x)
		if y != nil {
			value = b.expression(y)
		}
		result, plain := b.arithmetic(place, operator, value, t, b.info.Types[y].Value, x), infix(place, operator.String(), value)
		if result.text == plain.text || result.text == b.narrowed(plain, t, x).text {
			return []code{assign(place, operator.String()+"=", value)}
		}
		return []code{assign(place, "=", result)}
	})
	return append(steps, last...)
}

func isBlank(e ast.Expr) bool {
	name, is := ast.Unparen(e).(*ast.Ident)
	return is && name.Name == "_"
}

// assignment translates `=`, `:=` and `var`, which find all places and values before they store any.
func (b *body) assignment(left, right []ast.Expr) []code {
	isStore := func(e ast.Expr) bool { return !isBlank(e) && b.definedBy(e) == nil }
	steps, parts := b.inOrder(nil, func() []code {
		parts := make([]code, len(left))
		for i, e := range left {
			if isStore(e) {
				parts[i] = b.place(e)
				parts[i].reads = parts[i].reads && !b.isFixed(e)
			}
		}
		for i, e := range right {
			if len(right) < len(left) || isBlank(left[i]) {
				parts = append(parts, b.expression(e))
			} else {
				parts = append(parts, b.as(e, b.info.TypeOf(left[i])))
			}
		}
		return parts
	})
	places, values := parts[:len(left)], parts[len(left):]
	if len(right) < len(left) {
		values = b.unpacked(values[0], right[0], &steps)
	}
	var stores []code
	var stored []types.Object
	for i, e := range left {
		_, isName := e.(*ast.Ident)
		if isStore(e) && !isName && b.couldChange(places[i], e, stored) {
			places[i] = b.keep(places[i].address(), b.pointerTo(b.info.TypeOf(e), e), &steps).target()
		}
		if len(right) == len(left) && b.couldChange(values[i], right[i], stored) && !b.info.Types[right[i]].IsNil() {
			values[i] = b.keep(values[i], b.typeName(b.info.TypeOf(right[i]), e), &steps)
		}
		holder := b.rootOf(e)
		switch v := b.definedBy(e); {
		case v != nil:
			stores, holder = append(stores, b.define(v, values[i])), v
		case isStore(e):
			stores, stored = append(stores, assign(places[i], "=", values[i])), append(stored, holder)
		default:
			stores = append(stores, discarded(values[i])...)
			continue
		}
		b.typeName(b.info.TypeOf(e), e)
		b.requireInside(b.lender(right[min(i, len(right)-1)]), holder, e)
	}
	return append(steps, stores...)
}

// unpacked gives the results of a call one by one.
func (b *body) unpacked(call code, e ast.Expr, steps *[]code) (values []code) {
	results := b.info.TypeOf(e).(*types.Tuple)
	call = b.keep(call, b.typeName(results, e), steps)
	for i := range results.Len() {
		values = append(values, call.member(fmt.Sprint("r", i)))
	}
	return values
}

// couldChange tells whether an expression depends on what is stored before it. Nil stands for any memory.
func (b *body) couldChange(c code, e ast.Expr, stored []types.Object) bool {
	for node := range ast.Preorder(e) {
		if name, is := node.(*ast.Ident); is && slices.Contains(stored, b.info.Uses[name]) {
			return true
		}
	}
	return c.reads && len(stored) > 0
}

// isFixed tells whether a place is found without reading memory: it is a local, or in what a local points to.
func (b *body) isFixed(e ast.Expr) bool {
	var owner ast.Expr
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return true
	case *ast.StarExpr:
		owner = e.X
	case *ast.SelectorExpr:
		if owner = e.X; len(b.info.Selections[e].Index()) > 1 {
			return false
		} else if !b.info.Selections[e].Indirect() {
			return b.isFixed(owner)
		}
	}
	name, is := owner.(*ast.Ident)
	return is && !b.addressed[b.info.Uses[name]]
}
