package core

import (
	"tenure/core/jsonio"
	"tenure/core/layout"
)

// JsonParse is tn_json_parse.
func (h *Heap) JsonParse(text []byte) (Ref, Outcome) { return h.share(jsonio.Parse(h.s, text)) }

// JsonStringify is tn_json_stringify.
func (h *Heap) JsonStringify(value Ref) (Ref, Outcome) {
	v, ok := h.s.Pinned(value)
	if !ok {
		return 0, layout.Missed
	}
	return h.share(jsonio.Write(h.s, &h.Engine.Ports, v))
}
