// Parsing goes on after an error: the declaration that has it is left out, and the rest is tried
// again. What needed that declaration then fails in its turn.

package source

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"modernc.org/cc/v4"
)

// unitName is the name of the text that the parser reads.
const unitName = "<unit>"

var (
	errorPlace = regexp.MustCompile(unitName + `:(\d+):(\d+):? *`)
	// goTrace matches the places in its own source that the parser appends to a message.
	goTrace = regexp.MustCompile(`\s*\(?\w+\.go:\d+:.*$`)
)

// translation is the state of the search for a text that parses.
type translation struct {
	*File
	config  *cc.Config
	prelude string
	items   []*item
	lines   []int32 // the offset of each line of the text
	owners  []*item // of each of File.words
}

// fault is an error of the parser.
type fault struct {
	item  *item
	at    word
	cause string
}

func (t *translation) translate() (err error) {
	for _, it := range t.items {
		if it.unclosed { // the parser would blame a later one
			t.leaveOut(fault{it, it.words[it.body], "a bracket is not closed"})
		}
	}
	for first := true; ; first = false {
		if t.AST, err = t.attempt(cc.Translate, t.items); err == nil {
			return nil
		}
		if first && t.declareUnknownTypes() {
			continue
		}
		faults := t.faults(err)
		if _, syntax := t.attempt(cc.Parse, t.items); syntax != nil {
			faults = faults[:min(len(faults), 1)] // the others follow from it
			if len(faults) > 0 {
				t.leaveOut(faults[0])
				t.findSyntaxErrors(faults[0].item)
				continue
			}
		}
		if len(faults) == 0 {
			faults = t.bisect(err)
		}
		if len(faults) == 0 {
			return fmt.Errorf("cannot parse it: %s", cause(err.Error()))
		}
		for i, f := range faults {
			if !slices.ContainsFunc(faults[:i], func(earlier fault) bool { return earlier.item == f.item }) {
				t.leaveOut(f)
			}
		}
	}
}

// findSyntaxErrors leaves out the items after one that have a syntax error too. It spares the
// parser the bodies that it has passed, so that many errors do not cost many whole passes.
func (t *translation) findSyntaxErrors(after *item) {
	for {
		var rest []*item
		done := slices.Index(t.items, after)
		for i, it := range t.items {
			if i >= done || it.body == 0 {
				rest = append(rest, it)
			}
		}
		_, err := t.attempt(cc.Parse, rest)
		if err == nil {
			return
		}
		faults := t.faults(err)
		if len(faults) == 0 {
			return
		}
		t.leaveOut(faults[0])
		after = faults[0].item
	}
}

// bisect finds the item that an error without a place is about.
func (t *translation) bisect(err error) []fault {
	n := sort.Search(len(t.items)+1, func(n int) bool {
		_, err := t.attempt(cc.Translate, t.items[:n])
		return err != nil
	})
	if n == 0 || n > len(t.items) {
		return nil
	}
	return []fault{{t.items[n-1], t.items[n-1].words[0], cause(err.Error())}}
}

func (t *translation) attempt(parse func(*cc.Config, []cc.Source) (*cc.AST, error), items []*item) (ast *cc.AST, err error) {
	defer func() {
		if r := recover(); r != nil {
			ast, err = nil, fmt.Errorf("%v", r)
		}
	}()
	ast, err = parse(t.config, []cc.Source{
		{Name: "<predefined>", Value: t.config.Predefined},
		{Name: "<builtin>", Value: cc.Builtin + builtins + t.prelude},
		{Name: unitName, Value: t.spell(items)},
	})
	if ast == nil && err == nil {
		err = errors.New("the parser gave up")
	}
	return ast, err
}

// spell writes the items as text, and notes where each word stands in it.
func (t *translation) spell(items []*item) []byte {
	var text []byte
	t.words, t.owners, t.lines = t.words[:0], t.owners[:0], t.lines[:0]
	for _, it := range items {
		words := it.kept()
		for i := range words {
			switch {
			case i == 0 || words[i-1].text == ";":
				if len(text) > 0 {
					text = append(text, '\n')
				}
				t.lines = append(t.lines, int32(len(text)))
			case words[i].spaced || !isBracketOrComma(words[i-1].text) && !isBracketOrComma(words[i].text) &&
				tokenLength(words[i-1].text+words[i].text) != len(words[i-1].text):
				text = append(text, ' ')
			}
			words[i].offset = int32(len(text))
			text = append(text, words[i].text...)
			t.words, t.owners = append(t.words, &words[i]), append(t.owners, it)
		}
	}
	return append(text, '\n')
}

func isBracketOrComma(text string) bool { return strings.IndexByte("()[]{},;", text[0]) >= 0 }

func (t *translation) faults(err error) (all []fault) {
	for message := range strings.Lines(err.Error()) {
		m := errorPlace.FindStringSubmatch(message)
		if m == nil || len(t.words) == 0 {
			continue
		}
		line, _ := strconv.Atoi(m[1]) // the pattern allows only digits
		col, _ := strconv.Atoi(m[2])
		i := t.indexAt(int(t.lines[max(0, min(line, len(t.lines))-1)]) + col - 1)
		if line > len(t.lines) {
			i = len(t.words) - 1
		}
		all = append(all, fault{t.owners[i], *t.words[i], cause(message)})
	}
	return all
}

// cause keeps what a user can read of one of the parser's messages.
func cause(message string) string {
	message, _, _ = strings.Cut(strings.TrimSpace(message), "\n")
	message = goTrace.ReplaceAllString(errorPlace.ReplaceAllString(message, ""), "")
	message, _, _ = strings.Cut(message, ", previous declaration")
	if message == "" || strings.Contains(message, "TODO") || strings.Contains(message, "runtime error") {
		return "the parser does not support this construct"
	}
	return message
}

// leaveOut drops a body or an initializer if the fault may be there, and else the whole item.
func (t *translation) leaveOut(f fault) {
	it := f.item
	had, again := it.body > 0 && !it.noBody, it.noBody
	if had && f.at.offset >= it.words[it.body].offset || it.body == 0 && !again && len(withoutInitializers(it.words)) < len(it.words) {
		it.noBody = true
	} else {
		it.dropped = true
	}
	problem := Problem{Pos: f.at.pos(), Cause: f.cause}
	switch {
	case had && it.name >= 0:
		problem.Function, problem.Pos = it.words[it.name].text, it.words[it.name].pos()
		problem.Cause = fmt.Sprintf("%s at line %d", f.cause, f.at.line)
	case it.words[0].file.system || again:
		return // any function that needs it is named in its turn
	case t.incomplete && !slices.ContainsFunc(it.words, func(w word) bool { return w.text == "{" }):
		return // the missing header is named, and this cannot hide a function
	}
	t.Problems = append(t.Problems, problem)
}
