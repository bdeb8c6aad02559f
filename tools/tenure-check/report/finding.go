// Package report names the rules, applies silencing comments, and prints what was found.
package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tenure/tools/tenure-check/ir"
)

// Rule identifies a kind of mistake.
type Rule string

// The rules.
const (
	Leak             Rule = "leak"
	Discarded        Rule = "discarded"
	Overwritten      Rule = "overwritten"
	OwnedArgument    Rule = "owned-argument"
	DoubleFree       Rule = "double-free"
	UseAfterFree     Rule = "use-after-free"
	ReturnAfterFree  Rule = "return-after-free"
	FreeBorrowed     Rule = "free-borrowed"
	ReturnBorrowed   Rule = "return-borrowed"
	StoreBorrowed    Rule = "store-borrowed"
	FieldLeak        Rule = "field-leak"
	FieldOverwritten Rule = "field-overwritten"
	FieldDangling    Rule = "field-dangling"
	// NotChecked is no mistake in the source: it names a file or function that was left out.
	NotChecked Rule = "not-checked"
)

// Rules describes every rule.
var Rules = []struct {
	Rule    Rule
	Summary string
}{
	{Leak, "An owned reference is not released on some path."},
	{Discarded, "An owned result is ignored."},
	{Overwritten, "The only variable that holds an owned reference is assigned to."},
	{OwnedArgument, "An owned result is passed straight to a call that only borrows it."},
	{DoubleFree, "A reference is released twice."},
	{UseAfterFree, "A reference is used after it was released."},
	{ReturnAfterFree, "A reference is returned after it was released."},
	{FreeBorrowed, "A borrowed reference is released."},
	{ReturnBorrowed, "A function that must return an owned reference returns a borrowed one."},
	{StoreBorrowed, "A borrowed reference is stored in a struct or a global without a copy."},
	{FieldLeak, "A reference that a struct, a global or a stack owns is never released."},
	{FieldOverwritten, "A member, a global or a slot is assigned to while it still owns a reference."},
	{FieldDangling, "The reference in a member or a global is released and left in place."},
}

// Note is one step on the path to a finding.
type Note struct {
	Pos     ir.Pos
	Message string
}

// Finding is a mistake, or something that was not checked.
type Finding struct {
	Rule     Rule
	Pos      ir.Pos
	Function string // the one that it is in, if any
	Message  string
	Notes    []Note

	fingerprint string
}

// Sort orders findings by place and drops repeats, which come from code in a shared header.
func Sort(findings []Finding) []Finding {
	order := func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line),
			cmp.Compare(a.Pos.Col, b.Pos.Col), cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Message, b.Message))
	}
	slices.SortStableFunc(findings, order)
	return slices.CompactFunc(findings, func(a, b Finding) bool { return order(a, b) == 0 })
}

// ParseRules reads a list of rule names with commas between them.
func ParseRules(list string) (rules []Rule, err error) {
	for _, name := range strings.Fields(strings.ReplaceAll(list, ",", " ")) {
		if !isRule(name) {
			return nil, fmt.Errorf("there is no rule %q%s", name, ruleHint(name))
		}
		rules = append(rules, Rule(name))
	}
	if rules == nil {
		return nil, errors.New("it names no rule")
	}
	return rules, nil
}

func ruleNames() (names []string) {
	for _, r := range Rules {
		names = append(names, string(r.Rule))
	}
	return names
}

func isRule(name string) bool { return slices.Contains(ruleNames(), name) }

func ruleHint(name string) string {
	if near := nearest(name, ruleNames()); near != "" {
		return "; did you mean " + near + "?"
	}
	return "; the rules are " + strings.Join(ruleNames(), ", ")
}
