package translate

// Go's operators and conversions. The C of an integer always has a value within its Go type, and has that type in C
// too, except that a constant or anything narrower than 32 bits may be an int.

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
)

func (b *body) unary(e *ast.UnaryExpr) code {
	if _, isLiteral := ast.Unparen(e.X).(*ast.CompositeLit); isLiteral {
		b.refuse(e, "the address of a literal allocates, which is outside the subset")
	}
	t, x := b.info.TypeOf(e.X), b.expression(e.X)
	switch {
	case e.Op == token.AND:
		return b.addressOf(x, t, e)
	case e.Op == token.NOT && x.known:
		return truth(!x.value)
	case e.Op == token.NOT || e.Op == token.SUB && has(t, types.IsFloat):
		return prefix(e.Op.String(), x)
	case e.Op == token.XOR && bitsOf(t) < 32 && !isSigned(t):
		return infix(simple(fmt.Sprintf("%#x", 1<<bitsOf(t)-1)), "-", x) // gcc mistrusts a ~ here
	case e.Op == token.XOR:
		return prefix("~", x)
	case e.Op == token.SUB:
		return b.arithmetic(simple("0"), token.SUB, x, t, nil, e)
	case e.Op != token.ADD:
		b.refuse(e, "the operator %s is outside the subset", e.Op)
	}
	return x
}

func (b *body) addressOf(c code, t types.Type, e ast.Expr) code {
	switch {
	case isArray(t) || b.isView(t): // which are addresses already
		return c
	case c.isView:
		b.refuse(e, "a field of a view has no address")
	}
	return c.address()
}

// logical translates its right side only if that can be reached in C.
func logical(x code, operator token.Token, right func() code) code {
	decisive := operator == token.LOR
	if x.known && x.value == decisive {
		return x
	}
	switch y := right(); {
	case x.known:
		return y
	case y.known && y.value != decisive:
		return x
	case y.known && !x.acts:
		return y
	default:
		return infix(x, operator.String(), y).sequenced()
	}
}

func (b *body) binary(e *ast.BinaryExpr) code {
	switch {
	case e.Op == token.LAND || e.Op == token.LOR:
		return logical(b.whole(e.X), e.Op, func() code { return b.whole(e.Y) })
	case comparisons[e.Op.String()]:
		t := b.info.TypeOf(e.X)
		if b.info.Types[e.X].IsNil() {
			t = b.info.TypeOf(e.Y)
		}
		return b.comparison(b.as(e.X, t), e.Op, b.as(e.Y, t), t, e)
	}
	return b.arithmetic(b.expression(e.X), e.Op, b.expression(e.Y), b.info.TypeOf(e), b.info.Types[e.Y].Value, e)
}

func (b *body) comparison(x code, operator token.Token, y code, t types.Type, e ast.Expr) code {
	switch isString := has(t, types.IsString); {
	case isString && operator == token.EQL:
		return apply(b.typeName(t, e)+"_equal", x, y)
	case isString && operator == token.NEQ:
		return prefix("!", b.comparison(x, token.EQL, y, t, e))
	case !isString && itemOf(t) != nil: // one of which is nil
		x, y = x.member("at"), y.member("at")
	case !has(t, types.IsBoolean|types.IsNumeric) && pointee(t) == nil:
		b.refuse(e, "%s on values of type %s is outside the subset", operator, t)
	}
	return infix(x, operator.String(), y)
}

// narrowed cuts a result down to a type that C has widened it from.
func (b *body) narrowed(c code, t types.Type, e ast.Expr) code {
	if bitsOf(t) < 32 {
		return c.cast(b.typeName(t, e))
	}
	return c
}

var (
	signedFunctions = map[token.Token]string{token.ADD: "go_add", token.SUB: "go_sub", token.MUL: "go_mul",
		token.QUO: "go_div", token.REM: "go_rem", token.SHL: "go_shl", token.SHR: "go_sar"}
	unsignedFunctions = map[token.Token]string{token.SHL: "go_shl", token.SHR: "go_shr"}
)

// arithmetic uses C's operator where that means the same, and else a function of the prelude. `right` is the value
// of y, if that is a constant.
func (b *body) arithmetic(x code, operator token.Token, y code, t types.Type, right constant.Value, e ast.Expr) code {
	switch {
	case has(t, types.IsFloat):
		return infix(x, operator.String(), y)
	case !has(t, types.IsInteger):
		b.refuse(e, "%s on values of type %s is outside the subset", operator, t)
	case operator == token.AND_NOT && right != nil && fitsInt(right) && bitsOf(t) >= 32:
		return infix(x, "&", prefix("~", y.cast(b.typeName(t, e))))
	case operator == token.AND_NOT:
		return infix(x, "&", prefix("~", y))
	}
	function := unsignedFunctions[operator]
	if isSigned(t) || operator == token.MUL && bitsOf(t) == 16 { // which C would multiply as ints
		function = signedFunctions[operator]
	}
	if right != nil {
		n, exact := constant.Int64Val(constant.ToInt(right))
		isShort := exact && n < bitsOf(t) && (operator == token.SHR || operator == token.SHL && !isSigned(t))
		if isShort || n != -1 && (operator == token.QUO || operator == token.REM) {
			function = ""
		}
	}
	switch {
	case function == "" && (operator == token.ADD || operator == token.SUB || operator == token.MUL || operator == token.SHL):
		return b.narrowed(infix(x, operator.String(), y), t, e)
	case function == "":
		return infix(x, operator.String(), y)
	case bitsOf(t) == 64 && (function != "go_shl" || !isSigned(t)):
		return apply(function, x, y)
	}
	return apply(function, x, y).cast(b.typeName(t, e))
}

func (b *body) conversion(e *ast.CallExpr) code {
	from, to := b.info.TypeOf(e.Args[0]), b.info.TypeOf(e)
	c, name := b.as(e.Args[0], to), b.typeName(to, e)
	switch {
	case b.info.Types[e.Args[0]].IsNil():
		return c
	case has(from, types.IsString) != has(to, types.IsString):
		b.refuse(e, "converting to or from a string allocates, which is outside the subset")
	case name == b.typeName(from, e):
		return c
	case has(from, types.IsFloat) && has(to, types.IsInteger):
		c = apply("go_truncate", c)
	case has(to, types.IsNumeric|types.IsBoolean):
	case pointee(from) == nil || b.viewed(from) != nil || b.viewed(to) != nil:
		b.refuse(e, "converting %s to %s is outside the subset", from, to)
	}
	return c.cast(name)
}
