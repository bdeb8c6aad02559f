package tcltext

// Quoting is the way in which one element is written into list text.
type Quoting uint8

const (
	// Bare is the element as it stands.
	Bare Quoting = iota
	// Braced is the element between braces.
	Braced
	// Escaped puts a backslash before every special byte.
	Escaped
	// EscapedHash is Escaped with a backslash before the leading # as well.
	EscapedHash
	// EscapedExceptBraces is Escaped with the balanced braces left alone.
	EscapedExceptBraces
)

// ScanElement returns the exact size of s as a list element, and the quoting to
// hand to [PutElement]. first is true for element 0 of a list and for the first
// key of a dict, where a leading # would start a comment.
//
// The text of a list is its elements joined by single spaces.
func ScanElement(s []byte, first bool) (size int, q Quoting) {
	if len(s) == 0 {
		return 2, Braced
	}
	var seen class
	for _, c := range s {
		seen |= classes[c]
	}
	hash := first && s[0] == '#'
	if seen == 0 && !hash {
		return len(s), Bare
	}
	return chooseQuoting(s, seen, hash)
}

// chooseQuoting picks among forms that would all read back, in the order of
// preference that makes the text equal to Tcl's.
func chooseQuoting(s []byte, seen class, hash bool) (int, Quoting) {
	switch {
	case seen&(classBrace|classBackslash) != 0 && !fitsInBraces(s):
		size := len(s) + countClass(s, escapedClasses(Escaped))
		if hash {
			return size + 1, EscapedHash
		}
		return size, Escaped
	case hash, s[0] == '{', s[0] == '"', seen&(classSpace|classBackslash|classScript) != 0:
		return len(s) + 2, Braced
	case seen&(classQuote|classCloseBracket) != 0:
		return len(s) + countClass(s, escapedClasses(EscapedExceptBraces)), EscapedExceptBraces
	}
	return len(s), Bare
}

// fitsInBraces reports whether {s} reads back as s, in a list and in a script.
// A final backslash would hide the closing brace, and a script replaces
// backslash-newline even between braces.
func fitsInBraces(s []byte) bool {
	depth := 0
	for i := 0; i < len(s); i++ {
		switch s[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth < 0 {
				return false
			}
		case '\\':
			if i++; i == len(s) || s[i] == '\n' {
				return false
			}
		}
	}
	return depth == 0
}

func escapedClasses(q Quoting) class {
	if q == EscapedExceptBraces {
		return ^classBrace
	}
	return ^class(0)
}

func countClass(s []byte, wanted class) int {
	n := 0
	for _, c := range s {
		if classes[c]&wanted != 0 {
			n++
		}
	}
	return n
}

// PutElement writes s at the start of dst, quoted as [ScanElement] chose, and
// returns the size that ScanElement gave. dst must be at least that long and
// must not overlap s.
func PutElement(dst, s []byte, q Quoting) int {
	switch q {
	case Bare:
		return copy(dst, s)
	case Braced:
		dst[0] = '{'
		dst[len(s)+1] = '}'
		return copy(dst[1:], s) + 2
	case EscapedHash:
		dst[0] = '\\'
		return 1 + putEscaped(dst[1:], s, escapedClasses(q))
	}
	return putEscaped(dst, s, escapedClasses(q))
}

func putEscaped(dst, s []byte, escaped class) int {
	n := 0
	for _, c := range s {
		if classes[c]&escaped != 0 {
			dst[n] = '\\'
			n++
			if '\t' <= c && c <= '\r' {
				c = controlLetters[c-'\a']
			}
		}
		dst[n] = c
		n++
	}
	return n
}
