package report

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

var (
	// commentOrLiteral finds comments; literals are matched so that their content is passed over.
	commentOrLiteral = regexp.MustCompile(`//.*|(?s:/\*.*?\*/)|"(?:\\(?s:.)|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`)
	directive        = regexp.MustCompile(`tenure-check:\s*ignore(-file)?\b(?:\s*\[([^\]]*)\])?`)
)

// wholeFile stands for every line.
const wholeFile = -1

// silence is one comment. Without rules it covers every mistake, but not NotChecked.
type silence struct {
	line  int
	rules []string
}

func (s silence) covers(f Finding) bool {
	if s.line != wholeFile && s.line != f.Pos.Line {
		return false
	}
	return slices.Contains(s.rules, string(f.Rule)) || len(s.rules) == 0 && f.Rule != NotChecked
}

// Silence drops the findings that a comment in the source silences.
func Silence(findings []Finding, read func(file string) ([]byte, error)) []Finding {
	byFile := map[string][]silence{}
	return slices.DeleteFunc(findings, func(f Finding) bool {
		comments, ok := byFile[f.Pos.File]
		if !ok {
			text, _ := read(f.Pos.File) // a file that cannot be read silences nothing
			comments = silences(text)
			byFile[f.Pos.File] = comments
		}
		return slices.ContainsFunc(comments, func(s silence) bool { return s.covers(f) })
	})
}

// silences finds the directives. One that shares a line with code is for that line; one that
// stands alone is for the next line with code.
func silences(text []byte) []silence {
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
	var found []silence
	for _, span := range spans {
		m := directive.FindSubmatch(text[span[0]:span[1]])
		if m == nil {
			continue
		}
		s := silence{wholeFile, strings.Fields(strings.ReplaceAll(string(m[2]), ",", " "))}
		if len(m[1]) == 0 {
			s.line = 1 + bytes.Count(text[:span[0]], []byte("\n"))
			for s.line < len(lines) && len(bytes.TrimSpace(lines[s.line-1])) == 0 {
				s.line++
			}
		}
		found = append(found, s)
	}
	return found
}
