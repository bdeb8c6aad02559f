package profile

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"tenure/tools/tenure-check/ir"
)

var parameterModes = map[string]ir.Mode{
	"borrows": ir.Borrowed, "takes": ir.Takes,
	"retains": ir.Retains, "roots": ir.Roots, "anchors": ir.Anchors, "forgets": ir.Forgets,
	"frees": ir.Frees, "yields": ir.Yields,
}

var markModes = map[string]ir.Mode{"owned": ir.Owned, "borrowed": ir.Borrowed, "takes": ir.Takes}

var plainEffects = map[string]func(*ir.Contract){
	"owned":         func(c *ir.Contract) { c.Result = ir.Owned },
	"borrowed":      func(c *ir.Contract) { c.Result = ir.Borrowed },
	"unknown":       func(c *ir.Contract) { c.Result = ir.Forgets },
	"pure":          func(c *ir.Contract) { c.Pure = true },
	"noreturn":      func(c *ir.Contract) { c.NoReturn = true },
	"unwinds":       func(c *ir.Contract) { c.NoReturn, c.Unwinds = true, true },
	"returns-twice": func(c *ir.Contract) { c.ReturnsTwice = true },
}

type parser struct {
	*Profile
	kinds map[string]ir.Kinds
	taken ir.Kinds
}

// Parse reads a profile. docs/checker.md describes the syntax.
func Parse(name, text string) (*Profile, error) {
	p := parser{
		Profile: &Profile{Marks: map[string]ir.Mode{}},
		kinds:   map[string]ir.Kinds{"other": ir.OtherKind},
		taken:   ir.OtherKind,
	}
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		line, _, _ = strings.Cut(line, "#")
		var err error
		if names, effects, ok := strings.Cut(line, ":"); ok {
			err = p.rule(strings.Fields(names), effects)
		} else if words := strings.Fields(line); len(words) > 0 {
			err = p.setting(words[0], words[1:])
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, i+1, err)
		}
	}
	return p.Profile, nil
}

func (p *parser) setting(key string, words []string) error {
	single := map[string]*string{"value": &p.Value, "declares": &p.Declares, "package": &p.Package}
	if field := single[key]; field != nil {
		if len(words) != 1 {
			return fmt.Errorf("%q takes one name", key)
		}
		*field = words[0]
		return nil
	}
	switch key {
	case "headers":
		p.Headers = append(p.Headers, words...)
		return checkPatterns(words)
	case "define":
		p.Defines = append(p.Defines, words...)
	case "handler":
		p.Handlers = append(p.Handlers, words...)
	case "kinds":
		return p.declareKinds(words, ^ir.Immediate)
	case "immediate":
		return p.declareKinds(words, ir.Immediate)
	case "zero":
		if len(words) != 1 || p.kinds[words[0]] == 0 {
			return errors.New(`"zero" takes one kind that is declared`)
		}
		p.Zero = p.kinds[words[0]]
	case "mutators":
		p.Mutators = true
	case "mark":
		if len(words) != 2 || markModes[words[0]] == ir.Unsaid {
			return errors.New(`"mark" takes owned, borrowed or takes, and an attribute`)
		}
		p.Marks[words[1]] = markModes[words[0]]
	default:
		return fmt.Errorf("unknown setting %q", key)
	}
	return nil
}

func (p *parser) declareKinds(names []string, half ir.Kinds) error {
	for _, name := range names {
		free := half &^ p.taken
		if free == 0 {
			return errors.New("too many kinds")
		}
		p.kinds[name] = free & -free
		p.taken |= p.kinds[name]
	}
	return nil
}

func (p *parser) rule(patterns []string, effects string) error {
	var apply []func(*ir.Contract)
	for effect := range strings.SplitSeq(effects, ",") {
		words := strings.Fields(effect)
		if len(words) == 0 {
			return errors.New("an effect is missing")
		}
		f, err := p.effect(words[0], words[1:])
		if err != nil {
			return err
		}
		apply = append(apply, f)
	}
	for _, pattern := range patterns {
		p.rules = append(p.rules, rule{pattern, apply})
	}
	return checkPatterns(patterns)
}

func (p *parser) effect(verb string, words []string) (func(*ir.Contract), error) {
	if f := plainEffects[verb]; f != nil && len(words) == 0 {
		return f, nil
	}
	if mode, ok := parameterModes[verb]; ok {
		return parameterEffect(verb, mode, words)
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

func parameterEffect(verb string, mode ir.Mode, words []string) (func(*ir.Contract), error) {
	number := func(i int) int {
		n, _ := strconv.Atoi(words[i]) // 0, which no parameter has, stands for an error
		return n
	}
	e := ir.Effect{Mode: mode}
	switch {
	case len(words) == 3 && words[1] == "if" && number(0) > 0 && number(2) > 0:
		e.If = number(2)
	case len(words) != 1 || number(0) < 1:
		return nil, fmt.Errorf(`%q takes a parameter's number, from 1, and may end in "if NUMBER"`, verb)
	}
	return func(c *ir.Contract) { c.Set(number(0)-1, e) }, nil
}

func checkPatterns(patterns []string) error {
	for _, pattern := range patterns {
		if _, err := path.Match(pattern, ""); err != nil {
			return fmt.Errorf("malformed pattern %q", pattern)
		}
	}
	return nil
}
