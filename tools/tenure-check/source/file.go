// A parsed file, and the way back from its syntax tree to its source.

package source

import (
	"sort"
	"strings"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
)

// File is a parsed translation unit.
type File struct {
	Name     string
	AST      *cc.AST
	Problems []Problem
	Notes    []string // how the command was not followed to the letter

	files      []*origin
	words      []*word // those that were parsed
	functions  map[string]bool
	incomplete bool
}

// Problem is a part of a file that could not be read.
type Problem struct {
	Pos      ir.Pos
	Function string // the one that it costs, if any
	Cause    string
}

// Included lists the file and its headers.
func (f *File) Included() (names []string) {
	for _, o := range f.files {
		names = append(names, o.name)
	}
	return names
}

// Declares reports whether a name is declared at file scope.
func (f *File) Declares(name string) bool {
	return f.functions[name] || len(f.AST.Scope.Nodes[name]) > 0
}

// LacksHeaders reports whether a header was missing, so that an undeclared name may be a macro.
func (f *File) LacksHeaders() bool { return f.incomplete }

func (w *word) pos() ir.Pos {
	return ir.Pos{File: w.file.name, Line: int(w.line), Col: int(w.col), MacroLine: int(w.macroLine)}
}

// indexAt returns the word at an offset in the parsed text.
func (f *File) indexAt(offset int) int {
	return max(0, sort.Search(len(f.words), func(i int) bool { return int(f.words[i].offset) > offset })-1)
}

// index returns the first word of n, or -1 if it is of the parser's own making.
func (f *File) index(n cc.Node) int {
	if p := n.Position(); p.Filename == unitName && len(f.words) > 0 {
		return f.indexAt(p.Offset)
	}
	return -1
}

// Pos returns where n starts in the source.
func (f *File) Pos(n cc.Node) ir.Pos {
	if i := f.index(n); i >= 0 {
		return f.words[i].pos()
	}
	return ir.Pos{}
}

// Macro returns the name of the macro that made the first token of n, or "".
func (f *File) Macro(n cc.Node) string {
	if i := f.index(n); i >= 0 && f.words[i].macro > 0 {
		return f.words[i].file.source[f.words[i].macro-1].text
	}
	return ""
}

// Text returns about limit bytes of the source from the start of first to the token last. It is
// as it was written, unless it is only a part of a macro's expansion.
func (f *File) Text(first cc.Node, last cc.Token, limit int) string {
	i, k := f.index(first), f.index(last)
	if i < 0 || k < i {
		return cc.NodeSource(first)
	}
	var text strings.Builder
	add := func(t token) bool {
		if t.spaced && text.Len() > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(t.text)
		return text.Len() <= limit
	}
	if written := asWritten(f.words[i], f.words[k]); written != nil {
		for n := 0; n < len(written) && add(written[n]); {
			n++
		}
		return text.String()
	}
	for i <= k && add(f.words[i].token) {
		i++
	}
	return text.String()
}

func asWritten(first, last *word) []token {
	if first.file != last.file || first.from == 0 || last.to < first.from {
		return nil
	}
	tokens, depth := first.file.source[first.from-1:last.to], 0
	for _, t := range tokens {
		if depth += t.nesting(); depth < 0 || depth == 0 && t.text == "," {
			return nil // it spans a macro's arguments
		}
	}
	if depth != 0 {
		return nil
	}
	return tokens
}
