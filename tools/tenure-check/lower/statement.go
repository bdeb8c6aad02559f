// Statements.

package lower

import (
	"maps"
	"slices"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
)

func (b *builder) statement(s *cc.Statement) {
	if s == nil {
		return
	}
	switch s.Case {
	case cc.StatementLabeled:
		b.labeled(s.LabeledStatement)
	case cc.StatementCompound:
		b.compound(s.CompoundStatement, nil)
	case cc.StatementExpr:
		b.effect(s.ExpressionStatement.ExpressionList)
	case cc.StatementSelection:
		if n := s.SelectionStatement; n.Case == cc.SelectionStatementSwitch {
			b.switchStatement(n)
		} else {
			b.choose(n.ExpressionList, func() { b.statement(n.Statement) }, func() { b.statement(n.Statement2) })
		}
	case cc.StatementIteration:
		b.loop(s.IterationStatement)
	case cc.StatementJump:
		b.jumpStatement(s.JumpStatement)
	case cc.StatementAsm:
		b.assembly(s.AsmStatement.Asm)
	}
}

// effect evaluates an expression whose value is not used.
func (b *builder) effect(e cc.ExpressionNode) {
	if e == nil {
		return
	}
	floor := b.registers
	if call, ok := uncast(e).(*cc.PostfixExpression); ok && call.Case == cc.PostfixExpressionCall {
		b.call(call, true)
	} else {
		b.value(e)
	}
	b.sweep(floor, b.position(e))
}

// compound lowers a block. If it is a statement expression, last receives its final expression.
func (b *builder) compound(n *cc.CompoundStatement, last func(cc.ExpressionNode)) {
	outer := b.scope
	b.items(n, last)
	b.leave(outer, b.position(n.Token2), "its scope ends")
	b.scope = outer
}

func (b *builder) items(n *cc.CompoundStatement, last func(cc.ExpressionNode)) {
	for list := n.BlockItemList; list != nil; list = list.BlockItemList {
		switch item := list.BlockItem; item.Case {
		case cc.BlockItemDecl:
			b.declaration(item.Declaration)
		case cc.BlockItemStmt:
			s := item.Statement.ExpressionStatement
			if last != nil && list.BlockItemList == nil && s != nil && s.ExpressionList != nil {
				last(s.ExpressionList)
			} else {
				b.statement(item.Statement)
			}
		case cc.BlockItemLabel:
			for names := item.LabelDeclaration.IdentifierList; names != nil; names = names.IdentifierList {
				delete(b.labels, names.Token.SrcStr())
				delete(b.labels, names.Token2.SrcStr())
			}
		case cc.BlockItemFuncDef:
			panic("it has a nested function")
		}
	}
}

func (b *builder) declaration(n *cc.Declaration) {
	for _, item := range b.declare(n) {
		d := item.Declarator
		b.bindAll(item.Initializer, d)
		if d.IsTypename() || d.Type().Kind() == cc.Function || d.StorageDuration() == cc.Static || d.Name() == "__func__" {
			continue
		}
		home := b.newLocal(d.Name(), d.Type())
		b.locals[d] = home.Index
		if a := b.declared[d].attribute("cleanup"); a != nil && a.ArgumentExpressionList != nil {
			if named := b.fileScope(cc.NodeSource(a.ArgumentExpressionList)); len(named) > 0 {
				b.scope.cleanup = named[0]
			}
		}
		if item.Initializer != nil {
			floor := b.registers
			b.initialize(place{addr: home, typ: d.Type(), text: d.Name(), pos: b.position(d)}, item.Initializer)
			b.sweep(floor, b.position(d))
		}
	}
}

// choose runs yes or no, as cond says, and continues after both.
func (b *builder) choose(cond cc.ExpressionNode, yes, no func()) {
	then, otherwise, done := &ir.Block{}, &ir.Block{}, &ir.Block{}
	b.condition(cond, then, otherwise)
	b.start(then)
	yes()
	b.block.Next = []*ir.Block{done}
	b.start(otherwise)
	no()
	b.fallInto(done)
}

func (b *builder) loop(n *cc.IterationStatement) {
	outer, oldBreak, oldContinue := b.scope, b.breakTo, b.continueTo
	cond, step := n.ExpressionList, cc.ExpressionNode(nil)
	switch n.Case {
	case cc.IterationStatementFor:
		b.effect(n.ExpressionList)
		cond, step = n.ExpressionList2, n.ExpressionList3
	case cc.IterationStatementForDecl:
		b.declaration(n.Declaration)
		step = n.ExpressionList2
	}
	head, body, again, done := &ir.Block{}, &ir.Block{}, &ir.Block{}, &ir.Block{}
	b.breakTo, b.continueTo = label{done, b.scope}, label{again, b.scope}
	b.fallInto(head)
	if cond != nil && n.Case != cc.IterationStatementDo {
		b.condition(cond, body, done)
		b.start(body)
	}
	b.statement(n.Statement)
	b.fallInto(again)
	b.effect(step)
	if n.Case == cc.IterationStatementDo {
		b.condition(cond, head, done)
	} else {
		b.block.Next = []*ir.Block{head}
	}
	b.start(done)
	b.leave(outer, b.position(n), "the loop ends")
	b.scope, b.breakTo, b.continueTo = outer, oldBreak, oldContinue
}

// exhaustive is how many cases, with no default, are taken to list every value that can occur.
const exhaustive = 5

func (b *builder) switchStatement(n *cc.SelectionStatement) {
	floor, oldBreak := b.registers, b.breakTo
	subject := b.value(n.ExpressionList)
	done := &ir.Block{}
	otherwise := done
	if b.cases == nil {
		b.cases = map[*cc.LabeledStatement]*ir.Block{}
	}
	for _, c := range n.LabeledStatements() {
		if c.Case == cc.LabeledStatementLabel {
			continue
		}
		b.cases[c] = &ir.Block{Case: true}
		if c.Case == cc.LabeledStatementDefault {
			otherwise = b.cases[c]
			continue
		}
		hit, miss := &ir.Block{}, &ir.Block{}
		b.matchCase(subject, b.excerpt(n.ExpressionList), c, hit, miss)
		b.start(hit)
		b.emit(ir.Instr{Op: ir.Sweep, Dst: floor, Pos: b.position(c)})
		hit.Next = []*ir.Block{b.cases[c]}
		b.start(miss)
	}
	b.sweep(floor, b.position(n))
	if otherwise == done && len(n.LabeledStatements()) >= exhaustive {
		b.emit(ir.Instr{Op: ir.Doubt})
	}
	b.jump(otherwise)
	b.breakTo = label{done, b.scope}
	b.statement(n.Statement)
	b.fallInto(done)
	b.breakTo = oldBreak
}

func (b *builder) matchCase(subject ir.Operand, text string, c *cc.LabeledStatement, hit, miss *ir.Block) {
	test := func(op ir.Operator, x, y ir.Operand, yes, no *ir.Block, relation string, bound cc.ExpressionNode) {
		floor := b.registers
		b.block.Switch = op == ir.Equal
		b.branch(b.binary(op, x, y), floor, yes, no, b.position(c), text+relation+b.excerpt(bound))
	}
	low := b.folded(c.ConstantExpression)
	if c.Case != cc.LabeledStatementRange {
		test(ir.Equal, subject, low, hit, miss, " == ", c.ConstantExpression)
		return
	}
	above := &ir.Block{}
	test(ir.Less, subject, low, miss, above, " < ", c.ConstantExpression)
	b.start(above)
	test(ir.Less, b.folded(c.ConstantExpression2), subject, miss, hit, " > ", c.ConstantExpression2)
}

func (b *builder) labeled(n *cc.LabeledStatement) {
	if n.Case == cc.LabeledStatementLabel {
		l := b.label(n.Token.SrcStr())
		l.scope = b.scope
		b.fallInto(l.block)
	} else {
		b.fallInto(b.cases[n])
	}
	b.statement(n.Statement)
}

func (b *builder) label(name string) *label {
	if b.labels[name] == nil {
		b.labels[name] = &label{block: &ir.Block{}}
	}
	return b.labels[name]
}

func (b *builder) jumpStatement(n *cc.JumpStatement) {
	pos, floor := b.position(n), b.registers
	switch n.Case {
	case cc.JumpStatementGoto:
		b.goTo(b.label(n.Token2.SrcStr()), pos)
	case cc.JumpStatementGotoExpr:
		b.effect(n.ExpressionList)
		if b.dispatch == nil {
			b.dispatch = &ir.Block{Computed: true}
			b.fallInto(b.dispatch)
			b.start(&ir.Block{})
		} else {
			b.jump(b.dispatch)
		}
	case cc.JumpStatementContinue:
		b.leave(b.continueTo.scope, pos, "the loop continues")
		b.jump(b.continueTo.block)
	case cc.JumpStatementBreak:
		b.leave(b.breakTo.scope, pos, "the break leaves its scope")
		b.jump(b.breakTo.block)
	case cc.JumpStatementReturn:
		var results []ir.Arg
		if n.ExpressionList != nil {
			results = b.scalars(n.ExpressionList, b.result, 0)
		}
		b.finish(results, pos)
		b.start(&ir.Block{})
		b.registers = floor
	}
}

func (b *builder) goTo(l *label, pos ir.Pos) {
	b.gotos = append(b.gotos, pendingGoto{label{b.block, b.scope}, l, b.registers, pos})
	b.jump(l.block)
}

// assembly gives up on every variable that the statement mentions.
func (b *builder) assembly(n *cc.Asm) {
	mentioned := map[int]bool{}
	for _, token := range cc.NodeTokens(n.AsmArgList) {
		for v := b.scope; v != nil; v = v.outer {
			if b.fn.Locals[v.index].Name == token.SrcStr() {
				mentioned[v.index] = true
			}
		}
	}
	for _, i := range slices.Sorted(maps.Keys(mentioned)) {
		b.emit(ir.Instr{Op: ir.Clobber, A: localAddr(i), Pos: b.position(n)})
	}
}
