// Comments that silence findings, and the notes on those that are misspelt or silence nothing.

package report

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"tenure/tools/tenure-check/ir"
)

var (
	// commentOrLiteral finds comments; literals are matched so that their content is passed over.
	commentOrLiteral = regexp.MustCompile(`//.*|(?s:/\*.*?\*/)|"(?:\\(?s:.)|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`)
	directive        = regexp.MustCompile(`tenure-check:\s*ignore(-file)?\b(?:\s*\[([^\]]*)\])?`)
	// attempt is whatever looks meant for a directive.
	attempt = regexp.MustCompile(`(?i)\b(ten[\w-]{3,10}(?: check)?)\s*(:?)\s*([\w-]+)(\s*[\[(])?`)
)

// wholeFile stands for every line.
const wholeFile = -1

// silence is one comment. Without rules it covers every mistake, but not NotChecked.
type silence struct {
	line  int
	rules []string
	at    ir.Pos
	used  map[Rule]bool
}

func (s silence) covers(f Finding) bool {
	if s.line != wholeFile && s.line != f.Pos.Line && s.line != f.Pos.MacroLine {
		return false
	}
	return slices.Contains(s.rules, string(f.Rule)) || len(s.rules) == 0 && f.Rule != NotChecked
}

// Silence drops the findings that a comment silences. For the comments in the files that were
// checked, it notes those that are misspelt, and those that silence nothing under the chosen rules.
func Silence(findings []Finding, checked []string, chosen func(Rule) bool, sources *Sources) ([]Finding, []Note) {
	byFile, misspelt := map[string][]silence{}, map[string][]Note{}
	comments := func(file string) []silence {
		if _, ok := byFile[file]; !ok {
			byFile[file], misspelt[file] = silences(file, sources.text(file))
		}
		return byFile[file]
	}
	partial := map[string]bool{}
	findings = slices.DeleteFunc(findings, func(f Finding) (silenced bool) {
		partial[f.Pos.File] = partial[f.Pos.File] || f.Rule == NotChecked
		for _, s := range comments(f.Pos.File) {
			if s.covers(f) {
				s.used[f.Rule], silenced = true, true
			}
		}
		return silenced
	})
	var notes []Note
	for _, file := range checked {
		for _, s := range comments(file) {
			if !partial[file] {
				notes = append(notes, s.unused(chosen)...)
			}
		}
		notes = append(notes, misspelt[file]...)
	}
	return findings, notes
}

func (s silence) unused(chosen func(Rule) bool) (notes []Note) {
	if len(s.rules) == 0 && len(s.used) == 0 {
		return []Note{{s.at, "this comment silences nothing"}}
	}
	for _, name := range s.rules {
		if rule := Rule(name); (rule == NotChecked || isRule(name) && chosen(rule)) && !s.used[rule] {
			notes = append(notes, Note{s.at, "this comment silences no " + name + " finding"})
		}
	}
	return notes
}

// silences finds the directives. One that shares a line with code is for that line; one that
// stands alone is for the next line with code.
func silences(file string, text []byte) (found []silence, misspelt []Note) {
	if !bytes.Contains(bytes.ToLower(text), []byte("ten")) {
		return nil, nil
	}
	spans := commentOrLiteral.FindAllIndex(text, -1)
	spans = slices.DeleteFunc(spans, func(span []int) bool { return text[span[0]] != '/' })
	code := bytes.Clone(text)
	for _, span := range spans {
		for i := span[0]; i < span[1]; i++ {
			if code[i] != '\n' {
				code[i] = ' '
			}
		}
	}
	lines := bytes.Split(code, []byte("\n"))
	for _, span := range spans {
		comment := text[span[0]:span[1]]
		m, wrong := directive.FindSubmatch(comment), misspelling(comment)
		if m == nil && wrong == "" {
			continue
		}
		at := ir.Pos{File: file, Line: 1 + bytes.Count(text[:span[0]], []byte("\n")), Col: span[0] - bytes.LastIndexByte(text[:span[0]], '\n')}
		if wrong != "" {
			misspelt = append(misspelt, Note{at, "'" + wrong + "' is misspelt: write 'tenure-check: ignore[RULE]' or 'tenure-check: ignore-file[RULE]'"})
		}
		if m == nil {
			continue
		}
		s := silence{wholeFile, strings.Fields(strings.ReplaceAll(string(m[2]), ",", " ")), at, map[Rule]bool{}}
		for _, name := range s.rules {
			if !isRule(name) && Rule(name) != NotChecked {
				misspelt = append(misspelt, Note{at, fmt.Sprintf("there is no rule %q%s", name, ruleHint(name))})
			}
		}
		if len(m[1]) == 0 {
			s.line = at.Line
			for s.line < len(lines) && len(bytes.TrimSpace(lines[s.line-1])) == 0 {
				s.line++
			}
		}
		found = append(found, s)
	}
	return found, misspelt
}

// misspelling returns the part of a comment that is nearly a directive, or "".
func misspelling(comment []byte) string {
	verbs := []string{"ignore", "ignore-file"}
	for _, m := range attempt.FindAllStringSubmatch(string(comment), -1) {
		tool, colon, verb, bracket := m[1], m[2], m[3], strings.TrimSpace(m[4])
		exact := tool == "tenure-check" && strings.HasPrefix(m[0], tool+":") && slices.Contains(verbs, verb)
		meant := colon != "" && (bracket == "[" || nearest(verb, verbs) != "") || bracket == "[" && nearest(verb, verbs) != "" ||
			slices.Contains(verbs, verb)
		if nearest(tool, []string{"tenure-check"}) != "" && meant && (!exact || m[4] == "(") {
			return strings.TrimRight(m[0], " [")
		}
	}
	return ""
}
