// The text and the names of the files that findings are in.

package report

import (
	"path/filepath"
	"strings"

	"tenure/tools/tenure-check/compile"
	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/text"
)

// Sources reads each file once. One that cannot be read is as an empty one.
type Sources struct {
	lines map[string][]string
}

func (s *Sources) linesOf(file string) []string {
	if s.lines == nil {
		s.lines = map[string][]string{}
	}
	if s.lines[file] == nil {
		content, _ := text.Read(file)
		s.lines[file] = strings.SplitAfter(string(content), "\n")
	}
	return s.lines[file]
}

func (s *Sources) text(file string) []byte { return []byte(strings.Join(s.linesOf(file), "")) }

func (s *Sources) line(pos ir.Pos) string {
	if lines := s.linesOf(pos.File); pos.Line > 0 && pos.Line <= len(lines) {
		return lines[pos.Line-1]
	}
	return ""
}

// Relative returns the path from a directory to a file, with slashes, however each is spelt.
func Relative(dir, file string) string {
	absDir, _ := filepath.Abs(dir) // without a working directory, both stay as they are
	absFile, _ := filepath.Abs(file)
	name, err := filepath.Rel(absDir, absFile)
	if err != nil || !filepath.IsLocal(name) {
		name, err = filepath.Rel(compile.Identity(dir), compile.Identity(file))
	}
	if err != nil {
		return file
	}
	return filepath.ToSlash(name)
}
