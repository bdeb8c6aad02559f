// Package report words what the heap tells its host: misuses and leaks, and the places and values that
// they are about.
package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Escape makes host text safe for one line of a terminal: control characters, other characters that do
// not print, and invalid UTF-8 are written as in Go or C source.
func Escape(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, text[0])
		case strconv.IsPrint(r):
			out.WriteString(text[:size])
		default:
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
		text = text[size:]
	}
	return out.String()
}

// Cut gives at most `limit` bytes of a text, ending on a whole character, and "..." if there is more.
func Cut(text []byte, limit int) (start []byte, ellipsis string) {
	if len(text) <= limit {
		return text, ""
	}
	for i := 0; i < utf8.UTFMax-1 && limit > 0 && !utf8.RuneStart(text[limit]); i++ {
		limit--
	}
	return text[:limit], "..."
}

// Quote gives the start of a text in quotes, escaped.
func Quote(text []byte, limit int) string {
	start, ellipsis := Cut(text, limit)
	return strconv.Quote(string(start)) + ellipsis
}
