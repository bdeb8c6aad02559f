package collect

import (
	"fmt"
	"strings"

	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/store"
)

// maxVerifies ends a round in which other threads keep reaching white objects.
const maxVerifies = 16

func isWhite(v Val) bool { return v.Cell().GC&(layout.GCInGraph|layout.GCBlack) == layout.GCInGraph }

func (c *Collector) shade(v Val) {
	v.Cell().GC |= layout.GCBlack
	c.whites--
	c.shaded = true
	c.abandoned = !c.grey.Push(v) || c.abandoned
}

// mark blackens the nodes that are referred to from outside or were touched, and all that they reach.
func (c *Collector) mark(budget int) int {
	for budget > 0 && !c.abandoned {
		switch {
		case c.whites == 0 && c.next >= c.records:
			c.probes.discard()
			c.grey.Truncate(0)
			c.cursor = cursor{}
			c.decide()
			return budget
		case c.probes.unread():
			budget -= c.readEdges()
		case c.probes.isFull():
			c.flush()
		case c.grey.Len() > 0 && c.canScan(*c.grey.At(c.grey.Len() - 1)):
			budget -= c.scan(c.grey.Pop())
		case c.cursor.cell != 0:
			budget -= c.scanSlice()
		case c.next < c.nodes.Len():
			budget = c.findRoots(budget)
		case c.probes.pending():
			c.flush()
		case c.s.Sets[layout.SetTouched] != 0:
			budget -= visitCards(c.s.Sets[layout.SetTouched], layout.SetTouched, c.visitTouched)
		case c.records > 0 && (c.verifies == 0 || c.shaded):
			c.verifies, c.shaded = c.verifies+1, false
			c.abandoned = c.verifies > maxVerifies
			c.enter(Verify)
			return budget
		default:
			c.decide()
			return budget
		}
	}
	return c.suspendScan(budget)
}

// visitTouched looks at a cell on a touched card. A live one that has gained a tracer since seeding may
// share its data with a white node, so it is traced too.
func (c *Collector) visitTouched(v Val) {
	switch cell := v.Cell(); {
	case isWhite(v):
		if cell.GC&layout.GCCandidate != 0 {
			c.shade(v)
		}
	case cell.Flags&layout.FlagTraced != 0 && c.full && c.passes == 1:
		c.probeAttachments(v)
	}
}

// findRoots goes on to the next node with a reference that was not counted.
func (c *Collector) findRoots(budget int) int {
	for c.next < c.nodes.Len() && budget > 0 {
		v := *c.nodes.At(c.next)
		c.next, budget = c.next+1, budget-1
		cell := v.Cell()
		if cell.Kind == layout.KindRecord {
			c.checkCount(v)
		}
		if cell.GC&layout.GCBlack == 0 && (cell.GC&layout.GCCandidate != 0 || cell.Count != cell.Inner) {
			c.shade(v)
			break
		}
	}
	return budget
}

// checkCount reports an object that has more edges than references, though its flag says that its count
// has not changed. A reference that moved between two steps can be seen twice, so if the host has run
// during this pass, it is left to the next full round, which is given the time to count without a break.
func (c *Collector) checkCount(v Val) {
	record := v.Record()
	cell := &record.Cell
	if cell.Inner <= cell.Count || c.complained || !c.readFlags([]Val{v})[0].IsSet() {
		return
	}
	if c.interrupted {
		c.recount = true
		return
	}
	c.complained = true
	culprit := "a trace callback"
	if names := c.hosts.TypesIn(record.Reporters); len(names) > 0 {
		for i, name := range names {
			names[i] = fmt.Sprintf("%q", name)
		}
		culprit = "enum_refs of type " + strings.Join(names, " or ")
	}
	c.Complain(store.Misusef(layout.ReportEdge,
		"%s reports an edge that does not exist: an object of type %q has %d edges but %d references",
		culprit, c.hosts.TypeName(record.Type), cell.Inner, cell.Count))
}

func (c *Collector) readFlags(records []Val) []layout.Leaf {
	leaves := c.probes.scratch[:0]
	for _, v := range records {
		leaves = append(leaves, layout.Leaf{Kind: layout.LeafFlag, Fn: host.BehavioursOf(v).GetGcFlag,
			Data: uint64(v.Record().Object)})
	}
	if len(leaves) > 0 {
		c.runLeaves(leaves)
	}
	return leaves
}

// verify blackens the white host objects whose flag an add_ref or a release has cleared. The white set
// stands only after a whole sweep with nothing blackened since its start: as flags are only ever
// cleared, none of the set had then been touched when the sweep began.
func (c *Collector) verify(budget int) int {
	var batch [hostBatch]Val
	whites := batch[:0]
	for ; c.next < c.records && len(whites) < hostBatch && budget > 0; c.next, budget = c.next+1, budget-1 {
		if v := *c.nodes.At(c.next); isWhite(v) {
			whites = append(whites, v)
		}
	}
	for i, leaf := range c.readFlags(whites) {
		if !leaf.IsSet() {
			c.shade(whites[i])
		}
	}
	if c.next == c.records {
		c.phase, c.next = Mark, c.nodes.Len()
	}
	return budget - hostCost*len(whites)
}

// decide ends marking, with nothing grey and nothing touched.
func (c *Collector) decide() {
	// A further pass traces only its own nodes. A new reference in their data may be a live sharer's too,
	// which only the next full round can tell.
	if c.doubtful = c.doubtful || c.gained && len(c.traced) > 0; c.doubtful {
		c.calledBack = true
		c.enter(Sift)
		return
	}
	c.final = !c.foreign || c.passes > 1 && c.whites == c.nodes.Len()
	c.s.Doomed = c.final
	c.enter(Sift)
}
