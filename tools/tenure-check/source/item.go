// A translation unit as a list of top-level declarations. One of them can be left out, so that
// what the parser cannot read costs no more than that.

package source

import "slices"

// item is a declaration or a function definition.
type item struct {
	words []word
	name  int // the index of the function's name, or -1 if it declares none
	body  int // the index of the function's opening brace, or 0

	unclosed, noBody, dropped bool
}

// kept returns the words to parse. A function without its body, or a variable without its
// initializer, stays declared.
func (it *item) kept() []word {
	if it.dropped {
		return nil
	}
	if !it.noBody {
		return it.words
	}
	if it.body == 0 {
		return withoutInitializers(it.words)
	}
	end := it.body
	if it.name >= 0 && it.words[end-1].text == ";" { // parameters in the old style
		end = closer(it.words, it.name+1) + 1
		return slices.Concat(it.words[:it.name+2], it.words[end-1:end], like(it.words[end], ";"))
	}
	return slices.Concat(it.words[:end], like(it.words[end], ";"))
}

func withoutInitializers(words []word) (kept []word) {
	inside := false
	for i := 0; i < len(words); i = closer(words, i) + 1 {
		if inside = words[i].text == "=" || inside && words[i].text != "," && words[i].text != ";"; !inside {
			kept = append(kept, words[i:closer(words, i)+1]...)
		}
	}
	return kept
}

// like returns new words that stand where w does.
func like(w word, texts ...string) (words []word) {
	w.from, w.to, w.spaced = 0, 0, true
	for _, w.text = range texts {
		words = append(words, w)
	}
	return words
}

// operators are the keywords that a parenthesis may follow in a declaration.
var operators = setOf(`__attribute__ asm __asm __asm__ typeof __typeof __typeof__ _Alignas _Atomic sizeof _Alignof __alignof__`)

func split(words []word) (items []*item) {
	for len(words) > 0 {
		it := firstItem(words)
		if n := unclosedLength(it.words); n > 0 {
			it = firstItem(words[:n])
			it.unclosed = true
		}
		items, words = append(items, it), words[len(it.words):]
	}
	return items
}

// unclosedLength guesses, from the margin, where an item ends that lacks a closing bracket. It
// would otherwise swallow the rest of the file. It returns 0 for any other item.
func unclosedLength(words []word) int {
	depth := 0
	for _, w := range words {
		depth += w.nesting()
	}
	for i := 1; depth > 0 && i < len(words); i++ {
		if last := words[i-1].text; words[i].col == 1 && words[i].isName() && (last == "}" || last == "{") {
			return i
		}
	}
	return 0
}

func firstItem(words []word) *item {
	it := &item{words: words, name: -1}
	initialized, oldStyle, record := false, false, false
	for i := 0; i < len(words); i++ {
		switch w := words[i]; {
		case w.text == "=":
			initialized = true
		case w.text == "struct" || w.text == "union" || w.text == "enum":
			record = true
		case w.text == ";" && !oldStyle, w.text == "}":
			it.words = words[:i+1]
			return it
		case w.text == "{" && !initialized && (it.name >= 0 || !record && i > 0) && (!oldStyle || words[i-1].text == ";"):
			it.body, it.words = i, words[:closer(words, i)+1]
			return it
		case w.text == "(" && i > 0 && !initialized && it.name < 0 && !operators[words[i-1].text]:
			it.name = functionName(words, i)
			i = closer(words, i)
			oldStyle = it.name >= 0 && isOldStyle(words[it.name+1:])
		case w.nesting() > 0:
			i = closer(words, i)
		}
	}
	return it
}

// functionName finds the name of the function, if any, whose declarator has its first parenthesis
// at open: f(...), (f)(...) or (*f(...))(...).
func functionName(words []word, open int) int {
	end := closer(words, open)
	if end+1 < len(words) && (words[end+1].text == "(" || words[end+1].text == "[") {
		if end == open+2 && words[end+1].text == "(" {
			return open + 1
		}
		for open++; open < end && words[open].text != "("; {
			open++
		}
	}
	if open < end && words[open-1].isName() && !keywords[words[open-1].text] {
		return open - 1
	}
	return -1
}

// isOldStyle reports whether words start with a list of bare names, which declarations follow.
func isOldStyle(words []word) bool {
	end := closer(words, 0)
	for i := 1; i < end; i += 2 {
		if !words[i].isName() || keywords[words[i].text] || i+1 < end && words[i+1].text != "," {
			return false
		}
	}
	if end < 2 || end+1 == len(words) || !words[end+1].isName() || operators[words[end+1].text] {
		return false
	}
	// The first declaration names a parameter. This tells them from a macro that is not defined.
	for i := end + 1; i < len(words) && words[i].text != ";" && words[i].text != "{"; i++ {
		if slices.ContainsFunc(words[1:end], func(w word) bool { return w.isName() && w.text == words[i].text }) {
			return true
		}
	}
	return false
}

// prune leaves out what cannot matter: the bodies of functions in system headers, unless those
// are an API's, and the functions there that nothing names. They are most of a translation unit,
// and have most of the compiler's magic.
func prune(items []*item, isAPI func(file string) bool) {
	byName := map[string][]*item{}
	var work []*item
	api := map[*origin]bool{}
	for _, it := range items {
		file := it.words[0].file
		if _, ok := api[file]; !ok {
			api[file] = isAPI(file.name)
		}
		it.noBody = it.body > 0 && file.system && !api[file]
		if it.dropped = it.name >= 0 && (file.system || api[file]) && it.declaresOneFunction(); it.dropped {
			name := it.words[it.name].text
			byName[name] = append(byName[name], it)
		} else {
			work = append(work, it)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		for _, w := range work[0].kept() {
			for _, needed := range byName[w.text] {
				needed.dropped = false
				work = append(work, needed)
			}
			delete(byName, w.text)
		}
	}
}

func (it *item) declaresOneFunction() bool {
	for i := 0; i < len(it.words) && (it.body == 0 || i < it.body); i++ {
		if text := it.words[i].text; text == "typedef" || text == "," || text == "{" {
			return false
		}
		i = closer(it.words, i)
	}
	return true
}
