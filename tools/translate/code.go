package translate

// Expressions in C, and how they are put together. Nothing here knows Go's syntax or types.

import (
	"fmt"
	"strings"
)

// code is one expression in C, and what is known of it.
type code struct {
	text  string
	outer string // its outermost operator: none for a name, a call or a member, and `unary` for any prefix

	reads   bool // it looks at memory that a call could change. All that acts also reads.
	acts    bool // it may change memory
	clashes bool // it holds operands whose order matters

	known, value bool // it is the boolean `value`, whatever happens at run time
	isCall       bool
	isView       bool // in Go it is a field of a view, which has no place in C
}

const unary = "unary"

func simple(text string) code { return code{text: text} }

func truth(value bool) code { return code{text: fmt.Sprint(value), known: true, value: value} }

// made is a new expression out of parts that C evaluates in any order.
func made(text, outer string, parts ...code) code {
	c := code{text: text, outer: outer}
	for _, part := range parts {
		c.clashes = c.clashes || part.clashes || c.acts && part.reads || c.reads && part.acts
		c.reads, c.acts = c.reads || part.reads, c.acts || part.acts
	}
	return c
}

// sequenced says that C evaluates the parts of c from left to right.
func (c code) sequenced() code {
	c.clashes = false
	return c
}

func (c code) reading() code {
	c.reads = true
	return c
}

// tight spells c for a postfix operator.
func (c code) tight() string {
	if c.outer != "" {
		return "(" + c.text + ")"
	}
	return c.text
}

// operand spells c for a prefix or an infix operator. The two languages rank those differently, so every mix of
// them gets parentheses.
func (c code) operand() string {
	if c.outer == unary && c.text[0] != '-' {
		return c.text
	}
	return c.tight()
}

func prefix(operator string, c code) code { return made(operator+c.operand(), unary, c) }

func (c code) cast(typeName string) code { return prefix("("+typeName+")", c) }

func (c code) address() code { return c.undo('*', "&") }

// target is what c points to.
func (c code) target() code { return c.undo('&', "*").reading() }

// undo takes a prefix off, or if c does not have it, puts on its opposite.
func (c code) undo(operator byte, opposite string) code {
	switch {
	case c.outer != unary || c.text[0] != operator:
		return prefix(opposite, c)
	case strings.ContainsAny(c.text[1:2], "(*&"):
		return made(c.text[1:], unary, c)
	}
	return made(c.text[1:], "", c)
}

func (c code) member(name string) code { return made(c.tight()+"."+name, "", c) }

// arrow is a member of what c points to.
func (c code) arrow(name string) code {
	if target := c.target(); target.outer == "" {
		return target.member(name)
	}
	return made(c.tight()+"->"+name, "", c).reading()
}

func (c code) item(index code) code {
	return made(c.tight()+"["+index.text+"]", "", c, index).reading()
}

var comparisons = map[string]bool{"==": true, "!=": true, "<": true, "<=": true, ">": true, ">=": true}

func infix(x code, operator string, y code) code {
	isLogical := operator == "&&" || operator == "||"
	spell := func(c code, chains bool) string {
		if c.outer == operator && chains && !comparisons[operator] || isLogical && comparisons[c.outer] {
			return c.text
		}
		return c.operand()
	}
	return made(spell(x, true)+" "+operator+" "+spell(y, isLogical), operator, x, y)
}

func assign(place code, operator string, value code) code {
	return made(place.text+" "+operator+" "+value.text, operator, place, value)
}

func list(values []code) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = value.text
	}
	return strings.Join(texts, ", ")
}

func apply(function string, args ...code) code {
	c := made(function+"("+list(args)+")", "", args...)
	c.isCall = function != ""
	return c
}

// after is c, evaluated after some steps.
func (c code) after(steps []code) code {
	if len(steps) == 0 {
		return c
	}
	return apply("", append(steps, c)...).sequenced()
}
