// Looks through the syntax of an expression, and quotes it.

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

// excerpt returns the source of e, for a message.
func (u *unit) excerpt(e cc.ExpressionNode) string {
	e = bare(e)
	text := u.file.Text(e, lastToken(e), maxExcerpt)
	if len(text) > maxExcerpt {
		return strings.ToValidUTF8(text[:maxExcerpt], "") + "..."
	}
	return text
}

// lastToken spares the common expressions the parser's search, which goes by reflection.
func lastToken(e cc.ExpressionNode) cc.Token {
	switch n := e.(type) {
	case *cc.PrimaryExpression:
		switch n.Case {
		case cc.PrimaryExpressionExpr:
			return n.Token2
		case cc.PrimaryExpressionIdent, cc.PrimaryExpressionInt:
			return n.Token
		}
	case *cc.PostfixExpression:
		switch n.Case {
		case cc.PostfixExpressionIndex, cc.PostfixExpressionCall, cc.PostfixExpressionSelect, cc.PostfixExpressionPSelect:
			return n.Token2
		}
	case *cc.EqualityExpression:
		return lastToken(n.RelationalExpression)
	case *cc.RelationalExpression:
		return lastToken(n.ShiftExpression)
	case *cc.CastExpression:
		return lastToken(n.CastExpression)
	}
	if tokens := cc.NodeTokens(e); len(tokens) > 0 {
		return tokens[len(tokens)-1]
	}
	return cc.Token{}
}
