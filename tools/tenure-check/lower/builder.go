// The blocks, registers and scopes of the function that is being lowered.

package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
)

// builder lowers one function.
type builder struct {
	*unit
	fn     *ir.Function
	result cc.Type
	block  *ir.Block
	// registers is the first free register. They are a stack that each statement pops.
	registers int

	locals map[*cc.Declarator]int
	scope  *variable
	labels map[string]*label
	gotos  []pendingGoto
	// dispatch is the one block through which all computed gotos go, as in a loop around a switch.
	dispatch *ir.Block
	cases    map[*cc.LabeledStatement]*ir.Block

	breakTo, continueTo label
	// harmless is an array or a pointer whose use here cannot release its elements unseen.
	harmless cc.ExpressionNode
}

// variable is a local in scope, linked to the one declared before it.
type variable struct {
	outer   *variable
	index   int
	cleanup *cc.Declarator
}

// label is a place to jump to, and the variables in scope there.
type label struct {
	block *ir.Block
	scope *variable
}

// pendingGoto is a jump whose way out of its scopes is filled in once its label is known.
type pendingGoto struct {
	from      label
	to        *label
	registers int
	pos       ir.Pos
}

func constant(n int64) ir.Operand { return ir.Operand{Offset: n} }

func register(i int) ir.Operand { return ir.Operand{Kind: ir.Register, Index: i} }

func localAddr(i int) ir.Operand { return ir.Operand{Kind: ir.LocalAddr, Index: i} }

func (b *builder) emit(in ir.Instr) { b.block.Instrs = append(b.block.Instrs, &in) }

// produce emits an instruction into a new register.
func (b *builder) produce(in ir.Instr) ir.Operand {
	in.Dst = b.registers
	b.registers++
	b.emit(in)
	return register(in.Dst)
}

func (b *builder) unknown() ir.Operand { return b.produce(ir.Instr{Op: ir.Unknown}) }

// sweep frees the registers from floor up.
func (b *builder) sweep(floor int, pos ir.Pos) {
	b.registers = floor
	b.emit(ir.Instr{Op: ir.Sweep, Dst: floor, Pos: pos})
}

// start makes next the current block, without an edge to it.
func (b *builder) start(next *ir.Block) {
	next.Index = len(b.fn.Blocks)
	b.fn.Blocks = append(b.fn.Blocks, next)
	b.block = next
}

// fallInto continues in next.
func (b *builder) fallInto(next *ir.Block) {
	b.block.Next = []*ir.Block{next}
	b.start(next)
}

// jump leaves for target. What follows is unreachable until a label.
func (b *builder) jump(target *ir.Block) {
	b.block.Next = []*ir.Block{target}
	b.start(&ir.Block{})
}

// branch tests cond and frees the registers from floor up on both edges, so that paths which
// meet at yes or no do not differ by leftovers.
func (b *builder) branch(cond ir.Operand, floor int, yes, no *ir.Block, pos ir.Pos, text string) {
	from := b.block
	from.Cond, from.Pos, from.Text = cond, pos, text
	for _, target := range []*ir.Block{yes, no} {
		b.start(&ir.Block{Next: []*ir.Block{target}})
		b.sweep(floor, pos)
		if cond.Kind != ir.Const || (cond.Offset != 0) == (target == yes) {
			from.Next = append(from.Next, b.block)
		}
	}
}

// newLocal brings a variable into scope.
func (b *builder) newLocal(name string, t cc.Type) ir.Operand {
	b.scope = &variable{outer: b.scope, index: len(b.fn.Locals)}
	b.fn.Locals = append(b.fn.Locals, ir.Local{Name: name, Scalar: !b.isAggregate(t)})
	return localAddr(b.scope.index)
}

// leave ends the variables that are in scope here and not in target, innermost first.
func (b *builder) leave(target *variable, pos ir.Pos, why string) {
	stays := map[*variable]bool{}
	for v := target; v != nil; v = v.outer {
		stays[v] = true
	}
	floor := b.registers
	for v := b.scope; v != nil && !stays[v]; v = v.outer {
		if v.cleanup != nil {
			b.cleanUp(v, pos)
		}
	}
	for v := b.scope; v != nil && !stays[v]; v = v.outer {
		b.emit(ir.Instr{Op: ir.End, A: localAddr(v.index), Pos: pos, Text: why})
	}
	if b.scope != target {
		b.sweep(floor, pos)
	}
}

func (b *builder) body(signature *cc.FunctionType, body *cc.CompoundStatement) {
	b.result = signature.Result()
	b.start(&ir.Block{})
	for i, p := range parametersOf(signature) {
		t := p.Type().Decay()
		home := b.newLocal(p.Name(), t)
		b.locals[p.Declarator] = home.Index
		leaves, _ := b.leaves(t)
		for _, l := range leaves {
			if !b.isAggregate(t) {
				l.class = b.parameterClass(p)
			}
			b.emit(ir.Instr{
				Op: ir.Store, A: home.Plus(l.offset), B: register(len(b.fn.Params)),
				Class: l.class, Pos: b.fn.Pos, Text: p.Name(),
			})
			b.fn.Params = append(b.fn.Params, ir.Slot{Class: l.class, Param: i, Object: b.isObject(t), Member: b.isAggregate(t), Name: p.Name()})
		}
	}
	b.sweep(0, b.fn.Pos)
	b.items(body, nil)
	b.finish(nil, b.position(body.Token2))
	if b.dispatch != nil {
		b.dispatch.Next = b.addressedLabels(body)
	}
	for _, g := range b.gotos {
		b.block, b.scope, b.registers = g.from.block, g.from.scope, g.registers
		b.leave(g.to.scope, g.pos, "the goto leaves its scope")
	}
}

// addressedLabels goes by the tokens, since a table of labels is static and is never lowered.
func (b *builder) addressedLabels(body *cc.CompoundStatement) (targets []*ir.Block) {
	tokens := cc.NodeTokens(body)
	for i := 1; i < len(tokens); i++ {
		if l := b.labels[tokens[i].SrcStr()]; l != nil && tokens[i-1].SrcStr() == "&&" && !slices.Contains(targets, l.block) {
			targets = append(targets, l.block)
		}
	}
	return targets
}

// finish returns from the function.
func (b *builder) finish(results []ir.Arg, pos ir.Pos) {
	b.leave(nil, pos, "the function returns")
	b.block.Results, b.block.Pos = results, pos
}
