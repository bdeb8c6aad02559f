// Package callback is C: the trampolines that run a host's callbacks, their frames, and the tasks that are due.
// This file only makes Go build it.
package callback

// #cgo CFLAGS: -I${SRCDIR}/../../include -D_GNU_SOURCE -fno-strict-aliasing -fno-plt -Wall -Wextra -Werror -Wno-unused-parameter
import "C"
