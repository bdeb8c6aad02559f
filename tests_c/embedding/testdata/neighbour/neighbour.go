// Command neighbour is a second Go library, with a runtime of its own in its default settings.
package main

// static void call(void (*callback)(void)) { callback(); }
import "C"

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

func main() {}

// neighbourWork needs both of its runtime's signals: it collects beside a loop that only SIGURG can
// preempt, and recovers from a nil pointer. It calls back in between, and returns 1 if all went well.
//
//export neighbourWork
func neighbourWork(callback unsafe.Pointer) (recovered C.int) {
	var started, done atomic.Bool
	go func() {
		for started.Store(true); !done.Load(); {
		}
	}()
	for !started.Load() {
		runtime.Gosched()
	}
	runtime.GC()
	done.Store(true)
	C.call((*[0]byte)(callback))
	defer func() {
		if recover() != nil {
			recovered = 1
		}
	}()
	return *missing
}

var missing *C.int
