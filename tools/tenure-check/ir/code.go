// Package ir is the form in which the checker sees a C function: blocks of loads, stores and
// calls. It holds nothing of the syntax tree, so a file's tree is dropped once it is lowered.
package ir

import (
	"fmt"
	"iter"
	"slices"
)

// Pos is a place in a source file. Col counts bytes from 1.
type Pos struct {
	File      string
	Line, Col int
	// MacroLine is where the use of a macro starts, if the place is within one.
	MacroLine int
}

func (p Pos) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Col)
}

// Name identifies a function or a global across files. Unit is empty for external linkage.
type Name struct{ Unit, Ident string }

// Literal is the Unit of a literal, whose Ident is its source.
const Literal = "literal"

// Unit is one translation unit.
type Unit struct {
	Functions []*Function
	// Callbacks are the functions whose address is taken, each with the contract of the pointer
	// type that it is converted to, or nil.
	Callbacks map[Name]*Contract
	// Hooks are those of them that are given to the API.
	Hooks map[Name]bool
	// Escaped has the keys of the places that are reached in ways which do not name them.
	Escaped map[string]bool
	// Tagged means that a reference has a tag, which is negative if it is counted.
	Tagged bool
	// Partial means that some of the file could not be read.
	Partial bool
}

// Function is a function definition.
type Function struct {
	Name     Name
	Pos      Pos
	Library  bool // it is defined in a header of the API
	Contract *Contract
	// Handler is the contract of the API's handler type, if the function has that signature.
	Handler *Contract
	// Params are the scalars that a caller passes: a struct counts once for each of its members.
	// The i-th arrives in register i.
	Params []Slot
	Locals []Local
	// Blocks are in source order, so that every loop has a jump to a block that is not later.
	Blocks []*Block
	// Unsupported names a construct that keeps the function from being checked.
	Unsupported string
}

// Instrs yields every instruction.
func (f *Function) Instrs() iter.Seq[*Instr] {
	return func(yield func(*Instr) bool) {
		for _, b := range f.Blocks {
			for _, in := range b.Instrs {
				if !yield(in) {
					return
				}
			}
		}
	}
}

// Local is a variable with automatic storage, or a compound literal.
type Local struct {
	Name   string
	Scalar bool
}

// Class is as much of a C type as ownership depends on.
type Class uint8

// The classes of type.
const (
	Number       Class = iota
	Value              // the API's reference type
	ValuePointer       // Value *
	ValueArray         // const Value *
	ConstPointer       // any other pointer to const
	Pointer
)

// IsPointer reports whether c is one of the pointer classes.
func (c Class) IsPointer() bool { return c >= ValuePointer }

// Slot describes one scalar of a parameter list or a result.
type Slot struct {
	Class  Class
	Param  int  // index of the C parameter
	Object bool // the reference is a pointer to the object
	Member bool // part of a struct that is passed by value
	Name   string
}

// OperandKind says what an Operand denotes.
type OperandKind uint8

// The kinds of operand. Offset is added to each.
const (
	Const      OperandKind = iota
	Register               // the content of register Index
	LocalAddr              // the address of local Index
	GlobalAddr             // the address of the global or function Name
)

// Operand is an input of an instruction.
type Operand struct {
	Kind   OperandKind
	Index  int
	Offset int64
	Name   Name
}

// Plus returns o moved by n.
func (o Operand) Plus(n int64) Operand {
	o.Offset += n
	return o
}

// Op is an instruction's operation.
type Op uint8

// The operations.
const (
	Move      Op = iota // Dst = A
	Unknown             // Dst = anything
	Load                // Dst = *A
	Store               // *A = B
	Zero                // local A is all zero
	Clobber             // Size bytes at A change in a way that is not followed
	Binary              // Dst = A Operator B
	Index               // Dst = A + B*Size, for a pointer A
	Invoke              // Call
	End                 // local A leaves its scope
	Sweep               // registers from Dst up are dead
	Doubt               // the path may be impossible
	Singleton           // Dst = A, the address of a static object that is counted as any other
	Push                // the slot at A is now part of a stack; it holds a reference, or a Record
	Pop                 // it no longer is
)

// Operator is an arithmetic or relational operator.
type Operator uint8

// The operators. The other comparisons are written with these.
const (
	Add Operator = iota
	Sub
	Mul
	Div
	Rem
	And
	Or
	Xor
	Shl
	Shr
	Payload // the pointer within the tagged value A
	Box     // the tagged value around the pointer A
	Equal
	Less
	Below    // unsigned Less
	Precedes // floating-point Less
	Matches  // floating-point Equal, which a NaN is not to itself
	Tag      // the tag of the value A, which is negative if the value is counted
	Bits     // the number within the tagged value A
)

// Instr is one instruction. Its address serves as the identity of a program point.
type Instr struct {
	Op       Op
	Operator Operator
	Class    Class // of what is loaded or stored
	// Lasting marks a store to a struct member or a global, as opposed to one through a bare
	// pointer, which is how a function gives a result.
	Lasting bool
	// Whole marks a store that is part of the assignment of a whole struct.
	Whole   bool
	ByIndex bool // the cursor of a Push or a Pop is an index
	Dst     int
	A, B    Operand
	Size    int64
	Call    *Call
	Place   *Place // where a reference is loaded from or stored, if that has a name
	Record  Record // of the struct that A points into
	Base    int64  // how far A is into that struct
	Pos     Pos
	Text    string // the source of what is loaded or stored to, or why a local ends
}

// HandlesValues reports whether the instruction loads, stores, passes or receives a reference.
func (in *Instr) HandlesValues() bool {
	if in.Call == nil {
		return in.Class == Value || in.Op == Pop
	}
	return slices.ContainsFunc(in.Call.Results, func(s Slot) bool { return s.Class == Value }) ||
		slices.ContainsFunc(in.Call.Args, func(a Arg) bool {
			return a.Class == Value || a.Class == ValuePointer || a.Class == ValueArray || len(a.Record) > 0 && in.Call.Contract.Effect(a.Param).Mode == Frees
		})
}

// Call is a function call.
type Call struct {
	Callee   Name    // zero for a call through a pointer
	Target   Operand // the pointer, in that case
	Text     string
	Contract *Contract
	Args     []Arg
	Results  []Slot // the i-th goes to register Dst+i
	Unused   bool   // the call is a statement of its own
}

// Arg is one scalar passed to a call.
type Arg struct {
	Slot
	Operand Operand
	// Extent is how many bytes the callee may reach through this pointer; 0 for the whole object.
	Extent int64
	// Stride is the size of an element, for a pointer to values.
	Stride int64
	// Length is how many elements the array has that this points to, or 0 if that is not known.
	Length int64
	Record Record // of the struct that this points to; nil if its type does not tell
	// Elements are the places in arrays that go when this is freed.
	Elements []*Place
	Function bool // it points to a function
}

// Block is a run of instructions and the way out of it: a branch on Cond when it has two
// successors, a jump when it has one, and a return of Results when it has none.
type Block struct {
	Index    int
	Instrs   []*Instr
	Next     []*Block // true, false
	Computed bool     // a computed goto: any of Next may follow
	Case     bool     // a case of a switch starts here
	Switch   bool     // Cond compares with a case
	Cond     Operand
	Results  []Arg
	Pos      Pos
	Text     string // the source of the condition
}
