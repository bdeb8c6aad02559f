package engine

import (
	"fmt"
	"runtime/debug"

	"tenure/core/layout"
	"tenure/core/store"
)

// Catch runs a function, and gives what it panicked with: nil, a store.NoMemory or a store.Misuse.
func Catch(f func()) (fault any) {
	defer func() { fault = withStack(recover()) }()
	f()
	return nil
}

// withStack makes a panic that the core did not mean into a report, with what is needed to mend it.
func withStack(fault any) any {
	switch fault.(type) {
	case nil, store.NoMemory, store.Misuse:
		return fault
	}
	return store.Misuse{Kind: layout.ReportInternal, Cause: fmt.Sprintf("internal error: %v; %s", fault, debug.Stack())}
}

// fail gives the running operation the result that stands for a fault.
func (e *Engine) fail(fault any) {
	exception := layout.Fault(layout.ErrorMemory, 0)
	if misuse, is := fault.(store.Misuse); is {
		e.complain(misuse)
		exception = layout.Fault(layout.ErrorMisuse, misuse.Kind)
	}
	e.Store.Replace(&e.Store.Thrown, exception)
	e.throw()
}

// throw gives the running operation the result that stands for Shared.Thrown.
func (e *Engine) throw() {
	op, thrown := e.Store.Op, e.Store.Thrown
	switch result := e.Calls.TakeThrown(ReturnsOwned(op.Code)); resultOf(op.Code) {
	case ownedResult:
		op.Result = uint64(result)
	case borrowedResult:
		op.Result = uint64(thrown) // the one such call fails only with an immediate
	default:
		op.Result = calls[op.Code].failed
	}
}
