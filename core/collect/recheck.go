package collect

import (
	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/store"
)

// A live list that the host rotates by plain moves is a ring with one gap. Read in slices, the gap can be
// missed every time, and the ring looks dead. So the tracers of each white component are asked again, all in
// one pause, and must report what they did in build. Components go referrers first.
//
// Why that is enough, by induction over the order. Take a component that stays white. The edges that were
// counted into it come from itself, from the heap's own containers, where nothing moves unseen, or from
// earlier components, which were unreachable when they were rechecked and so have not changed since. So in
// its own pause all those edges exist at once, and each is a different reference. If they are all the
// references that it has, it is unreachable too. That is why the counts are compared once more, after the
// last recheck: a reference that was added in between is still there then, or its release was a touch.
//
// The cost is a pause as long as the largest component's tracers. A type with TN_TYPE_COUNTED_MOVES shows its
// moves in its counts, so its tracers are asked with breaks.

// recheckBatch is how many tracers cross to the host side at once.
const recheckBatch = 256

// check is one reading of a white node that is to be repeated.
type check struct {
	node      Val
	reading   uint32
	endsGroup bool // the host may run after it
}

// recheck repeats some whole groups of readings, and returns what is left of the budget.
func (c *Collector) recheck(budget int) int {
	// After the sharers, as much work again is done, or reading them anew in each step would be quadratic.
	sharers := c.readSharers()
	allowed := max(budget, sharers)
	budget -= sharers + allowed - c.recheckFrom(&c.checks, c.recheckFrom(&c.counted, allowed))
	if c.counted.Len()+c.checks.Len() == 0 {
		c.next = 0
	}
	return budget
}

func (c *Collector) recheckFrom(checks *arena.Stack[check], budget int) int {
	var buffer [recheckBatch]check
	for inGroup := false; checks.Len() > 0 && (inGroup || budget > 0) && !c.abandoned; {
		batch := buffer[:0]
		for checks.Len() > 0 && len(batch) < recheckBatch && (inGroup || budget > 0) {
			next := checks.Pop()
			r := c.readings.At(int(next.reading))
			if inGroup, budget = !next.endsGroup, budget-hostCost-int(r.to-r.from); !r.void {
				batch = append(batch, next)
			}
		}
		// One node that has changed blackens its whole component, so the rest of that need not be read.
		for changed := c.compare(batch); changed && inGroup; {
			inGroup = !checks.Pop().endsGroup
		}
	}
	return budget
}

// compare calls tracers, and blackens each node whose report is not its reading. It tells whether that
// befell the group that the batch leaves unfinished.
func (c *Collector) compare(batch []check) (changed bool) {
	if len(batch) == 0 {
		return false
	}
	leaves := c.probes.scratch[:0]
	for _, k := range batch {
		leaves = append(leaves, c.readings.At(int(k.reading)).leaf())
	}
	c.probes.buffer.Len = 0
	c.runLeaves(leaves)
	for i, k := range batch {
		var digest uint64
		for _, e := range c.reportOf(leaves, i) {
			digest += c.digestOf(e)
		}
		if r := c.readings.At(int(k.reading)); digest != r.digest {
			c.shadeAll([]Val{k.node})
			// A dead node's struct can change only through another owner, and the next round may find it still.
			changed, c.calledBack = true, c.calledBack || c.sharing[r.fn]
		}
		changed = changed && !k.endsGroup
	}
	return changed
}

// checksOf adds a check for each reading of a node.
func (c *Collector) checksOf(v Val, checks []check) []check {
	if v.Cell().Kind == layout.KindRecord {
		return append(checks, check{v, v.Record().Reading, true})
	}
	for a := range store.Attachments(v) {
		if a.Trace != 0 && c.readingOf(a) != nil {
			checks = append(checks, check{v, a.Reading, true})
		}
	}
	return checks
}
