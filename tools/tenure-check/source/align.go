// The preprocessor keeps lines but not columns, and puts all of a macro's expansion on its first
// line. This file finds each word's place again, by matching the output with the source.

package source

import (
	"slices"
	"sort"
)

// aligner matches one stretch of output with the source tokens of the same lines.
type aligner struct {
	macros   map[string]macro
	mentions map[string]map[string]bool
	source   []token
}

// align places the words of every file whose source was read.
func (out *output) align() {
	a := aligner{macros: out.macros, mentions: map[string]map[string]bool{}}
	for words := out.words; len(words) > 0; {
		file, last := words[0].file, words[0].line
		a.source = file.source
		first := sort.Search(len(a.source), func(i int) bool { return a.source[i].line >= last })
		end := first
		for end < len(a.source) && a.source[end].line <= last {
			end = max(end+1, a.invocationEnd(end))
			last = max(last, a.source[end-1].line)
		}
		n := 1
		for n < len(words) && words[n].file == file && words[n].line >= words[0].line && words[n].line <= last {
			n++
		}
		a.stretch(words[:n], first, end)
		words = words[n:]
	}
}

// invocationEnd returns where the use of a macro at i ends, or i if there is none.
func (a *aligner) invocationEnd(i int) int {
	m, ok := a.macros[a.source[i].text]
	called := i+1 < len(a.source) && a.source[i+1].text == "("
	switch {
	case !ok || m.parameters && !called:
		return i
	case m.parameters || called && a.macros[m.body].parameters:
		return closer(a.source, i+1) + 1
	}
	return i + 1
}

// stretch goes through source tokens and words in step. The expansion of a macro ends where the
// tokens that follow its use turn up.
func (a *aligner) stretch(words []word, i, end int) {
	for i < end && len(words) > 0 {
		after := i
		for after < end && a.invocationEnd(after) > after {
			after = a.invocationEnd(after)
		}
		if after == i && words[0].text == a.source[i].text {
			a.copied(&words[0], i)
			words, i = words[1:], i+1
			continue
		}
		plain := after
		for plain < end && a.invocationEnd(plain) == plain {
			plain++
		}
		n := expansionLength(words, a.source[after:plain], plain == end)
		if n < 0 || after == i { // a macro that is built in, or was undefined meanwhile
			n, after = len(words), end
		}
		a.expansion(words[:n], i, after)
		words, i = words[n:], after
	}
}

// expansionLength returns how many words come before those that spell next, or -1.
func expansionLength(words []word, next []token, last bool) int {
	depth := 0
	for n := 0; n+len(next) <= len(words); n++ {
		if (last && n+len(next) == len(words) || !last && depth == 0) && commonLength(words[n:], next) == len(next) {
			return n
		}
		if n < len(words) {
			depth += words[n].nesting()
		}
	}
	return -1
}

func commonLength(words []word, tokens []token) (n int) {
	for n < len(words) && n < len(tokens) && words[n].text == tokens[n].text {
		n++
	}
	return n
}

// expansion places the words that the source tokens from first to end expand to. A run that
// also stands in the arguments is taken to come from there.
func (a *aligner) expansion(words []word, first, end int) {
	cursor := first
	for i := 0; i < len(words); {
		at, n := a.longestRun(words[i:], first, end, cursor)
		for k := range n {
			a.copied(&words[i+k], at+k)
		}
		if n > 0 {
			i, cursor = i+n, at+n
			continue
		}
		name := i // punctuation goes with the name that follows it
		for name+1 < len(words) && !words[name].isName() {
			name++
		}
		maker := a.maker(words[name].text, first, end, cursor)
		w := &words[i]
		w.line, w.col, w.macro = a.source[maker].line, a.source[maker].col, int32(maker+1)
		i++
	}
	for i := range words {
		words[i].macroLine = a.source[first].line
	}
	if len(words) > 0 {
		words[0].from, words[len(words)-1].to = int32(first+1), int32(end)
	}
}

// longestRun prefers, of equal runs, the first from cursor on. Punctuation alone is no match.
func (a *aligner) longestRun(words []word, first, end, cursor int) (at, length int) {
	for i := first; i < end; i++ {
		n := commonLength(words, a.source[i:end])
		if n > 0 && (n > length || n == length && at < cursor && i >= cursor) &&
			slices.ContainsFunc(a.source[i:i+n], token.isName) {
			at, length = i, n
		}
	}
	return at, length
}

// maker returns the use of a macro that a name most likely comes from.
func (a *aligner) maker(name string, first, end, cursor int) int {
	found := -1
	for i := first; i < end && found < cursor; i++ {
		if a.mentioned(a.source[i].text)[name] {
			if i == first {
				return first
			}
			found = i
		}
	}
	return max(found, first)
}

// mentioned returns the names in a macro's body, and in those of the macros that it uses.
func (a *aligner) mentioned(name string) map[string]bool {
	if _, ok := a.macros[name]; !ok || a.mentions[name] != nil {
		return a.mentions[name]
	}
	names := map[string]bool{}
	var visit func(string)
	visit = func(name string) {
		scan(a.macros[name].body, func(t token) {
			if t.isName() && !names[t.text] {
				names[t.text] = true
				visit(t.text)
			}
		})
	}
	visit(name)
	a.mentions[name] = names
	return names
}

func (a *aligner) copied(w *word, i int) {
	w.line, w.col, w.from, w.to = a.source[i].line, a.source[i].col, int32(i+1), int32(i+1)
}
