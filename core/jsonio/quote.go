package jsonio

import (
	"encoding/binary"
	"strings"
	"unicode/utf8"

	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/report"
	"tenure/core/store"
)

// shortString is the longest that is written straight into the slack.
const shortString = 256

// plainString writes a string that is short, ASCII and needs no escapes. For any other, it gives false.
func (w *writer) plainString(v layout.Val) bool {
	text := store.Text(v)
	if len(text) > shortString {
		return false
	}
	out := (*[shortString + 2]byte)(w.buffer[w.used:])
	var marks uint64
	if last := len(text) - 8; last < 0 {
		// A text starts at least a word before the end of its cell or its block.
		first := *mem.At[uint64](v.Str().Text)
		marks = unusual(first) & (1<<(8*len(text)&63) - 1)
		binary.LittleEndian.PutUint64(out[1:], first)
	} else {
		for at := 0; at < last; at += 8 {
			marks |= unusual(word(text, at))
			binary.LittleEndian.PutUint64(out[1+at:], word(text, at))
		}
		marks |= unusual(word(text, last))
		binary.LittleEndian.PutUint64(out[1+last:], word(text, last))
	}
	if marks != 0 {
		return false
	}
	out[0], out[1+len(text)] = '"', '"'
	w.used += len(text) + 2
	return true
}

// string writes any text, and leaves nearly all of the slack free.
func (w *writer) string(text []byte) bool {
	if !utf8.Valid(text) {
		return w.s.Failf(layout.ErrorType, "JSON: the string %s is not valid UTF-8", report.Quote(text, 40))
	}
	for w.put('"'); w.makeRoom(); {
		if len(text) == 0 {
			w.put('"')
			return true
		}
		piece := text[:min(len(text), flushAt+1-w.used)]
		end, _ := skipPlain(piece, 0)
		if w.used += copy(w.buffer[w.used:], piece[:end]); end < len(piece) {
			w.escape(text[end])
			end++
		}
		text = text[end:]
	}
	return false
}

func (w *writer) escape(c byte) {
	const named, names, hex = "\"\\\n\t\r\b\f", `"\ntrbf`, "0123456789abcdef"
	w.put('\\')
	if i := strings.IndexByte(named, c); i >= 0 {
		w.put(names[i])
		return
	}
	w.putText("u00")
	w.put(hex[c>>4])
	w.put(hex[c&15])
}
