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
	open   []container
	path   map[layout.Val]bool // the open containers that have another holder, as one in each cycle does
}

// container is one that is being written. It is read anew for each item, since a form's callback may
// change it.
type container struct {
	v      layout.Val
	next   int
	comma  string
	shared bool
	held   int
}

// Write gives the compact JSON of a held value, as a held string.
func Write(s *store.Store, ports *dual.Ports, v layout.Val) (_ layout.Val, ok bool) {
	defer throwFailure(s)
	w := writer{s: s, ports: ports, text: s.Hold(store.Must(s.NewText(0))), path: map[layout.Val]bool{}}
	for w.value(v); len(w.open) > 0; {
		if item, found := w.nextItem(&w.open[len(w.open)-1]); found {
			w.value(item)
		} else {
			w.end()
		}
	}
	w.flush()
	return w.text, true
}

func (w *writer) flush() {
	length := len(store.Text(w.text))
	if length+len(w.buffer) > maxOutput {
		panic(failf(layout.ErrorRange, "JSON: the text would take more than 1 GiB"))
	}
	store.Must(w.s.ResizeText(w.text, uint64(length+len(w.buffer))))
	copy(store.Text(w.text)[length:], w.buffer)
	w.buffer = w.buffer[:0]
}

func (w *writer) put(text string) { w.buffer = append(w.buffer, text...) }

// value writes a scalar, or the start of a container.
func (w *writer) value(v layout.Val) {
	switch v.Kind() {
	case layout.KindUndefined, layout.KindNull:
		w.put("null")
	case layout.KindBoolean:
		w.buffer = strconv.AppendBool(w.buffer, v == layout.True)
	case layout.KindInt:
		w.buffer = strconv.AppendInt(w.buffer, store.IntOf(v), 10)
	case layout.KindNumber:
		w.number(store.NumberOf(v))
	case layout.KindString:
		w.string(store.Text(v))
	case layout.KindBytes, layout.KindCustom:
		store.Must(w.ports.NeedText(w.s.Pin(v), ""))
		w.string(store.Text(v))
	case layout.KindObject, layout.KindError, layout.KindDict, layout.KindArray, layout.KindList:
		w.begin(v)
	default:
		panic(failf(layout.ErrorType, "JSON: %s cannot be written", store.Describe(v.Kind())))
	}
	if len(w.buffer) > flushAt {
		w.flush()
	}
}

// number keeps a point in a whole double, so that it is read back as a double.
func (w *writer) number(f float64) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		panic(failf(layout.ErrorRange, "JSON: %v cannot be written", f))
	}
	start := len(w.buffer)
	if w.buffer = jsontext.AppendFloat(w.buffer, f, 64); !bytes.ContainsAny(w.buffer[start:], ".e") {
		w.put(".0")
	}
}

// string quotes a long text piece by piece.
func (w *writer) string(text []byte) {
	if !utf8.Valid(text) {
		panic(failf(layout.ErrorType, "JSON: the string %s is not valid UTF-8", report.Quote(text, 40)))
	}
	for first := true; first || len(text) > 0; first = false {
		piece, _ := store.Cut(text, flushAt)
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

func isSequence(v layout.Val) bool {
	return v.Kind() == layout.KindArray || v.Kind() == layout.KindList
}

func brackets(v layout.Val) string {
	if isSequence(v) {
		return "[]"
	}
	return "{}"
}

func (w *writer) begin(v layout.Val) {
	if w.path[v] {
		panic(failf(layout.ErrorType, "JSON: a cycle cannot be written: %s contains itself", store.Describe(v.Kind())))
	}
	if len(w.open) == MaxDepth {
		panic(failf(layout.ErrorRange, "JSON: nesting is deeper than %d levels", MaxDepth))
	}
	c := container{v: v, shared: v.Cell().Count > 1, held: w.s.Held()}
	if w.open = append(w.open, c); c.shared {
		w.path[v] = true
	}
	if w.ports.HasForms() {
		w.s.Hold(store.Retain(v))
	}
	w.put(brackets(v)[:1])
}

func (w *writer) end() {
	c := w.open[len(w.open)-1]
	if w.open = w.open[:len(w.open)-1]; c.shared {
		delete(w.path, c.v)
	}
	w.put(brackets(c.v)[1:])
	w.s.ReleaseHeld(c.held)
}

func entries(v layout.Val) []layout.Property {
	if v.Kind() == layout.KindDict {
		return store.Entries(*store.OwnBlock(v))
	}
	return store.Properties(v)
}

// nextItem writes what comes before a container's next value, and returns that value.
func (w *writer) nextItem(c *container) (item layout.Val, found bool) {
	var key layout.Val
	if isSequence(c.v) {
		items := store.Spans(c.v)[1]
		if found = c.next < len(items); found {
			item, c.next = items[c.next], c.next+1
		}
	} else {
		for members := entries(c.v); !found && c.next < len(members); c.next++ {
			key, item = members[c.next].Key, members[c.next].Value
			found = key != layout.Undefined && item != layout.Undefined
		}
	}
	if !found {
		return item, false
	}
	if w.put(c.comma); key != layout.Undefined {
		w.string(store.Text(key))
		w.put(":")
	}
	c.comma = ","
	return item, true
}
