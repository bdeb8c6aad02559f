package symbol

import (
	"fmt"
	"path/filepath"
)

// Frame is one call in the source. An address has several when code was inlined.
// Its strings come from files, and a report must escape them like any host text.
type Frame struct {
	// Function is qualified, as in "ui::Node::draw", when it comes from debug
	// information. Otherwise it is the linker's symbol, or empty.
	Function string
	// File and Line are where the call stands, or empty and 0.
	File string
	Line int
	// Module is the path of the executable or shared object, or empty.
	Module string
	// Offset places the return address. In a frame with a Function and no File
	// it counts from that symbol. Otherwise it is the address that addr2line
	// takes, or [Address.Offset] if the module cannot be read.
	Offset uint64
}

// String gives the best that is known of "file.c:12 (func)", "func+0x1a (module)",
// "module+0x1234" and "0x7f001234". It leaves out directories.
func (f Frame) String() string {
	switch {
	case f.File != "" && f.Function != "":
		return fmt.Sprintf("%s:%d (%s)", filepath.Base(f.File), f.Line, f.Function)
	case f.File != "":
		return fmt.Sprintf("%s:%d", filepath.Base(f.File), f.Line)
	case f.Function != "":
		return fmt.Sprintf("%s+%#x (%s)", f.Function, f.Offset, filepath.Base(f.Module))
	case f.Module != "":
		return fmt.Sprintf("%s+%#x", filepath.Base(f.Module), f.Offset)
	}
	return fmt.Sprintf("%#x", f.Offset)
}
