// Package refused holds what is outside the subset. Each exported function must be refused at the next line that has
// a comment, with the words of that comment.
package refused

import (
	"strings"
	"unsafe"

	"example/mem"
)

type (
	cell    struct{ n, m int }
	row     struct{ items [2]int }
	holder  struct{ p *int }
	text    struct{ bytes []byte }
	twins   struct{ left, right cell }
	padded  struct{ n, _ int }
	endless []endless
)

//translate:view
type view struct {
	*cell
	own int
}

//translate:view
type twinsView struct {
	*twins
	which view
}

var (
	counter int
	filled  = [2]int{1, 2}
	sliced  = [2]int{1, 2}
)

func init() { filled[0] = copy(sliced[:], []int{3}) }

func two() (int, int)   { return 1, 2 }
func add(a, b int) int  { return a + b }
func many(...int)       {}
func same[T any](x T) T { return x }
func (c *cell) method() {}

func New() *int                   { return new(int) }       // use of new
func Make() []int                 { return make([]int, 1) } // use of make
func Append(s []int) []int        { return append(s, 1) }   // use of append
func Capacity(s []int) int        { return cap(s) }         // use of cap
func ThreeIndexes(s []int)        { _ = s[0:1:1] }          // no capacity
func LiteralAddress() *cell       { return &cell{} }        // allocates
func SliceLiteral() []int         { return []int{1} }       // a literal of type []int
func Concatenate(s string)        { s += "x" }              // + on values of type string
func ToString(b []byte) string    { return string(b) }      // allocates
func FromRune(r rune) string      { return string(r) }      // allocates
func OrderStrings(s string)       { _ = s < "x" }           // < on values of type string
func CompareStructs(c cell)       { _ = c == cell{} }       // == on values of type
func Map(m map[int]int)           {}                        // the type map[int]int
func Channel(c chan int)          {}                        // the type chan int
func Complex(c complex128)        {}                        // the type complex128
func Closure()                    { _ = func() {} }         // a closure
func FunctionValue()              { _ = add }               // can only be called
func MethodValue(c *cell)         { _ = c.method }          // can only be called
func MethodExpression(c *cell)    { (*cell).method(c) }     // a call through a value
func CallAClosure()               { func() {}() }           // a call through a value
func Interface() any              { return 1 }              // the type any
func Error() error                { return nil }            // the type error
func Box(c cell)                  { _ = any(c) }            // the type any
func Defer()                      { defer two() }           // defer
func Go()                         { go two() }              // concurrency
func Select()                     { select {} }             // concurrency
func Panic()                      { panic("no") }           // use of panic
func Recover()                    { recover() }             // use of recover
func Print()                      { println() }             // use of println
func FloatMinimum(f float64)      { _ = min(f, 1) }         // use of min
func Recurse()                    { Recurse() }             // recurses
func Library(s string)            { strings.ToLower(s) }    // strings.ToLower is outside
func Foreign(*strings.Builder)    {}                        // the type strings.Builder
func Unsafe(p *int)               { _ = unsafe.Pointer(p) } // the type unsafe.Pointer
func Variadic()                   { many(1) }               // variadic
func Generic()                    { same(1) }               // generic
func Spread()                     { add(two()) }            // several results
func SpreadToBuiltin()            { _ = min(two()) }        // several results
func Unnamed(*struct{ n int })    {}                        // the type struct{n int}
func Endless(endless)             {}                        // the type example/refused.endless
func LocalType()                  { type t int }            // a local type
func BlankField() padded          { return padded{1, 2} }   // blank fields
func ReadVariable() int           { return counter }        // counter is Go's own
func WriteVariable()              { counter++ }             // counter is Go's own
func FilledTable() int            { return filled[0] }      // could change
func SlicedTable() int            { return sliced[0] }      // could change
func PassArray([2]int)            {}                        // cannot be copied
func AssignArray(a, b *row)       { a.items = b.items }     // cannot be copied
func ArrayInLiteral(r *row)       { *r = row{r.items} }     // cannot be copied
func SliceToArray(s []int)        { _ = (*[2]int)(s) }      // converting []int
func OwnField(v *view) int        { return v.own }          // own is Go's own
func AmbiguousView(v twinsView)   { v.which.n = 1 }         // which is Go's own
func Repoint(v *view, c *cell)    { v.cell = c }            // a view cannot be changed
func Overwrite(v, w *view)        { *v = *w }               // a view cannot be changed
func InsideView(v *view)          { _ = &v.cell }           // has no address
func MakeView(c *cell) view       { return view{cell: c} }  // a literal of type
func AddressOfView(v *view)       { mem.Of(v) }             // laid out otherwise
func MappedSlice(a mem.Addr)      { mem.At[text](a) }       // laid out otherwise
func ReturnLocal(n int) *int      { return &n }             // outlives n
func StoreLocal(h *holder, n int) { h.p = &n }              // outlives n
func WrapLocal(n int) holder      { return holder{p: &n} }  // outlives n

func ReturnBuffer() []byte {
	var buffer [8]byte
	s := buffer[:]
	return s[1:] // outlives buffer
}

func NameLocal(n int) (p *int) {
	p = &n
	return // outlives n
}

func LeaveBlock() int {
	var p *int
	for i := range 2 {
		p = &i // outlives i
	}
	return *p
}

func DefineArray(r *row) int {
	items := r.items // cannot be copied
	return items[0]
}

func Label() {
again: // a label
	goto again
}

func Goto() {
	goto end // labels
end:
}

func Fallthrough(n int) {
	switch n {
	case 1:
		fallthrough // fallthrough
	default:
	}
}

func BreakFromSwitch(n int) {
	for {
		switch {
		case n > 0:
			break // out of a switch
		}
	}
}

func TypeSwitch(n int) {
	switch any(n).(type) { // an interface
	}
}

func RangeOverString(s string) {
	for range s { // can be ranged over
	}
}

func RangeOverCopy(r *row) {
	for _, n := range r.items { // can be ranged over
		r.items[1] = n
	}
}

func RangeIntoOld(n int) {
	for n = range 3 { // must declare
	}
}

func Mutual() { back() }
func back()   { Mutual() } // recurses

func Reserved() { double() }
func double()   {} // the C name double is taken

func Misspelt() { marked() }

//translate:outlined
func marked() {} // translate:outlined does not mark

func Empty(*nothing) {}

type nothing struct{} // an empty struct

func DeepField(*deep) {}

type deep struct {
	f func() // the type func()
}

func BadView(*flat) {}

//translate:view
type flat struct{ n int } // a view is a struct whose
