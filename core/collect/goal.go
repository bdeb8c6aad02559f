package collect

import "math"

// goal is the host's request that everything unreachable be freed. One full round does that, unless
// callbacks ran, which may have dropped more; then rounds repeat for as long as the heap shrinks.
type goal struct {
	set      bool
	wanted   bool // a round is yet to be started for it
	smallest uint64
	stalls   int
}

// maxStalls is how many rounds may leave the heap no smaller. It stops finalizers that breed.
const maxStalls = 8

// SetGoal asks for everything that is unreachable now to be freed.
func (c *Collector) SetGoal() {
	c.goal, c.forGoal = goal{set: true, wanted: true, smallest: math.MaxUint64}, false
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
	}
	g.wanted = (c.calledBack || c.abandoned || !c.full) && g.stalls < maxStalls
	g.set = g.wanted
}
