package collect

import (
	"tenure/core/layout"
	"tenure/core/store"
)

// cursor is a place in the one large container that is being gone through in slices. In a pass, that is
// Shared.Scanning.
type cursor struct{ span, offset int }

// build scans each node once. Scanning adds what it meets, so the list is its own queue.
func (c *Collector) build(budget int) int {
	for budget > 0 && !c.abandoned {
		switch {
		case c.probes.unread():
			budget -= c.readEdges()
		case c.probes.isFull():
			c.flush()
		case len(c.twins) > 0:
			budget -= c.compareTwins()
		case c.next < c.nodes.Len() && c.canScan(*c.nodes.At(c.next)):
			budget -= c.scan(*c.nodes.At(c.next))
			c.next++
		case c.s.Scanning != 0:
			budget -= c.scanSlice()
		case c.probes.pending():
			c.flush()
		default:
			if c.passes == 1 {
				c.few = c.readings.Len()+c.edges <= c.FewTracers
			}
			c.s.Totals.Examined += uint64(c.nodes.Len())
			c.enter(Mark)
			return budget
		}
	}
	return c.suspendScan(budget)
}

// suspendScan ends a slice of build or mark. Native data may be freed before the next, so no call of a
// tracer may be left over.
func (c *Collector) suspendScan(budget int) int {
	if c.abandoned {
		c.endExamining()
	} else if c.probes.pending() {
		c.flush()
	}
	return budget
}

func (c *Collector) canScan(v Val) bool { return c.s.Scanning == 0 || !c.s.IsLarge(v) }

// scan follows the edges of a node, and returns the work done. Those of a large container are left to
// the cursor, and those that only the host knows to the probes.
func (c *Collector) scan(v Val) int {
	if store.IsSimple(v) {
		return 1 + c.follow(store.ObjectWords(v))
	}
	if v.Cell().Kind == layout.KindRecord {
		if c.phase == Build {
			return c.probeRecord(v)
		}
		return c.shadeReading(c.readingOfRecord(v))
	}
	work := 1 + c.follow(store.Fixed(v))
	if c.s.IsLarge(v) {
		c.s.Scanning, c.cursor = v, cursor{}
	} else {
		for _, span := range store.Spans(v) {
			work += c.follow(span)
		}
	}
	for a := range store.Attachments(v) {
		work += c.scanAttachment(v, a)
	}
	return work
}

func (c *Collector) scanAttachment(v Val, a *layout.Attachment) int {
	switch c.attached = true; {
	case a.Kind == layout.AttachFinalizer:
		c.follow([]Val{Val(a.Data)})
	case c.phase != Build:
		if r := c.readingOf(a); r != nil {
			return c.shadeReading(r)
		}
	case a.Kind == layout.AttachHost || a.Trace != 0 && c.tracing:
		c.probeData(v, a)
	case a.Trace != 0:
		c.partial = true
	}
	return hostCost
}

// scanSlice reads the container anew each time, since it may have grown, shrunk or died.
func (c *Collector) scanSlice() int {
	at := &c.cursor
	span := store.Spans(c.s.Scanning)[at.span]
	span = span[min(at.offset, len(span)):]
	if len(span) > store.Slice {
		at.offset += store.Slice
		return c.follow(span[:store.Slice])
	}
	if at.span, at.offset = at.span+1, 0; at.span == 2 {
		c.s.Scanning, *at = 0, cursor{}
	}
	return 1 + c.follow(span)
}

func (c *Collector) finishScan() {
	for c.s.Scanning != 0 {
		c.scanSlice()
	}
}

// follow counts or blackens the targets of edges, by the phase, and returns the work done.
func (c *Collector) follow(words []Val) int {
	if c.phase == Build {
		c.countAll(words)
	} else {
		c.shadeAll(words)
	}
	return len(words)
}

func (c *Collector) countAll(words []Val) {
	for _, w := range words {
		if !w.IsCell() {
			continue
		}
		if cell := w.Cell(); cell.GC&layout.GCInGraph != 0 || cell.GC&layout.GCLeaf == 0 && c.reach(w) {
			cell.Inner++
		}
	}
}

// reach adds the target of an edge. Garbage mostly points into the live heap, to a parent or a
// prototype; stopping at old values is what keeps a young round from walking all of it.
func (c *Collector) reach(v Val) bool {
	if v.Cell().GC&layout.GCOld != 0 && (!c.full || c.passes > 1) {
		c.partial = true
		return false
	}
	return c.add(v)
}
