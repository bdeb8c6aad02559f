package engine

import (
	"cmp"

	"tenure/core/layout"
)

// resultKind is how a call hands back an exception.
type resultKind uint8

const (
	plainResult resultKind = iota // it cannot
	ownedResult
	borrowedResult
)

// callInfo is what the header says about a call.
type callInfo struct {
	name   string
	result resultKind
	failed uint64 // a plain result after a failure
}

func resultOf(code uint32) resultKind {
	if code == layout.StepReturn {
		return ownedResult
	}
	return calls[code].result
}

// ReturnsOwned tells whether an operation's result is an owned reference.
func ReturnsOwned(code uint32) bool { return resultOf(code) == ownedResult }

// callName is the name of a call. The host side's own steps have none, and report only on callbacks.
func callName(code uint32) string { return cmp.Or(calls[code].name, "a callback") }

// mayStep tells whether an automatic step may follow a call that has allocated. None may before a handler has run or
// a panic has unwound, nor before the caller of tn_custom_modify has made its change.
func mayStep(code uint32) bool {
	return code >= layout.FirstOp && code != layout.OpCall && code != layout.OpPanic && code != layout.OpCustomModify
}
