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
	switch {
	case v.Dual().Text != 0:
	case isContainer(v):
		for _, container := range planText(v) {
			p.containerText(container)
		}
	default:
		p.simpleText(v)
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

func tooLong() store.Failure {
	return store.Failf(layout.ErrorRange, "the text of this list would take more than 1 GiB")
}

// leastSize is a lower bound on the text of an element, other than a container that has none yet.
func leastSize(v Val) uint64 {
	switch {
	case !v.IsDual():
		panic(store.Failf(layout.ErrorType, "a list or dict that holds %s has no string form", store.Describe(v.Kind())))
	case store.HasText(v):
		return uint64(v.Cell().Len)
	case v.Kind() == layout.KindBytes:
		return uint64(len(store.Bytes(*store.OwnBlock(v))))
	}
	return 1
}

// planText lists the containers whose text is to be made, each after those that it holds. It checks the
// limits on a lower bound, in time that follows the number of values, however often they are shared.
func planText(root Val) (order []Val) {
	type visit struct {
		v    Val
		next int
		size uint64 // with a space after each element
	}
	var total uint64
	shared := map[Val]uint64{}
	for path := []visit{{v: root}}; len(path) > 0; {
		top := &path[len(path)-1]
		words, isDict := elements(top.v)
		for top.next < len(words) && words[top.next].IsInt() {
			top.next, top.size = top.next+1, top.size+2
		}
		if top.next == len(words) {
			size := max(top.size, 2) - 1
			if total += size; total > MaxText {
				panic(tooLong())
			}
			if order, path = append(order, top.v), path[:len(path)-1]; len(path) > 0 {
				if path[len(path)-1].size += size + 1; top.v.Cell().Count > 1 {
					shared[top.v] = size
				}
			}
			continue
		}
		w := words[top.next]
		switch top.next++; {
		case isRemoved(words, top.next-1, isDict):
		case !isContainer(w) || store.HasText(w):
			top.size += leastSize(w) + 1
		case shared[w] != 0:
			top.size += shared[w] + 1
		case len(path) == MaxTextDepth:
			panic(store.Failf(layout.ErrorRange, "a list nested more than %d deep has no string form", MaxTextDepth))
		default:
			path = append(path, visit{v: w})
		}
	}
	return order
}

// simpleText gives its text to a cell that is no container.
func (p *Ports) simpleText(v Val) {
	switch v.Kind() {
	case layout.KindBytes:
		bytes := store.Bytes(*store.OwnBlock(v))
		tcltext.BytesToText(p.s.ResizeText(v, uint64(tcltext.BytesToTextSize(bytes)))[:0], bytes)
	case layout.KindCustom:
		p.customText(v)
	default:
		var buffer [tcltext.MaxDoubleSize]byte
		p.setText(v, scalarText(buffer[:0], v))
	}
}

// containerText gives its text to a list or dict whose sublists have theirs.
func (p *Ports) containerText(v Val) {
	// A callback may compact a dict, so that is done first, and nothing moves afterwards.
	if v.Kind() == layout.KindDict {
		p.s.Compact(v, *store.OwnBlock(v))
	}
	words, _ := elements(v)
	for _, w := range words {
		if w.IsCell() && w.Dual().Text == 0 {
			p.simpleText(w)
		}
	}
	if v.Dual().Text == 0 {
		p.join(v, words)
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
