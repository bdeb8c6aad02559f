// The tokens of C, as far as the checker needs them: to edit the preprocessor's output before it
// is parsed, and to match that output with the source.

package source

import "strings"

// token is a preprocessing token.
type token struct {
	text      string
	line, col int32
	spaced    bool // white space stands before it
	directive bool // it is on a line that starts with #
}

func (t token) isName() bool { return t.text != "" && isNameStart(t.text[0]) && !t.isLiteral() }

func (t token) isLiteral() bool {
	return strings.HasSuffix(t.text, `"`) || strings.HasSuffix(t.text, "'")
}

// nesting is 1 for an opening bracket and -1 for a closing one.
func (t token) nesting() int {
	switch t.text {
	case "(", "[", "{":
		return 1
	case ")", "]", "}":
		return -1
	}
	return 0
}

func isNameStart(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || c == '$' || c >= 0x80
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// punctuators has the longest first.
var punctuators = strings.Fields("... <<= >>= -> ++ -- << >> <= >= == != && || *= /= %= += -= &= ^= |= ## <: :> <% %>")

var digraphs = map[string]string{"<:": "[", ":>": "]", "<%": "{", "%>": "}"}

// scan calls yield for each token of text. It accepts anything.
func scan(text string, yield func(token)) {
	line, lineStart := int32(1), 0
	first, directive, spaced := true, false, false
	for i := 0; i < len(text); {
		rest := text[i:]
		n := gapLength(rest)
		switch {
		case rest[0] == '\n':
			first, directive, spaced = true, false, true
		case n > 0:
			spaced = true
		default:
			n = tokenLength(rest)
			directive = directive || first && rest[0] == '#'
			t := token{rest[:n], line, int32(i - lineStart + 1), spaced, directive}
			if n == 2 && digraphs[t.text] != "" {
				t.text = digraphs[t.text]
			}
			yield(t)
			first, spaced = false, false
		}
		for end := i + n; i < end; i++ {
			if text[i] == '\n' {
				line, lineStart = line+1, i+1
			}
		}
	}
}

// gapLength is the length of the white space or the comment that text starts with.
func gapLength(text string) int {
	switch {
	case text[0] <= ' ':
		return 1
	case strings.HasPrefix(text, "\\\n"):
		return 2
	case strings.HasPrefix(text, "/*"):
		if end := strings.Index(text[2:], "*/"); end >= 0 {
			return end + 4
		}
		return len(text)
	case strings.HasPrefix(text, "//"):
		n := 2
		for n < len(text) && (text[n] != '\n' || text[n-1] == '\\') {
			n++
		}
		return n
	}
	return 0
}

func tokenLength(text string) int {
	n := 0
	switch c := text[0]; {
	case isDigit(c) || c == '.' && len(text) > 1 && isDigit(text[1]):
		for n++; n < len(text); n++ {
			sign := (text[n] == '+' || text[n] == '-') && strings.IndexByte("eEpP", text[n-1]) >= 0
			if !sign && !isNameStart(text[n]) && !isDigit(text[n]) && text[n] != '.' {
				break
			}
		}
		return n
	case isNameStart(c) || isUniversalName(text):
		for n < len(text) && (isNameStart(text[n]) || isDigit(text[n]) || isUniversalName(text[n:])) {
			n++
		}
		if name := text[:n]; name != "L" && name != "u" && name != "U" && name != "u8" {
			return n
		}
	}
	if n < len(text) && (text[n] == '"' || text[n] == '\'') {
		return n + literalLength(text[n:])
	} else if n > 0 {
		return n
	}
	if len(text) > 1 && strings.IndexByte(".<>-+=&|#:%", text[1]) >= 0 {
		for _, p := range punctuators {
			if strings.HasPrefix(text, p) {
				return len(p)
			}
		}
	}
	return 1
}

func isUniversalName(text string) bool {
	return len(text) > 1 && text[0] == '\\' && text[1]|0x20 == 'u'
}

// literalLength is 1 for a quote that its line does not close.
func literalLength(text string) int {
	for n := 1; n < len(text) && text[n] != '\n'; n++ {
		switch text[n] {
		case '\\':
			n++
		case text[0]:
			return n + 1
		}
	}
	return 1
}

// closer returns the index of the bracket that closes the one at i, or of the last token.
func closer[T interface{ nesting() int }](tokens []T, i int) int {
	for depth := 0; i < len(tokens); i++ {
		if depth += tokens[i].nesting(); depth <= 0 {
			return i
		}
	}
	return len(tokens) - 1
}

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
