package translate

import (
	"fmt"
	"strings"
)

// code is one expression in C, and what is known of it.
type code struct {
	text string
	// outer is its outermost operator: none for a name, a call or a member, and "cast" for any prefix.
	outer string
	reads bool // its value depends on memory, which a call could change
	calls bool
	acts  bool // it may change memory
	// known says that it is the boolean `value`, whatever happens at run time.
	known, value bool
}

func simple(text string) code { return code{text: text} }

func truth(value bool) code { return code{text: fmt.Sprint(value), known: true, value: value} }

func (c code) operator(outer string) code {
	c.outer = outer
	return c
}

// made is a new expression out of some parts.
func made(text, outer string, parts ...code) code {
	c := code{text: text, outer: outer}
	for _, part := range parts {
		c.reads, c.calls, c.acts = c.reads || part.reads, c.calls || part.calls, c.acts || part.acts
	}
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
	if c.outer == "cast" {
		return c.text
	}
	return c.tight()
}

func prefix(operator string, c code) code {
	if operator == "&" && c.outer == "cast" && c.text[0] == '*' {
		inner := c.text[1:]
		if strings.ContainsAny(inner[:1], "(*&") {
			return made(inner, "cast", c)
		}
		return made(inner, "", c)
	}
	return made(operator+c.operand(), "cast", c)
}

func (c code) cast(typeName string) code { return prefix("("+typeName+")", c) }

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

func apply(function string, args ...code) code {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = arg.text
	}
	return made(function+"("+strings.Join(texts, ", ")+")", "", args...)
}

func (c code) member(name string) code { return made(c.tight()+"."+name, "", c) }

// arrow is a member of what c points to.
func (c code) arrow(name string) code {
	if c.outer == "cast" && c.text[0] == '&' && !strings.ContainsAny(c.text[1:2], "(*&") {
		return made(c.text[1:]+"."+name, "", c).reading()
	}
	return made(c.tight()+"->"+name, "", c).reading()
}

// after is c, evaluated after some steps.
func (c code) after(steps []code) code {
	if len(steps) == 0 {
		return c
	}
	return apply("", append(steps, c)...)
}
