// Package flow follows the paths through each function and tracks who owns each reference.
//
// A path is a state of symbolic values. Paths that meet with equal states go on as one, and too
// many that agree on ownership are joined. A function's final states are its summary, which a
// caller applies in place of the call. Wherever precision is given up, the references that it
// could affect are given up too, so that it costs a finding and never raises a false one.
package flow

import (
	"unique"

	"tenure/tools/tenure-check/ir"
)

// symbol stands for a value that is not known; it indexes a table of terms. 0 is no symbol.
type symbol int32

// value is sym + off: a constant if there is no symbol. An address is a value too, and its
// symbol is the object that it points into.
type value struct {
	sym symbol
	off int64
}

func (v value) isConst() bool { return v.sym == 0 }

func (v value) plus(n int64) value { return value{v.sym, v.off + n} }

func number(n int64) value { return value{off: n} }

func boolean(b bool) value {
	if b {
		return number(1)
	}
	return number(0)
}

type termKind uint8

const (
	noTerm      termKind = iota
	localTerm            // the address of local n
	globalTerm           // the address of name
	paramTerm            // what the caller passed as scalar n
	resultsTerm          // the place where a summary keeps what is returned
	freshTerm            // the k-th living value that was first seen at site, n and a
	initialTerm          // what address a held before the function wrote to it
	arithTerm            // a op b
	indexTerm            // a + b*n
	pureTerm             // the result of name for the argument a and the earlier ones, b
)

// term says where a symbol comes from. Equal terms are one symbol, on every path: that is what
// lets two tests of one condition agree, and two states be compared.
type term struct {
	kind   termKind
	op     ir.Operator
	a, b   value
	n      int64
	k      int
	site   *ir.Instr
	name   unique.Handle[ir.Name]
	tests  ir.Kinds
	graded bool // the test gives numbers other than 0 and 1
	exact  bool // the test is false for no value of those kinds
}

// hasOperands reports whether the term's meaning depends on a and b.
func (t *term) hasOperands() bool { return t.kind >= initialTerm }

// isComputed reports whether the term can be worked out again from its operands.
func (t *term) isComputed() bool { return t.kind >= arithTerm }

// maxDepth is through how many pointers a summary speaks of the caller's memory. A walk along a
// list would have no end.
const maxDepth = 3

// terms is the symbols of one function.
type terms struct {
	list   []term
	input  []bool
	depth  []int // how many loads lead to each
	weight []int // how many terms it takes to compute each
	ids    map[term]symbol
	// mayFloat means that the run has an API whose new objects have a count of zero.
	mayFloat bool
	tagged   bool // the span of a reference is that of its tag
}

func newTerms() *terms {
	return &terms{list: []term{{}}, input: []bool{true}, weight: []int{0}, depth: []int{0}, ids: map[term]symbol{}}
}

func (ts *terms) intern(t term) value {
	id, ok := ts.ids[t]
	if !ok {
		id = symbol(len(ts.list))
		ts.ids[t] = id
		ts.list = append(ts.list, t)
		ts.weight = append(ts.weight, ts.weigh(t))
		depth := max(ts.depth[t.a.sym], ts.depth[t.b.sym])
		if t.kind == initialTerm {
			depth++
		} else if !t.hasOperands() {
			depth = 0
		}
		ts.depth = append(ts.depth, depth)
		ts.input = append(ts.input, t.kind == globalTerm || t.kind == paramTerm || t.kind == resultsTerm ||
			t.hasOperands() && depth <= maxDepth && ts.input[t.a.sym] && ts.input[t.b.sym])
	}
	return value{sym: id}
}

func (ts *terms) weigh(t term) int {
	if t.isComputed() {
		return 1 + ts.weight[t.a.sym] + ts.weight[t.b.sym]
	}
	return 1
}

func (ts *terms) of(s symbol) *term { return &ts.list[s] }

// isInput reports whether a caller can work out the symbol from what it passes.
func (ts *terms) isInput(s symbol) bool { return ts.input[s] }

func (ts *terms) isLocal(s symbol) bool { return ts.list[s].kind == localTerm }

// root is the object that s points into, whatever the index.
func (ts *terms) root(s symbol) symbol {
	for ts.list[s].kind == indexTerm {
		s = ts.list[s].a.sym
	}
	return s
}

// source is the variable or unknown pointer from which loads and indexes lead to s.
func (ts *terms) source(s symbol) symbol {
	for ts.list[s].kind == indexTerm || ts.list[s].kind == initialTerm {
		s = ts.list[s].a.sym
	}
	return s
}

func (ts *terms) resultAt(i int) value { return ts.intern(term{kind: resultsTerm}).plus(int64(i)) }
