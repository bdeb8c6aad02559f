// Package api reads tenure.h into plain Go values, so that the header stays the single source of
// the export list, the loader, the reference and the glue.
package api

import "strings"

// Header is everything that the header declares. Every slice is in header order.
type Header struct {
	Doc       string // the comment that opens the file
	Sections  []Section
	Functions []*Function
	Structs   []*Struct
	Typedefs  []*Typedef // every typedef, those of structs too
	Constants []*Constant
}

// Section is what stands under one "== Title ==" comment.
type Section struct {
	Title   string
	Doc     string
	Entries []Entry
}

// Entry is one commented declaration, or one run of macro definitions, as a reader sees it.
type Entry struct {
	Names []string // what it declares: one name, or those of an enum or of the macros
	Doc   string
	Text  string // its source, without the body of an inline function
}

// Ownership is the mark on a function's result.
type Ownership string

// The marks that a result can carry.
const (
	Unmarked Ownership = ""
	Owned    Ownership = "TN_OWNED"
	Borrowed Ownership = "TN_BORROWED"
)

// Function is one call of the API.
type Function struct {
	Name      string
	Doc       string
	Section   string
	Result    string // as spelled, without marks: "const char *"
	Ownership Ownership
	NoReturn  bool
	Inline    bool // defined in the header, and so not exported
	Params    []Param
}

// Param is one parameter of a function or callback.
type Param struct {
	Name  string // empty if the header gives none
	Type  string // as spelled, without marks
	Takes bool
}

// Struct is a complete struct type, with its layout on 64-bit Linux.
type Struct struct {
	Name        string // its typedef name
	Size, Align int64
	Fields      []Field
}

// Field is one member of a struct.
type Field struct {
	Name         string
	Type         string // as spelled; a callback reads "void (*)(void *)"
	Offset, Size int64
	Callback     *Signature // nil unless the member is spelled as a pointer to a function
}

// Typedef is one type name.
type Typedef struct {
	Name     string
	Doc      string
	Section  string
	Type     string     // "struct tn_heap", "struct" if it has no tag, or a callback's type
	Callback *Signature // nil unless it names a pointer to a function
}

// Signature is the type of a callback.
type Signature struct {
	Result string
	Params []Param
}

// Constant is one enumerator.
type Constant struct {
	Name    string
	Section string
	Value   int64
}

// Exported returns the functions that the library defines.
func (h *Header) Exported() []*Function {
	var exported []*Function
	for _, f := range h.Functions {
		if !f.Inline {
			exported = append(exported, f)
		}
	}
	return exported
}

// Constant returns the value of the enumerator with this name.
func (h *Header) Constant(name string) (value int64, found bool) {
	for _, c := range h.Constants {
		if c.Name == name {
			return c.Value, true
		}
	}
	return 0, false
}

// SizeFirst tells whether the struct starts with its own size, and so may grow at the end.
func (s *Struct) SizeFirst() bool {
	return len(s.Fields) > 0 && s.Fields[0].Name == "size" && s.Fields[0].Type == "size_t"
}

// Declare spells `name` with a type that is not a function pointer: "const char *name".
func Declare(cType, name string) string {
	if name == "" || strings.HasSuffix(cType, "*") {
		return cType + name
	}
	return cType + " " + name
}
