package core

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// FormRegister is tn_form_register.
func (h *Heap) FormRegister(info mem.Addr) mem.Addr {
	var callbacks layout.FormInfo
	h.ReadSized(mem.BytesOf(&callbacks), info, "info")
	return h.Engine.Ports.Register(nameOf(callbacks.Name, "info"), callbacks)
}
