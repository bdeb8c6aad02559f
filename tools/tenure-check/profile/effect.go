// The effects that a profile's line gives a function.

package profile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"tenure/tools/tenure-check/ir"
)

var parameterModes = map[string]ir.Mode{
	"borrows": ir.Borrowed, "takes": ir.Takes, "keeps": ir.Keeps, "holds": ir.Holds, "peeks": ir.Peeks,
	"may-hold": ir.MayHold,
	"retains":  ir.Retains, "roots": ir.Roots, "anchors": ir.Anchors, "forgets": ir.Forgets,
	"frees": ir.Frees, "yields": ir.Yields, "gives": ir.Gives, "lends": ir.Lends, "replaces": ir.Replaces,
}

// elementModes are those that "each" may follow.
var elementModes = []ir.Mode{ir.Borrowed, ir.Takes, ir.Keeps, ir.Holds, ir.Gives, ir.Lends}

var plainEffects = map[string]func(*ir.Contract){
	"owned":           func(c *ir.Contract) { c.Result = ir.Owned },
	"borrowed":        func(c *ir.Contract) { c.Result = ir.Borrowed },
	"floating":        func(c *ir.Contract) { c.Result = ir.Floating },
	"unknown":         func(c *ir.Contract) { c.Result = ir.Forgets },
	"allocates":       func(c *ir.Contract) { c.Allocates = true },
	"reports-failure": func(c *ir.Contract) { c.ReportsFailure = true },
	"pure":            func(c *ir.Contract) { c.Pure = true },
	"noreturn":        func(c *ir.Contract) { c.NoReturn = true },
	"unwinds":         func(c *ir.Contract) { c.NoReturn, c.Unwinds = true, true },
	"returns-twice":   func(c *ir.Contract) { c.ReturnsTwice = true },
}

func (p *parser) effect(verb string, words []string) (func(*ir.Contract), error) {
	if f := plainEffects[verb]; f != nil && len(words) == 0 {
		return f, nil
	}
	if mode, ok := parameterModes[verb]; ok {
		return parameterEffect(verb, mode, words)
	}
	if verb == "returns" {
		from, to, isRange := strings.Cut(strings.Join(words, " "), " to ")
		if !isRange {
			to = from
		}
		lo, hi := resultRange("==", from), resultRange("==", to)
		if lo == nil || hi == nil || lo.Lo > hi.Lo {
			return nil, errors.New(`"returns" takes a number, or "LOW to HIGH"`)
		}
		result := &ir.Range{Lo: lo.Lo, Hi: hi.Lo}
		return func(c *ir.Contract) { c.Returns = result }, nil
	}
	if verb == "format" {
		return formatEffect(words)
	}
	if !slices.Contains([]string{"makes", "tests", "implies", "classifies"}, verb) {
		return nil, fmt.Errorf("unknown effect %q", strings.Join(append([]string{verb}, words...), " "))
	}
	var kinds ir.Kinds
	for _, name := range words {
		if p.kinds[name] == 0 {
			return nil, fmt.Errorf("kind %q is not declared", name)
		}
		kinds |= p.kinds[name]
	}
	switch verb {
	case "makes":
		return func(c *ir.Contract) { c.Makes = kinds }, nil
	case "tests":
		return func(c *ir.Contract) { c.Pure, c.Tests = true, kinds }, nil
	case "classifies":
		return func(c *ir.Contract) { c.Pure, c.Tests, c.Graded = true, ^kinds, true }, nil
	}
	return func(c *ir.Contract) { c.Pure, c.Implies = true, kinds }, nil
}

// phrase is the words of an effect that are still to be read.
type phrase []string

func (p *phrase) accept(words ...string) bool {
	ok := len(*p) >= len(words) && slices.Equal((*p)[:len(words)], words)
	if ok {
		*p = (*p)[len(words):]
	}
	return ok
}

func (p *phrase) next() (word string) {
	if len(*p) > 0 {
		word, *p = (*p)[0], (*p)[1:]
	}
	return word
}

func positive(word string) (int, bool) {
	n, err := strconv.Atoi(word)
	return n, err == nil && n > 0
}

// parameterEffect reads: [each] N[...] [counted by M | exactly K] [if M | if result OP K]
func parameterEffect(verb string, mode ir.Mode, words phrase) (func(*ir.Contract), error) {
	e := ir.Effect{Mode: mode, Each: words.accept("each")}
	if e.Each && !slices.Contains(elementModes, mode) {
		return nil, fmt.Errorf(`%q cannot be for "each" element`, verb)
	}
	number, rest := strings.CutSuffix(words.next(), "...")
	n, ok := positive(number)
	switch {
	case !ok || !e.Each:
	case words.accept("counted", "by"):
		e.CountedBy, ok = positive(words.next())
	case words.accept("exactly"):
		e.Exactly, ok = positive(words.next())
	}
	switch {
	case !ok:
	case words.accept("if", "result"):
		if e.When = resultRange(words.next(), words.next()); e.When == nil {
			return nil, errors.New(`"if result" takes ==, !=, <, <=, > or >=, and a number`)
		}
	case words.accept("if"):
		e.If, ok = positive(words.next())
	}
	if !ok || len(words) > 0 {
		return nil, fmt.Errorf(`%q takes a parameter's number, from 1, and may end in "if NUMBER" or "if result == NUMBER"`, verb)
	}
	if rest {
		return func(c *ir.Contract) { c.Rest, c.RestFrom = &e, n-1 }, nil
	}
	return func(c *ir.Contract) { c.Set(n-1, e) }, nil
}

func resultRange(operator, bound string) *ir.Range {
	n, err := strconv.ParseInt(bound, 0, 32)
	if err != nil {
		return nil
	}
	return map[string]*ir.Range{
		"==": {Lo: n, Hi: n}, "!=": {Lo: n, Hi: n, Outside: true},
		"<": {Lo: math.MinInt64, Hi: n - 1}, "<=": {Lo: math.MinInt64, Hi: n},
		">": {Lo: n + 1, Hi: math.MaxInt64}, ">=": {Lo: n, Hi: math.MaxInt64},
	}[operator]
}

func formatEffect(words phrase) (func(*ir.Contract), error) {
	n, ok := positive(words.next())
	format := &ir.Format{Param: n - 1}
	if words.accept("keeps") {
		format.Keeps = words.next()
	}
	if words.accept("holds") {
		format.Holds = words.next()
	}
	if !ok || format.Keeps == "" || len(words) > 0 {
		return nil, errors.New(`"format" takes a parameter's number, "keeps LETTERS", and may end in "holds LETTERS"`)
	}
	return func(c *ir.Contract) { c.Format = format }, nil
}
