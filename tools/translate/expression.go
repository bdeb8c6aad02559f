package translate

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strings"
)

// as translates an expression that is used as a t, which matters only to nil.
func (b *body) as(e ast.Expr, t types.Type) code {
	if b.info.Types[e].IsNil() {
		return simple(b.zero(t, e))
	}
	return b.expression(e)
}

func (b *body) expression(e ast.Expr) code {
	if known := b.info.Types[e]; known.Value != nil {
		return b.constant(e, known.Type, known.Value)
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return b.expression(e.X)
	case *ast.Ident:
		return b.variable(e)
	case *ast.SelectorExpr:
		s := b.info.Selections[e]
		if s == nil {
			return b.variable(e.Sel)
		} else if s.Kind() != types.FieldVal {
			b.refuse(e, "a method can only be called")
		}
		field, _ := b.fields(b.expression(e.X), s.Recv(), s.Index(), e)
		return field
	case *ast.StarExpr:
		if t := b.info.TypeOf(e.X); arrayOf(t) != nil || b.viewed(t) != nil {
			return b.expression(e.X)
		}
		return at(b.expression(e.X)).reading()
	case *ast.UnaryExpr:
		return b.unary(e)
	case *ast.BinaryExpr:
		return b.binary(e)
	case *ast.IndexExpr:
		return b.index(e)
	case *ast.SliceExpr:
		return b.slice(e)
	case *ast.CallExpr:
		return b.call(e)
	case *ast.CompositeLit:
		return b.literal(e)
	}
	b.refuse(e, "this kind of expression is outside the subset")
	return code{}
}

func (b *body) variable(name *ast.Ident) code {
	v, is := b.info.Uses[name].(*types.Var)
	switch {
	case !is:
		b.refuse(name, "%s is not a variable; a function can only be called", name.Name)
	case b.locals[v] == "":
		return simple(b.tableName(v, name))
	}
	return code{text: b.locals[v], reads: b.addressed[v]}
}

// fields follows a path of fields from a value of type t, and gives the last and its type.
func (b *body) fields(c code, t types.Type, path []int, e ast.Expr) (code, types.Type) {
	for _, i := range path {
		owner := t
		if to := pointee(t); to != nil {
			owner = to
		}
		field := owner.Underlying().(*types.Struct).Field(i)
		switch base := b.viewed(t); {
		case base != nil && i > 0:
			c = b.partOfView(c, base, field, e)
		case base != nil:
		case pointee(t) != nil:
			b.typeName(owner, e)
			c = c.arrow(fieldName(field))
		default:
			c = c.member(fieldName(field))
		}
		t = field.Type()
	}
	return c, t
}

// partOfView finds what a view's field stands for: the same mapped struct, or its one field of that type.
func (b *body) partOfView(c code, base types.Type, field *types.Var, e ast.Expr) code {
	if part := b.viewed(field.Type()); part != nil {
		if types.Identical(part, base) {
			return c
		}
		for mapped := range base.Underlying().(*types.Struct).Fields() {
			if types.Identical(mapped.Type(), part) {
				address := prefix("&", c.arrow(fieldName(mapped)))
				address.reads = c.reads
				return address
			}
		}
	}
	b.refuse(e, "the field %s is Go's own", field.Name())
	return code{}
}

func (b *body) unary(e *ast.UnaryExpr) code {
	t, x := b.info.TypeOf(e.X), b.expression(e.X)
	switch {
	case e.Op == token.AND:
		if _, isLiteral := ast.Unparen(e.X).(*ast.CompositeLit); isLiteral {
			b.refuse(e, "this allocates, which is outside the subset")
		}
		return b.addressOf(x, t)
	case e.Op == token.ADD:
		return x
	case e.Op == token.NOT && x.known:
		return truth(!x.value)
	case e.Op == token.NOT:
		return prefix("!", x)
	case e.Op == token.XOR:
		return b.narrowed(prefix("~", x), t, e)
	case e.Op == token.SUB && has(t, types.IsFloat):
		return prefix("-", x.operator("-"))
	case e.Op == token.SUB:
		return b.arithmetic(simple("0"), token.SUB, x, t, nil, e)
	}
	b.refuse(e, "the operator %s is outside the subset", e.Op)
	return code{}
}

func (b *body) addressOf(c code, t types.Type) code {
	if _, isArray := t.Underlying().(*types.Array); isArray || b.viewed(t) != nil && pointee(t) == nil {
		return c
	}
	return prefix("&", c)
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
		return infix(x, operator.String(), y)
	}
}

func (b *body) binary(e *ast.BinaryExpr) code {
	if e.Op == token.LAND || e.Op == token.LOR {
		return logical(b.expression(e.X), e.Op, func() code { return b.expression(e.Y) })
	}
	left, right := b.info.TypeOf(e.X), b.info.TypeOf(e.Y)
	if b.info.Types[e.X].IsNil() {
		left = right
	} else if b.info.Types[e.Y].IsNil() {
		right = left
	}
	steps, sides := b.inOrder([]operand{b.operand(e.X, left), b.operand(e.Y, right)})
	if comparisons[e.Op.String()] {
		return b.comparison(sides[0], e.Op, sides[1], left, e).after(steps)
	}
	// A small constant is an int in C, and takes its type from the other side only if that is as wide.
	if (e.Op == token.SHL || e.Op == token.SHR) && b.info.Types[e.X].Value != nil {
		sides[0] = sides[0].cast(b.typeName(left, e))
	}
	return b.arithmetic(sides[0], e.Op, sides[1], b.info.TypeOf(e), e.Y, e).after(steps)
}

func (b *body) comparison(x code, operator token.Token, y code, t types.Type, e ast.Expr) code {
	isEquality := operator == token.EQL || operator == token.NEQ
	switch _, isSlice := t.Underlying().(*types.Slice); {
	case isSlice:
		return infix(x.member("at"), operator.String(), y.member("at"))
	case has(t, types.IsString) && isEquality:
		equal := apply(b.typeName(t, e)+"_equal", x, y)
		if operator == token.NEQ {
			return prefix("!", equal)
		}
		return equal
	case !has(t, types.IsBoolean|types.IsInteger|types.IsFloat) && pointee(t) == nil:
		b.refuse(e, "comparing values of type %s is outside the subset", t)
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

var signedOperators = map[token.Token]string{token.ADD: "go_add", token.SUB: "go_sub", token.MUL: "go_mul",
	token.QUO: "go_div", token.REM: "go_rem", token.SHL: "go_shl", token.SHR: "go_sar"}

var unsignedShifts = map[token.Token]string{token.SHL: "go_shl", token.SHR: "go_shr"}

// arithmetic uses C's operator where that means the same, and else a function of the prelude.
func (b *body) arithmetic(x code, operator token.Token, y code, t types.Type, right, e ast.Expr) code {
	switch {
	case has(t, types.IsFloat):
		return infix(x, operator.String(), y)
	case !has(t, types.IsInteger):
		b.refuse(e, "%s on values of type %s is outside the subset", operator, t)
	case operator == token.AND_NOT && b.info.Types[right].Value != nil && bitsOf(t) >= 32:
		return infix(x, "&", prefix("~", y.cast(b.typeName(t, e))))
	case operator == token.AND_NOT:
		return infix(x, "&", prefix("~", y))
	}
	function := unsignedShifts[operator]
	if isSigned(t) || operator == token.MUL && bitsOf(t) == 16 { // which C would multiply as ints
		function = signedOperators[operator]
	}
	if value := b.info.Types[right].Value; value != nil {
		n, exact := constant.Int64Val(constant.ToInt(value))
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

// sequence gives an array, a slice or a string as a slice.
func (b *body) sequence(e ast.Expr) operand {
	t := b.info.TypeOf(e)
	array := arrayOf(t)
	if array == nil {
		return b.operand(e, t)
	}
	name := b.sliceName(array.Elem(), e)
	if table, is := b.rootOf(e).(*types.Var); is && b.locals[table] == "" {
		b.refuse(e, "a table can only be indexed")
	}
	return operand{apply(name+"_of", b.expression(e), simple(fmt.Sprint(array.Len()))), name}
}

func (b *body) index(e *ast.IndexExpr) code {
	t := b.info.TypeOf(e.X)
	var items operand
	if array := arrayOf(t); array != nil {
		items = operand{b.expression(e.X), b.pointerTo(array.Elem(), e)}
	} else if item := itemOf(t); item != nil {
		items = operand{b.expression(e.X).member("at"), b.pointerTo(item, e)}
	} else {
		b.refuse(e, "indexing a value of type %s is outside the subset", t)
	}
	steps, parts := b.inOrder([]operand{items, b.operand(e.Index, b.info.TypeOf(e.Index))})
	item := made(parts[0].tight()+"["+parts[1].text+"]", "", parts...).reading()
	if len(steps) > 0 { // the result of a comma is no place in C
		return prefix("*", prefix("&", item).after(steps))
	}
	return item
}

func (b *body) slice(e *ast.SliceExpr) code {
	if e.Slice3 {
		b.refuse(e, "a slice has no capacity in C")
	}
	whole := b.sequence(e.X)
	operands, function := []operand{whole, {code: simple("0")}}, "_from"
	if e.Low != nil {
		operands[1] = b.operand(e.Low, b.info.TypeOf(e.Low))
	}
	if e.High != nil {
		operands, function = append(operands, b.operand(e.High, b.info.TypeOf(e.High))), "_cut"
	} else if e.Low == nil {
		return whole.code
	}
	steps, parts := b.inOrder(operands)
	return apply(whole.typeName+function, parts...).after(steps)
}

func (b *body) literal(e *ast.CompositeLit) code {
	t := b.info.TypeOf(e)
	fields, isStruct := t.Underlying().(*types.Struct)
	if !isStruct || b.viewed(t) != nil {
		b.refuse(e, "only a struct can be written as a literal")
	}
	var names []string
	var operands []operand
	for i, item := range e.Elts {
		var field *types.Var
		if pair, is := item.(*ast.KeyValueExpr); is {
			field, item = b.info.Uses[pair.Key.(*ast.Ident)].(*types.Var), pair.Value
		} else {
			field = fields.Field(i)
		}
		names, operands = append(names, fieldName(field)), append(operands, b.operand(item, field.Type()))
	}
	if len(operands) == 0 {
		return simple(b.zero(t, e))
	}
	steps, values := b.inOrder(operands)
	for i, value := range values {
		names[i] = "." + names[i] + " = " + value.text
	}
	return made("("+b.typeName(t, e)+"){"+strings.Join(names, ", ")+"}", "", values...).after(steps)
}
