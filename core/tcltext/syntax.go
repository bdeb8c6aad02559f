package tcltext

// class is the set of roles that a byte has in list text. One table look-up
// lets the loops pass over ordinary bytes with a single test.
type class uint8

const (
	// classSpace separates elements. It is bit 0 so that it can be summed.
	classSpace class = 1 << iota
	classBackslash
	classBrace
	classQuote
	classCloseBracket
	// classScript means nothing in a list, but is quoted so that every list is
	// also a command whose words are its elements.
	classScript
)

var classes = [256]class{
	' ': classSpace, '\t': classSpace, '\n': classSpace,
	'\v': classSpace, '\f': classSpace, '\r': classSpace,
	'\\': classBackslash,
	'{':  classBrace, '}': classBrace,
	'"': classQuote,
	']': classCloseBracket,
	'[': classScript, '$': classScript, ';': classScript,
}

func isSpace(c byte) bool { return classes[c]&classSpace != 0 }

func trimSpace(s []byte) []byte {
	for len(s) > 0 && isSpace(s[0]) {
		s = s[1:]
	}
	for len(s) > 0 && isSpace(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return s
}

// lower folds ASCII letters. No byte but a letter folds to a letter.
func lower(c byte) byte { return c | 0x20 }

// abbreviates reports whether s is a prefix, in any case, of a lower-case word.
func abbreviates(s []byte, word string) bool {
	if len(s) > len(word) {
		return false
	}
	for i, c := range s {
		if lower(c) != word[i] {
			return false
		}
	}
	return true
}

// digitValue is the value of a hexadecimal digit. Any other byte gives 16, so
// that one comparison with the base tests for a digit of that base.
func digitValue(c byte) uint64 {
	if c-'0' <= 9 {
		return uint64(c - '0')
	}
	if letter := lower(c) - 'a'; letter < 6 {
		return uint64(letter) + 10
	}
	return 16
}
