package collect

import "math"

// goal is the host's request that everything unreachable be freed. One full round does that, unless
// callbacks ran, which may have dropped more; then rounds repeat for as long as the heap shrinks.
type goal struct {
	set      bool
	wanted   bool // a round is yet to be started for it
	smallest uint64
	swollen  bool
	stalls   int    // rounds that left the heap no smaller
	wasted   uint64 // the nodes that they examined
}

// A goal is given up once both of these are passed, or its rounds have made the heap much larger. That
// stops finalizers that breed, and lets small rounds go on for thousands of times, as when each hook
// drops the next cycle and makes something else.
const (
	maxStalls = 8
	maxWasted = 1 << 18
	roundCost = 64 // the least that a round counts for
)

func (g *goal) isHopeless() bool { return g.swollen || g.stalls >= maxStalls && g.wasted >= maxWasted }

// SetGoal asks for everything that is unreachable now to be freed.
func (c *Collector) SetGoal() {
	c.goal, c.forGoal = goal{set: true, wanted: true, smallest: math.MaxUint64}, false
}

// RenewGoal asks for one more round on behalf of a callback of the goal's own rounds. That must not give
// the goal a new start, or a finalizer that breeds and collects would never let it end.
func (c *Collector) RenewGoal() {
	if g := &c.goal; !g.isHopeless() {
		g.set, g.wanted = true, true
	}
}

// HasGoal tells whether the goal is still to be reached.
func (c *Collector) HasGoal() bool { return c.goal.set }

// Pursue starts the round that the goal wants, if it can.
func (c *Collector) Pursue() {
	if c.goal.wanted && !c.Busy() {
		c.Start(true)
		c.goal.wanted, c.forGoal = false, true
	}
}

func (c *Collector) goalAfterRound() {
	if !c.forGoal {
		return
	}
	g := &c.goal
	if size := c.size(); size < g.smallest {
		g.smallest = size
	} else {
		g.stalls++
		g.swollen = size-g.smallest > max(g.smallest/2, minFullGrowth)
		g.wasted += max(c.s.Totals.Examined-c.before.Examined, roundCost)
	}
	g.wanted = (c.calledBack || c.abandoned || !c.full) && !g.isHopeless()
	g.set = g.wanted
}
