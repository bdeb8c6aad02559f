// What the preprocessor printed: the tokens of a translation unit, the files that they come from,
// and the macros that were defined.

package source

import (
	"path/filepath"
	"strconv"
	"strings"
)

// word is a token of the preprocessor's output. Its line and column are those in the source: for
// one that a macro made, those of the macro's name.
type word struct {
	token
	file *origin
	// from and to are the source tokens that it stands for, where it starts or ends a stretch that
	// can be quoted as it was written. Each counts from 1; 0 is for none.
	from, to  int32
	macro     int32 // likewise the name of the macro that made it
	macroLine int32 // where the outermost macro around it is used
	offset    int32 // in the text that was last given to the parser
}

// origin is a file that was read.
type origin struct {
	name   string
	system bool
	source []token // empty for a system header
}

type macro struct {
	parameters bool
	body       string
}

type output struct {
	words  []word
	files  []*origin
	macros map[string]macro
}

// readOutput reads the output of cc -E -dD. rename gives the name by which the user knows a file.
func readOutput(text string, rename func(string) string) *output {
	out := &output{macros: map[string]macro{}, words: make([]word, 0, len(text)/12)}
	byName := map[string]*origin{}
	file, number := &origin{}, int32(1)
	for line := range strings.Lines(text) {
		switch {
		case strings.HasPrefix(line, "#define "):
			out.define(strings.TrimSpace(line[len("#define "):]))
		case len(line) > 2 && line[:2] == "# " && isDigit(line[2]):
			n, name, flags := lineMarker(line)
			if file = byName[name]; file == nil {
				// Only the first marker says whether it is a system header: later ones say so of a macro.
				file = &origin{name: filepath.Clean(rename(name)), system: strings.Contains(flags, "3")}
				byName[name] = file
				out.files = append(out.files, file)
			}
			number = n - 1
		case line[0] != '#':
			scan(line, func(t token) {
				t.line, t.spaced = number, t.spaced || t.col == 1
				out.words = append(out.words, word{token: t, file: file})
			})
		}
		number++
	}
	return out
}

func (out *output) define(line string) {
	if end := strings.IndexAny(line, " ("); end < 0 {
		out.macros[line] = macro{}
	} else {
		out.macros[line[:end]] = macro{line[end] == '(', strings.TrimSpace(line[end:])}
	}
}

// lineMarker reads a line of the form: # 12 "name" 1 3
func lineMarker(line string) (number int32, name, flags string) {
	digits, rest, _ := strings.Cut(line[2:], " ")
	n, _ := strconv.Atoi(digits) // the compiler wrote it
	end := strings.LastIndexByte(rest, '"') + 1
	name, err := strconv.Unquote(rest[:end])
	if err != nil {
		name = strings.Trim(rest[:end], `"`)
	}
	return int32(n), name, rest[end:]
}
