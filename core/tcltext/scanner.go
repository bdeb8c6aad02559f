package tcltext

import (
	"fmt"
	"unicode/utf8"
)

// Kind is what a text is being read as. It changes only the messages.
type Kind uint8

// The kinds of text that a [Scanner] reads.
const (
	List Kind = iota
	Dict
)

// String returns Tcl's name for the kind.
func (k Kind) String() string {
	if k == Dict {
		return "dict"
	}
	return "list"
}

// excerptLimit is how many bytes of the offending text Tcl puts in a message.
const excerptLimit = 20

// Scanner splits list or dict text into elements without copying it. A dict's
// keys and values alternate; pairing them is left to the caller.
type Scanner struct {
	text []byte
	pos  int
	err  error
	kind Kind
}

// NewScanner returns a scanner at the start of text.
func NewScanner(text []byte, kind Kind) Scanner {
	return Scanner{text: text, kind: kind}
}

// Err returns Tcl's message if [Scanner.Next] met malformed text, or else nil.
func (s *Scanner) Err() error { return s.err }

// Next returns the next element as a slice of the text, without its braces or
// quotes. If literal is false, the element's value is [Unescape] of raw. ok is
// false at the end of the text and after an error.
func (s *Scanner) Next() (raw []byte, literal bool, ok bool) {
	text, i := s.text, s.pos
	for i < len(text) && isSpace(text[i]) {
		i++
	}
	if i >= len(text) {
		s.pos = i
		return nil, false, false
	}
	switch text[i] {
	case '{':
		return s.closeElement(i+1, findCloseBrace(text, i+1), true, "brace")
	case '"':
		end, literal := findUnescaped(text, i+1, classQuote)
		return s.closeElement(i+1, end, literal, "quote")
	}
	s.pos, literal = findUnescaped(text, i, classSpace)
	return text[i:s.pos:s.pos], literal, true
}

// findUnescaped returns the index of the first byte of class stop that is not
// part of a backslash sequence, or len(text), and whether it passed no backslash.
func findUnescaped(text []byte, i int, stop class) (end int, literal bool) {
	literal = true
	for i < len(text) {
		switch c := classes[text[i]] & (stop | classBackslash); {
		case c == 0:
			i++
		case c == stop:
			return i, literal
		case i+1 < len(text) && text[i+1] == '\n':
			i, literal = skipIndent(text, i+2), false
		default:
			// The rest of a longer sequence is digits, which end nothing.
			i, literal = i+2, false
		}
	}
	return len(text), literal
}

// findCloseBrace returns the index of the brace that closes the one before i, or
// len(text).
func findCloseBrace(text []byte, i int) int {
	for depth := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(text)
}

// closeElement accepts text[start:end] if its closing delimiter is there and
// ends the word.
func (s *Scanner) closeElement(start, end int, literal bool, delimiter string) ([]byte, bool, bool) {
	switch after := end + 1; {
	case after > len(s.text):
		s.err = fmt.Errorf("unmatched open %s in %s", delimiter, s.kind)
	case after < len(s.text) && !isSpace(s.text[after]):
		s.err = fmt.Errorf(`%s element in %ss followed by "%s" instead of space`,
			s.kind, delimiter, excerpt(s.text[after:]))
	default:
		s.pos = after
		return s.text[start:end:end], literal, true
	}
	s.pos = len(s.text)
	return nil, false, false
}

// excerpt is the start of the word at s, in whole characters. Tcl measures it
// in modified UTF-8, where a NUL takes two bytes.
func excerpt(s []byte) string {
	end := 0
	for room := excerptLimit; end < len(s) && !isSpace(s[end]); {
		_, n := utf8.DecodeRune(s[end:])
		if room -= ToModifiedUTF8Size(s[end : end+n]); room < 0 {
			break
		}
		end += n
	}
	return string(s[:end])
}
