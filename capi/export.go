// Command capi is libtenure: the C API over package core. Build it with -buildmode=c-shared or
// c-archive. The C files hold the entry points, hit paths and trampolines; this file holds the few
// ways into Go.
package main

// #cgo CFLAGS: -I${SRCDIR}/../include -D_GNU_SOURCE -fno-strict-aliasing -fno-plt -Wall -Wextra -Werror -Wno-unused-parameter
// #include "side.h"
import "C"

import (
	"unsafe"

	"github.com/mattn/go-pointer"

	"tenure/core"
	"tenure/core/layout"
	"tenure/core/mem"
)

func main() {}

func heapOf(token unsafe.Pointer) *core.Heap {
	heap, _ := pointer.Restore(token).(*core.Heap)
	return heap
}

//export tenureOpen
func tenureOpen(options unsafe.Pointer) *C.tn_heap {
	header := takeHeader()
	if header == 0 {
		side{}.print("tenure: tn_heap_new: the system refused memory")
		return nil
	}
	h := mem.At[C.tn_heap](header)
	heap := core.New(mem.At[layout.Shared](header), side{h}, mem.Addr(options))
	if heap == nil {
		giveHeader(header)
		return nil
	}
	h.token = pointer.Save(heap)
	return h
}

//export tenureClose
func tenureClose(token, header unsafe.Pointer) {
	heapOf(token).Close()
	pointer.Unref(token)
	giveHeader(mem.Addr(header))
}

//export tenurePerform
func tenurePerform(token, op unsafe.Pointer) { heapOf(token).Perform((*layout.Op)(op), core.Dispatch) }

//export tenureRefuse
func tenureRefuse(token unsafe.Pointer, reason, call uint32, caller uintptr) uint64 {
	return core.Refuse(heapOf(token), side{}, reason, call, caller)
}

//export tenureTrack
func tenureTrack(token unsafe.Pointer, typ, object, caller uintptr) bool {
	return heapOf(token).Track(mem.Addr(typ), mem.Addr(object), caller)
}

//export tenurePost
func tenurePost(token unsafe.Pointer, value uint64) { heapOf(token).Post(layout.Ref(value)) }
