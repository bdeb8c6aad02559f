package core

import (
	"tenure/core/layout"
)

// Dispatch is the engine.Runner of the call or the step that an operation names.
func (h *Heap) Dispatch(op *layout.Op) Outcome {
	if op.Code < layout.FirstOp {
		return h.Engine.Step(op)
	}
	return h.dispatchCall(op)
}
