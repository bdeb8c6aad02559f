package core

import "tenure/core/jsonio"

// JsonParse is tn_json_parse.
func (h *Heap) JsonParse(text []byte) Ref { return h.s.Share(jsonio.Parse(&h.s, text)) }

// JsonStringify is tn_json_stringify.
func (h *Heap) JsonStringify(value Ref) Ref {
	return h.s.Share(jsonio.Write(&h.s, &h.ports, h.hold(value)))
}
