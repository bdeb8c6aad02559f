// What can be said of a function without following its paths: its loops, and which locals are live.

package flow

import (
	"slices"

	"tenure/tools/tenure-check/ir"
)

// bits is a set of locals.
type bits []uint64

func (b bits) has(i int) bool { return i/64 < len(b) && b[i/64]&(1<<(i%64)) != 0 }
func (b bits) add(i int)      { b[i/64] |= 1 << (i % 64) }
func (b bits) remove(i int)   { b[i/64] &^= 1 << (i % 64) }

func (b bits) addAll(other bits) {
	for i, word := range other {
		b[i] |= word
	}
}

// node is what can be said of a block without following paths.
type node struct {
	entries int
	loopEnd int  // the last block that jumps back to this one, or 0 if none does
	doomed  bool // every path from here ends in a call that does not return
	liveIn  bits // locals that may be read from the start of the block on
	liveAny bits // the same from any point within it

	// For the head of a loop.
	general         bool // each lap starts from a general state
	assigned, flags bits
}

func buildGraph(fn *ir.Function, noReturn func(*ir.Call) bool) []node {
	nodes := make([]node, len(fn.Blocks))
	for _, b := range slices.Backward(fn.Blocks) {
		n := &nodes[b.Index]
		n.doomed = len(b.Next) > 0
		for _, next := range b.Next {
			nodes[next.Index].entries++
			back := next.Index <= b.Index
			if back {
				nodes[next.Index].loopEnd = max(nodes[next.Index].loopEnd, b.Index)
			}
			n.doomed = n.doomed && !back && nodes[next.Index].doomed
		}
		n.doomed = n.doomed || slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool {
			return in.Op == ir.Invoke && noReturn(in.Call)
		})
	}
	for i := range nodes {
		if n := &nodes[i]; n.loopEnd != 0 {
			n.general = isDispatch(fn.Blocks[i : n.loopEnd+1])
		}
	}
	return nodes
}

// canReturn reports whether some return is reached from the entry.
func canReturn(fn *ir.Function, nodes []node) bool {
	seen := make([]bool, len(nodes))
	var visit func(b *ir.Block) bool
	visit = func(b *ir.Block) bool {
		if seen[b.Index] || nodes[b.Index].doomed {
			return false
		}
		seen[b.Index] = true
		return len(b.Next) == 0 || slices.ContainsFunc(b.Next, visit)
	}
	return visit(fn.Blocks[0])
}

func computeLiveness(fn *ir.Function, nodes []node) {
	words := len(fn.Locals)/64 + 1
	for i := range nodes {
		nodes[i].liveIn, nodes[i].liveAny = make(bits, words), make(bits, words)
	}
	for again := true; again; {
		again = false
		for _, b := range slices.Backward(fn.Blocks) {
			n, live := &nodes[b.Index], make(bits, words)
			for _, next := range b.Next {
				live.addAll(nodes[next.Index].liveIn)
			}
			n.liveAny.addAll(live)
			for _, in := range slices.Backward(b.Instrs) {
				stepBack(fn, in, live)
				n.liveAny.addAll(live)
			}
			again = again || !slices.Equal(live, n.liveIn)
			n.liveIn = live
		}
	}
}

func stepBack(fn *ir.Function, in *ir.Instr, live bits) {
	read := func(o ir.Operand) {
		if o.Kind == ir.LocalAddr {
			live.add(o.Index)
		}
	}
	if in.Op == ir.End || in.Op == ir.Store && in.A.Kind == ir.LocalAddr && fn.Locals[in.A.Index].Scalar {
		live.remove(in.A.Index)
	} else {
		read(in.A)
	}
	read(in.B)
	if in.Call != nil {
		for _, arg := range in.Call.Args {
			read(arg.Operand)
		}
	}
}
