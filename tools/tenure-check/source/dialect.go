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

var wideLiteral = regexp.MustCompile(`\b(?:u8|[uUL])(?:"| *##)`)

// withNarrowLiterals blanks the prefix of each string literal. The preprocessor does not escape a
// prefixed one that it turns into a string, as an assertion's macro does, and cannot paste one.
func withNarrowLiterals(text []byte) []byte {
	return wideLiteral.ReplaceAllFunc(text, func(start []byte) []byte {
		kept := start[len(bytes.TrimSuffix(start, []byte(`"`))):]
		return append(bytes.Repeat([]byte(" "), len(start)-len(kept)), kept...)
	})
}
