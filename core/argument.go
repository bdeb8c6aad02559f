package core

import (
	"tenure/core/mem"
	"tenure/core/store"
)

// How the generated dispatch turns the words of an operation into arguments, and back.

// sliceArg views an array argument. No heap could hold one that is longer than a vector.
func sliceArg[T any](addr, length uint64, name string) []T {
	if length == 0 {
		return nil
	}
	pointerArg(mem.Addr(addr), name)
	store.Must(length <= store.MaxLength)
	return mem.Slice[T](mem.Addr(addr), int(length))
}

// textArg views a C string argument.
func textArg(addr uint64, name string) []byte {
	return mem.CString(pointerArg(mem.Addr(addr), name))
}

// outArg views an argument that points to one value.
func outArg[T any](addr uint64, name string) *T { return mem.At[T](pointerArg(mem.Addr(addr), name)) }

func pointerArg(addr mem.Addr, name string) mem.Addr {
	if addr == 0 {
		panic(store.NullArgument(name))
	}
	return addr
}

func boolWord(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
