package dual

import (
	"tenure/core/layout"
	"tenure/core/store"
	"tenure/core/tcltext"
)

// Making the text of a list or a dict, which only the general path does.

// Limits on making the text of a list or dict. The text of each sublist is kept too, so MaxText is for
// all of them together. Both are checked before any is made.
const (
	MaxTextDepth = 10000
	MaxText      = 1 << 30
)

func (p *Ports) format(v Val) bool {
	order, ok := p.planText(v)
	for _, container := range order {
		ok = ok && p.containerText(container)
	}
	return ok
}

func isContainer(v Val) bool { return v.Is(layout.KindList) || v.Is(layout.KindDict) }

// elements views the words of a list or a dict. In a dict, a removed entry is two Undefined.
func elements(v Val) (words []Val, isDict bool) {
	spans := store.Spans(v)
	if v.Kind() == layout.KindDict {
		return spans[0], true
	}
	return spans[1], false
}

func (p *Ports) failAsTooLong() bool {
	return p.s.Fail(layout.ErrorRange, "the text of this list would take more than 1 GiB")
}

// leastSize is a lower bound on the text of a dual-ported element, other than a container that has none yet.
func leastSize(v Val) uint64 {
	switch {
	case store.HasText(v):
		return uint64(v.Cell().Len)
	case v.Kind() == layout.KindBytes:
		return uint64(len(store.Bytes(*store.OwnBlock(v))))
	}
	return 1
}

// planText lists the containers whose text is to be made, each after those that it holds. It checks the
// limits on a lower bound, in time that follows the number of values, however often they are shared.
func (p *Ports) planText(root Val) (order []Val, ok bool) {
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
				return nil, p.failAsTooLong()
			}
			if order, path = append(order, top.v), path[:len(path)-1]; len(path) > 0 {
				if path[len(path)-1].size += size + 1; top.v.Cell().Count > 1 {
					shared[top.v] = size
				}
			}
			continue
		}
		w, isRemoved := words[top.next], isDict && words[top.next&^1] == layout.Undefined
		switch top.next++; {
		case isRemoved:
		case !w.IsDual():
			return nil, p.s.Failf(layout.ErrorType, "a list or dict that holds %s has no string form", store.Describe(w.Kind()))
		case !isContainer(w) || store.HasText(w):
			top.size += leastSize(w) + 1
		case shared[w] != 0:
			top.size += shared[w] + 1
		case len(path) == MaxTextDepth:
			return nil, p.s.Failf(layout.ErrorRange, "a list nested more than %d deep has no string form", MaxTextDepth)
		default:
			path = append(path, visit{v: w})
		}
	}
	return order, true
}

// containerText gives its text to a list or dict whose sublists have theirs.
func (p *Ports) containerText(v Val) bool {
	// A callback may compact a dict, so that is done first, and nothing moves afterwards.
	if v.Kind() == layout.KindDict && !p.s.Compact(v, store.OwnBlock(v)) {
		return false
	}
	words, _ := elements(v)
	for _, w := range words {
		if !p.NeedText(w, "") {
			return false
		}
	}
	return v.Dual().Text != 0 || p.join(v, words)
}

// join writes the text of a list from elements that have theirs.
func (p *Ports) join(v Val, words []Val) bool {
	var room Digits
	var quotings []tcltext.Quoting
	immediate := func(w Val) []byte {
		text, _ := p.makeText(w, "", &room)
		return text
	}
	size := max(len(words)-1, 0)
	for i, w := range words {
		switch {
		case w.IsInt():
			size += tcltext.IntSize(w.Int())
		case w.IsCell():
			n, quoting := tcltext.ScanElement(store.Text(w), i == 0)
			size, quotings = size+n, append(quotings, quoting)
		default:
			size += len(immediate(w))
		}
		if size > MaxText {
			return p.failAsTooLong()
		}
	}
	if !p.s.ResizeText(v, uint64(size)) {
		return false
	}
	out := store.Text(v)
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
			out = out[copy(out, immediate(w)):]
		}
	}
	return true
}
