package jsonio

import (
	"bytes"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"tenure/core/dual"
	"tenure/core/layout"
	"tenure/core/report"
	"tenure/core/store"
)

const (
	// maxOutput stops a value that is small, but shares one part over and over.
	maxOutput = 1 << 30
	// flushAt keeps the text in the heap, under its limit, and not in Go's memory.
	flushAt = 32 << 10
)

type writer struct {
	s      *store.Store
	ports  *dual.Ports
	text   layout.Val
	buffer []byte
	path   map[layout.Val]bool // the open containers that have another holder, as one in each cycle does
}

// Write gives the compact JSON of a held value, as a held string.
func Write(s *store.Store, ports *dual.Ports, v layout.Val) layout.Val {
	w := writer{s: s, ports: ports, text: s.Hold(s.NewText(0))}
	w.value(v, 1)
	w.flush()
	return w.text
}

func (w *writer) flush() {
	length := len(store.Text(w.text))
	if length+len(w.buffer) > maxOutput {
		panic(store.Failf(layout.ErrorRange, "JSON: the text would take more than 1 GiB"))
	}
	copy(w.s.ResizeText(w.text, uint64(length+len(w.buffer)))[length:], w.buffer)
	w.buffer = w.buffer[:0]
}

func (w *writer) put(text string) { w.buffer = append(w.buffer, text...) }

// value recurses no deeper than MaxDepth, on Go's own stack.
func (w *writer) value(v layout.Val, depth int) {
	switch v.Kind() {
	case layout.KindUndefined, layout.KindNull:
		w.put("null")
	case layout.KindBoolean:
		w.buffer = strconv.AppendBool(w.buffer, v == layout.True)
	case layout.KindInt:
		w.buffer = strconv.AppendInt(w.buffer, store.IntOf(v), 10)
	case layout.KindNumber:
		w.number(store.NumberOf(v))
	case layout.KindString, layout.KindBytes:
		w.string(w.ports.Text(v))
	case layout.KindCustom:
		w.string(w.ports.Text(w.s.Hold(store.Retain(v))))
	case layout.KindObject, layout.KindError, layout.KindDict, layout.KindArray, layout.KindList:
		w.container(v, depth)
	default:
		panic(store.Failf(layout.ErrorType, "JSON: %s cannot be written", store.Describe(v.Kind())))
	}
	if len(w.buffer) > flushAt {
		w.flush()
	}
}

// number keeps a point in a whole double, so that it is read back as a double.
func (w *writer) number(f float64) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		panic(store.Failf(layout.ErrorRange, "JSON: %v cannot be written", f))
	}
	start := len(w.buffer)
	if w.buffer = jsontext.AppendFloat(w.buffer, f, 64); !bytes.ContainsAny(w.buffer[start:], ".e") {
		w.put(".0")
	}
}

// string quotes a long text piece by piece.
func (w *writer) string(text []byte) {
	if !utf8.Valid(text) {
		panic(store.Failf(layout.ErrorType, "JSON: the string %s is not valid UTF-8", report.Quote(text, 40)))
	}
	for first := true; first || len(text) > 0; first = false {
		piece, _ := report.Cut(text, flushAt)
		start := len(w.buffer)
		w.buffer, _ = jsontext.AppendQuote(w.buffer, piece) // it fails only on invalid UTF-8
		if !first {
			w.buffer = append(w.buffer[:start], w.buffer[start+1:]...)
		}
		if text = text[len(piece):]; len(text) > 0 {
			w.buffer = w.buffer[:len(w.buffer)-1]
			w.flush()
		}
	}
}

// container holds its cell and reads it anew for each item, since a form's callback may change it.
func (w *writer) container(v layout.Val, depth int) {
	if w.path[v] {
		panic(store.Failf(layout.ErrorType, "JSON: a cycle cannot be written: %s contains itself", store.Describe(v.Kind())))
	}
	if depth > MaxDepth {
		panic(store.Failf(layout.ErrorRange, "JSON: nesting is deeper than %d levels", MaxDepth))
	}
	if v.Cell().Count > 1 {
		if w.path == nil {
			w.path = map[layout.Val]bool{}
		}
		w.path[v] = true
		defer delete(w.path, v)
	}
	mark := w.s.Held()
	if w.ports.HasForms() {
		w.s.Hold(store.Retain(v))
	}
	if v.Kind() == layout.KindArray || v.Kind() == layout.KindList {
		w.items(v, depth)
	} else {
		w.members(v, depth)
	}
	w.s.ReleaseHeld(mark)
}

func (w *writer) items(v layout.Val, depth int) {
	w.put("[")
	for i := 0; i < len(store.Spans(v)[1]); i++ {
		if i > 0 {
			w.put(",")
		}
		w.value(store.Spans(v)[1][i], depth+1)
	}
	w.put("]")
}

func entries(v layout.Val) []layout.Property {
	if v.Kind() == layout.KindDict {
		return store.Entries(*store.OwnBlock(v))
	}
	return store.Properties(v)
}

func (w *writer) members(v layout.Val, depth int) {
	w.put("{")
	for i, comma := 0, ""; i < len(entries(v)); i++ {
		if e := entries(v)[i]; e.Key != layout.Undefined && e.Value != layout.Undefined {
			w.put(comma)
			w.string(store.Text(e.Key))
			w.put(":")
			w.value(e.Value, depth+1)
			comma = ","
		}
	}
	w.put("}")
}
