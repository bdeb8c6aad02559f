// What a function is for, as far as its name and its type tell.

package flow

import (
	"regexp"
	"slices"
	"strings"
)

// Nothing in a function's body tells whether the struct that it is given is new, or is about to
// go. Its name usually does.
var (
	nameWords = regexp.MustCompile(`[A-Z]+[a-z]*|[a-z]+`)
	setsUp    = regexp.MustCompile(`^(.*init.*|new|create.*|setup|open|.*alloc.*|make|start|construct.*|ctor|main|load|begin|build|dup.*|copy|clone|zero|prep.*)$`)
	tearsDown = regexp.MustCompile(`^(.*free.*|.*destr.*|de?init.*|uninit.*|fini.*|final.*|clean.*|clear|shutdown|dealloc.*|release|dispose|exit|main|` +
		`term.*|del|delete.*|unload|dtor|teardown|unref|done|end|drop|quit)$`)
	sets = regexp.MustCompile(`^(set|update|replace|assign|register|on)$`)
)

func (f *function) isNamed(pattern *regexp.Regexp) bool {
	return slices.ContainsFunc(nameWords.FindAllString(f.Name.Ident, -1), func(word string) bool {
		return pattern.MatchString(strings.ToLower(word))
	})
}

func (f *function) isSetUp() bool { return f.isNamed(setsUp) && !f.isNamed(tearsDown) }

// isScriptable reports whether f is a handler, which a script may call again and again.
func (f *function) isScriptable() bool {
	return f.duty != nil && f.duty != f.Contract && (f.duty == f.Handler || f.returnsValue())
}
