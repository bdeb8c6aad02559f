// Names that a missing header would have declared. Left as they are, one in a struct or a
// prototype would cost every function that uses that struct or prototype.

package source

import (
	"maps"
	"slices"
	"strings"
)

var (
	typeWords   = setOf("void char short int long float double signed unsigned _Bool struct union enum static extern inline __inline__")
	startsType  = setOf("( , ; { } const volatile static extern inline __inline__ typedef register")
	endsPointer = setOf(") , * const")
)

// declareUnknownTypes finds the names that stand where only a type can, and are declared nowhere.
// It declares them, and leaves out the bodies that use them. It reports whether there were any.
func (t *translation) declareUnknownTypes() bool {
	types := t.typeNames()
	unknown := map[string]bool{}
	changed := false
	for _, it := range t.items {
		if it.dropped {
			continue
		}
		for i := 0; i+2 < len(it.words) && (!it.noBody || i < it.body); i++ {
			w, next := it.words[i], it.words[i+1]
			if !w.isName() || keywords[w.text] || typeWords[w.text] || types[w.text] || isReserved(w.text) ||
				i > 0 && !startsType[it.words[i-1].text] {
				continue
			}
			inBody := it.body > 0 && i > it.body
			switch {
			case !inBody && (typeWords[next.text] || types[next.text] && it.words[0].text != "typedef"):
				it.remove(i) // a macro for an attribute
				changed, i = true, i-1
			case next.isName() && !keywords[next.text],
				next.text == "*" && (endsPointer[it.words[i+2].text] && !inBody || it.words[i+2].text == ")" ||
					!inBody && !it.isInExpression(i)):
				unknown[w.text] = true
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(unknown)) {
		t.prelude += "typedef int " + name + ";\n"
	}
	for _, it := range t.items {
		if it.body == 0 || it.noBody || it.dropped || it.name < 0 {
			continue
		}
		if i := slices.IndexFunc(it.words, func(w word) bool { return unknown[w.text] }); i >= 0 {
			name := it.words[it.name]
			it.noBody = true
			t.Problems = append(t.Problems, Problem{name.pos(), name.text, "unknown type name '" + it.words[i].text + "'"})
		}
	}
	return changed || len(unknown) > 0
}

// typeNames returns the names that typedefs declare.
func (t *translation) typeNames() map[string]bool {
	names := map[string]bool{}
	for _, it := range t.items {
		for start, w := range it.words {
			if w.text == "typedef" {
				addTypedefs(it.words[start+1:], names)
			}
		}
	}
	return names
}

// addTypedefs takes the last name of each declarator, short of its parameters and bounds.
func addTypedefs(words []word, names map[string]bool) {
	last := ""
	for i := 0; i < len(words); i++ {
		switch w := words[i]; {
		case w.text == "," || w.text == ";":
			if names[last] = true; w.text == ";" {
				return
			}
		case w.isName() && !keywords[w.text]:
			last = w.text
		case w.text == "(" && i > 0 && !operators[words[i-1].text] && words[i-1].text != ")" && isGrouping(words, i):
		case w.nesting() > 0:
			i = closer(words, i)
		}
	}
}

// isGrouping tells the parenthesis in T (*name)(...) from the one in T name(...).
func isGrouping(words []word, open int) bool {
	end := closer(words, open)
	return open+1 < len(words) && words[open+1].text == "*" || end+1 < len(words) && words[end+1].text == "("
}

// isInExpression reports whether word i, outside any body, is in an initializer or an array's bound.
func (it *item) isInExpression(i int) bool {
	for ; i >= 0 && it.words[i].text != ";"; i-- {
		if text := it.words[i].text; text == "=" || text == "[" && closer(it.words, i) > i+1 {
			return true
		}
	}
	return false
}

func (it *item) remove(i int) {
	it.words = slices.Concat(it.words[:i], it.words[i+1:])
	if it.name > i {
		it.name--
	}
	if it.body > i {
		it.body--
	}
}

// isReserved reports whether a name is the compiler's, and so may be a keyword to the parser.
func isReserved(name string) bool {
	return strings.HasPrefix(name, "__") || strings.HasPrefix(name, "_Float") || strings.HasPrefix(name, "_Decimal")
}
