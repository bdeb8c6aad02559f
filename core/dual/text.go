package dual

import (
	"strconv"

	"tenure/core/layout"
	"tenure/core/store"
	"tenure/core/tcltext"
)

// Limits on making the text of a list or dict. The text of each sublist is kept too, so MaxText is for
// all of them together. Both are checked before any is made.
const (
	MaxTextDepth = 10000
	MaxText      = 1 << 30
)

// scalarText appends the text of a boolean or a number.
func scalarText(dst []byte, v Val) []byte {
	switch {
	case v.Kind() == layout.KindInt:
		return strconv.AppendInt(dst, store.IntOf(v), 10)
	case v.Kind() == layout.KindNumber:
		return tcltext.AppendDouble(dst, store.NumberOf(v))
	case v == layout.True:
		return append(dst, '1')
	}
	return append(dst, '0')
}

// Text gives the string form of a dual-ported value, and keeps it if the value is a cell.
func (p *Ports) Text(v Val) []byte {
	if !v.IsCell() {
		return scalarText(nil, v)
	}
	if v.Dual().Text == 0 {
		if isContainer(v) {
			(&estimate{}).size(v, 1)
		}
		p.makeText(v)
	}
	return store.Text(v)
}

// WithText gives an owned value that equals v and has its string form.
func (p *Ports) WithText(v Val) Val {
	text := p.textFor(v, "a value with a string form")
	if v.IsCell() {
		return store.Retain(v)
	}
	str := p.s.NewString(text)
	p.setView(str, v)
	return str
}

func isContainer(v Val) bool { return v.Kind() == layout.KindList || v.Kind() == layout.KindDict }

// elements views the words of a list or a dict. In a dict, a removed entry is two Undefined.
func elements(v Val) (words []Val, isDict bool) {
	spans := store.Spans(v)
	if v.Kind() == layout.KindDict {
		return spans[0], true
	}
	return spans[1], false
}

func isRemoved(words []Val, i int, isDict bool) bool {
	return isDict && words[i&^1] == layout.Undefined
}

// estimate finds a lower bound on the text that is to be made, in time that follows the number of
// values, however often they are shared.
type estimate struct {
	shared map[Val]uint64
	total  uint64
}

func tooLong() store.Failure {
	return store.Failf(layout.ErrorRange, "the text of this list would take more than 1 GiB")
}

func (e *estimate) size(v Val, depth int) (size uint64) {
	switch {
	case !v.IsDual():
		panic(store.Failf(layout.ErrorType, "a list or dict that holds %s has no string form", store.Describe(v.Kind())))
	case store.HasText(v):
		return uint64(v.Cell().Len)
	case v.Kind() == layout.KindBytes:
		return uint64(len(store.Bytes(*store.OwnBlock(v))))
	case !isContainer(v):
		return 0
	case depth > MaxTextDepth:
		panic(store.Failf(layout.ErrorRange, "a list nested more than %d deep has no string form", MaxTextDepth))
	}
	if size, found := e.shared[v]; found {
		return size
	}
	words, isDict := elements(v)
	for i, w := range words {
		if w.IsInt() {
			size += 2
		} else if !isRemoved(words, i, isDict) {
			size += 1 + max(e.size(w, depth+1), 1)
		}
	}
	size -= min(size, 1)
	if e.total += size; e.total > MaxText {
		panic(tooLong())
	}
	if depth > 1 && v.Cell().Count > 1 {
		if e.shared == nil {
			e.shared = map[Val]uint64{}
		}
		e.shared[v] = size
	}
	return size
}

// makeText gives a cell its text. It recurses no deeper than MaxTextDepth, on Go's own stack.
func (p *Ports) makeText(v Val) {
	switch v.Kind() {
	case layout.KindBytes:
		bytes := store.Bytes(*store.OwnBlock(v))
		tcltext.BytesToText(p.s.ResizeText(v, uint64(tcltext.BytesToTextSize(bytes)))[:0], bytes)
	case layout.KindCustom:
		p.customText(v)
	case layout.KindList, layout.KindDict:
		// A callback may compact a dict, so that is done first, and nothing moves afterwards.
		if v.Kind() == layout.KindDict {
			p.s.Compact(v, *store.OwnBlock(v))
		}
		words, _ := elements(v)
		for _, w := range words {
			if w.IsCell() && w.Dual().Text == 0 {
				p.makeText(w)
			}
		}
		if v.Dual().Text == 0 {
			p.join(v, words)
		}
	default:
		var buffer [tcltext.MaxDoubleSize]byte
		p.setText(v, scalarText(buffer[:0], v))
	}
}

func (p *Ports) setText(v Val, text []byte) { copy(p.s.ResizeText(v, uint64(len(text))), text) }

// join writes the text of a list from elements that have theirs.
func (p *Ports) join(v Val, words []Val) {
	var buffer [tcltext.MaxDoubleSize]byte
	var quotings []tcltext.Quoting
	size := max(len(words)-1, 0)
	for i, w := range words {
		switch {
		case w.IsInt():
			size += tcltext.IntSize(w.Int())
		case w.IsCell():
			n, quoting := tcltext.ScanElement(store.Text(w), i == 0)
			size, quotings = size+n, append(quotings, quoting)
		default:
			size += len(scalarText(buffer[:0], w))
		}
		if size > MaxText {
			panic(tooLong())
		}
	}
	out := p.s.ResizeText(v, uint64(size))
	for i, w := range words {
		if i > 0 {
			out[0], out = ' ', out[1:]
		}
		switch {
		case w.IsInt():
			out = out[tcltext.PutInt(out, w.Int()):]
		case w.IsCell():
			out, quotings = out[tcltext.PutElement(out, store.Text(w), quotings[0]):], quotings[1:]
		default:
			out = out[copy(out, scalarText(buffer[:0], w)):]
		}
	}
}
