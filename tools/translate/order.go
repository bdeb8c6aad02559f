package translate

// Go makes the calls of a statement from left to right, and its compiler reads variables after them. C takes the
// operands of an operation in any order. Mostly that cannot matter, and the C is one expression, like the Go. Where
// it can, the statement is translated again, with each call made in a step of its own.

import (
	"fmt"
	"go/ast"
	"go/token"
)

// sequence is the steps that come before the rest of a statement.
type sequence struct {
	steps []code
	last  ast.Expr // is evaluated after all else in any case, and so needs no step
}

// inOrder translates the parts of a statement. Once the steps are taken, the parts may be evaluated in any order.
func (b *body) inOrder(last ast.Expr, translate func() []code) (steps, parts []code) {
	defer func(outer *sequence) { b.sequence = outer }(b.sequence)
	b.sequence = nil
	temps := b.temps
	if parts = translate(); !made("", "", parts...).clashes {
		return nil, parts
	}
	b.temps, b.sequence = temps, &sequence{last: ast.Unparen(last)}
	parts = translate()
	return b.sequence.steps, parts
}

// whole translates an expression that C evaluates apart from any other, such as a condition.
func (b *body) whole(e ast.Expr) code {
	steps, parts := b.inOrder(e, func() []code { return []code{b.expression(e)} })
	return parts[0].after(steps)
}

// inTurn gives an expression a step, if steps are being taken and it is one of those that Go evaluates in order.
func (b *body) inTurn(c code, e ast.Expr) code {
	var ordered bool
	switch e := e.(type) {
	case *ast.CallExpr:
		ordered = !b.info.Types[e.Fun].IsType()
	case *ast.BinaryExpr:
		ordered = e.Op == token.LAND || e.Op == token.LOR
	case *ast.SliceExpr:
		ordered = true
	}
	if !ordered || !c.reads || b.sequence == nil || e == b.sequence.last {
		return c
	}
	return b.keep(c, b.typeName(b.info.TypeOf(e), e), &b.sequence.steps)
}

// keep evaluates c in a step, and gives what stands for its value afterwards. That is declared at the top of the
// function, so that a step can be part of an expression.
func (b *body) keep(c code, typeName string, steps *[]code) code {
	temp := simple(fmt.Sprint("go_t", len(b.temps)+1))
	b.temps = append(b.temps, spaced(typeName)+temp.text+";")
	*steps = append(*steps, assign(temp, "=", c))
	return temp
}
