// What marks and profiles say about a function.

package ir

// Mode is what a function does with one parameter, or promises of its result.
type Mode uint8

// The modes.
const (
	Unsaid   Mode = iota
	Borrowed      // the reference stays with whoever had it
	Owned         // a result is the caller's to release
	Takes         // the reference passes to the callee
	Retains       // one more reference is counted on the same bits, which are returned
	Roots         // the reference stays usable after it is released
	Anchors       // native data is tied to the object, and may point back without counting
	Forgets       // anything may happen to the argument and to what it points to
	Frees         // the memory behind the pointer is gone
	Yields        // the argument is the result
	Keeps         // as Takes, and the callee keeps the object alive
	Holds         // the callee counts a reference of its own, and keeps the object alive
	MayHold       // it does so, or it does not
	Peeks         // only the bits are read, so the reference may have been released
	Gives         // an owned reference is written through the pointer
	Lends         // a borrowed reference is written through the pointer
	Replaces      // the reference behind the pointer is released, and an owned one is written
	Floating      // a result that nothing counts yet: whoever first retains or holds it, owns it
)

// Kinds is a set of the kinds of value that a profile tells apart.
type Kinds uint32

// The kinds that every API has. Profiles number theirs from FirstKind.
const (
	OtherKind     Kinds = 1
	SingletonKind Kinds = 1 << 15
	FirstKind     Kinds = 2
	// Immediate is the half of the set for kinds that need no release.
	Immediate Kinds = 0xffff0000
)

// Effect is the contract of one parameter.
type Effect struct {
	Mode Mode
	If   int // when not 0, Mode holds only if the parameter with this number, from 1, is true
	// When is the results for which Mode holds, if it does not hold for all.
	When *Range
	// Each applies Mode to the elements of an array: as many as parameter CountedBy says, or
	// Exactly that many, or else all.
	Each               bool
	CountedBy, Exactly int
}

// Range is the numbers from Lo to Hi, or all the others.
type Range struct {
	Lo, Hi  int64
	Outside bool
}

// Format says that a string has one letter for each reference among the arguments after it.
type Format struct {
	Param        int // from 0
	Keeps, Holds string
}

// Contract is what marks or a profile say about a function.
type Contract struct {
	// Known means that the contract is complete: a value parameter without a mode is borrowed.
	Known bool
	// Binding means that the function's body must keep to the contract.
	Binding bool
	// Library means that the function belongs to the API and not to the host.
	Library bool
	// Borrows means that the API's rule makes an unmarked parameter of a host function borrowed.
	Borrows bool
	// Mutates means that a pointer to a value addresses an owned reference, before and after.
	Mutates bool

	Result   Mode
	Params   map[int]Effect
	Rest     *Effect // for the parameters from RestFrom on that Params lacks
	RestFrom int
	Format   *Format
	Returns  *Range // the result, or its tag, is within this
	Makes    Kinds  // the result is of one of these kinds
	Tests    Kinds  // true exactly for a value of these kinds
	Implies  Kinds  // true only for a value of these kinds
	Graded   bool   // a true result of the test is any number but 0
	Zero     Kinds  // the kind of a value whose bits are all zero

	Pure           bool // equal arguments give equal results, and nothing changes
	Allocates      bool // the result is new memory
	ReportsFailure bool // a true result means that some earlier call has returned null
	NoReturn       bool
	Unwinds        bool // the program goes on elsewhere, so what the caller owns is lost
	ReturnsTwice   bool

	// Usual is what the API's convention makes of the function's prototype. It yields to the body.
	Usual *Contract
}

// Set gives parameter i, from 0, an effect.
func (c *Contract) Set(i int, e Effect) {
	if c.Params == nil {
		c.Params = map[int]Effect{}
	}
	c.Params[i] = e
}

// Effect returns the contract of parameter i, from 0.
func (c *Contract) Effect(i int) Effect {
	e, ok := c.Params[i]
	if !ok && c.Rest != nil && i >= c.RestFrom {
		return *c.Rest
	}
	return e
}

// Consumes reports whether the mode takes a reference from the caller.
func (m Mode) Consumes() bool { return m == Takes || m == Keeps }
