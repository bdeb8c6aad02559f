package lower

import (
	"strings"

	"modernc.org/cc/v4"
)

// maxExcerpt keeps a quoted expression within a line of output.
const maxExcerpt = 60

// bare strips what does not change an expression: parentheses and a resolved _Generic.
func bare(e cc.ExpressionNode) cc.ExpressionNode {
	switch n := e.(type) {
	case *cc.PrimaryExpression:
		switch n.Case {
		case cc.PrimaryExpressionExpr:
			return bare(n.ExpressionList)
		case cc.PrimaryExpressionGeneric:
			return bare(n.GenericSelection.Associated().AssignmentExpression)
		}
	case *cc.ExpressionList:
		if n.ExpressionList == nil {
			return bare(n.AssignmentExpression)
		}
	case *cc.ConstantExpression:
		return bare(n.ConditionalExpression)
	}
	return e
}

// uncast strips casts as well.
func uncast(e cc.ExpressionNode) cc.ExpressionNode {
	if cast, ok := bare(e).(*cc.CastExpression); ok {
		return uncast(cast.CastExpression)
	}
	return bare(e)
}

// declaratorOf returns the variable, function or member that e names, or nil.
func declaratorOf(e cc.ExpressionNode) *cc.Declarator {
	switch n := bare(e).(type) {
	case *cc.PrimaryExpression:
		d, _ := n.ResolvedTo().(*cc.Declarator)
		return d
	case *cc.PostfixExpression:
		if n.Field() != nil {
			return n.Field().Declarator()
		}
	}
	return nil
}

func namedFunction(e cc.ExpressionNode) *cc.Declarator {
	if d := declaratorOf(e); d != nil && d.Type().Kind() == cc.Function && !d.IsParam() {
		return d
	}
	return nil
}

// excerpt returns the source of e, after macro expansion, for a message.
func excerpt(e cc.ExpressionNode) string {
	e = bare(e)
	if n, ok := e.(*cc.PrimaryExpression); ok && n.Case == cc.PrimaryExpressionIdent {
		return n.Token.SrcStr()
	}
	text := cc.NodeSource(e)
	if len(text) > maxExcerpt {
		return strings.ToValidUTF8(text[:maxExcerpt], "") + "..."
	}
	return text
}
