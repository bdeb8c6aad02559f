package source

import (
	"bytes"
	"regexp"
)

// extensions fills in what GCC and Clang accept and the parser does not. The width of a
// floating-point type has no bearing on ownership.
const extensions = `
#ifndef __has_attribute
#define __has_attribute(x) 1
#endif
#if __GNUC__ >= 7 && !defined(__clang__)
#define _Float16 float
#define _Float32 float
#define _Float32x double
#define _Float64 double
#define _Float64x long double
#define _Float128 long double
#endif
`

// replacedHeaders stand in for system headers that are made of compiler magic.
var replacedHeaders = map[string]string{
	"tgmath.h": "#include <math.h>\n#include <complex.h>\n",
}

var standardAttribute = regexp.MustCompile(`\[\[(?:noreturn|maybe_unused|fallthrough|(?:nodiscard|deprecated)(?:\("[^"\n]*"\))?)\]\]`)

// withoutStandardAttributes rewrites C23's attributes, and keeps every token in its column.
func withoutStandardAttributes(text []byte) []byte {
	if !bytes.Contains(text, []byte("[[")) {
		return text
	}
	return standardAttribute.ReplaceAllFunc(text, func(attribute []byte) []byte {
		blank := bytes.Repeat([]byte(" "), len(attribute))
		if string(attribute) == "[[noreturn]]" {
			copy(blank, "_Noreturn")
		}
		return blank
	})
}

var literalPrefix = regexp.MustCompile(`\b(?:u8|[uUL])(?:["']| *##)`)

// quotedOrPasted matches comments and whole literals, so that nothing inside one passes for a prefix.
var quotedOrPasted = regexp.MustCompile(
	`(?s)//[^\n]*|/\*.*?\*/|\b(?:u8|[uUL]) *##|(?:\b(?:u8|[uUL]))?(?:"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')`)

// withPlainLiterals rewrites the prefixes that the parser does not know or cannot paste, and keeps
// every token in its column. A string loses its prefix; a character gets L, which keeps its value.
func withPlainLiterals(text []byte) []byte {
	return quotedOrPasted.ReplaceAllFunc(text, func(token []byte) []byte {
		if token[0] != 'u' && token[0] != 'U' && token[0] != 'L' {
			return token
		}
		quote := bytes.IndexAny(token, `"'`)
		if quote < 0 {
			return bytes.Repeat([]byte(" "), len(token))
		}
		plain := append(bytes.Repeat([]byte(" "), quote), token[quote:]...)
		if token[quote] == '\'' {
			plain[quote-1] = 'L'
		}
		return plain
	})
}
