// Package report words what the heap tells its host: misuses and leaks, and the places and values that
// they are about.
package report

import (
	"strconv"

	"tenure/core/store"
	"tenure/core/tcltext"
)

// Escape makes host text safe for one line of a terminal.
func Escape(text string) string {
	var out []byte
	var m store.Message
	for rest := []byte(text); len(rest) > 0; {
		char, _ := tcltext.Decode(rest)
		rest = rest[m.AddEscaped(rest, strconv.IsPrint(rune(char))):]
		out = append(out, m.Take()...)
	}
	return string(out)
}

// Quote gives the start of a text in quotes, escaped.
func Quote(text []byte, limit int) string {
	start, ellipsis := store.Cut(text, limit)
	return strconv.Quote(string(start)) + ellipsis
}
