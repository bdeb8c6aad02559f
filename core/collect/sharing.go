package collect

import (
	"slices"

	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// Several objects may own one struct, and then a dead one reports references that a live one can reach. If
// they have the same data and trace, they have one reading, and marking along it settles the matter.
//
// If only a struct inside their data is shared, it shows in nothing but two tracers reporting one reference.
// A host that moves references in and out can hide even that from any two readings with a break between
// them. So a tracer that may share is asked in the same pause as every recheck: if it is live, what it holds
// then is blackened, and if it is white, it must report what it did before.
//
// Asking every tracer would make each such pause as long as the heap. So that is done only where there are
// few. In a larger heap a tracer may share if its function has ever been seen to, or the host has said so.

const (
	fewTracers = 4096 // some tens of microseconds
	// twinWork is what a pass spends on telling shared references from moved ones.
	twinWork = 1024
)

// sharers is the state of one pass.
type sharers struct {
	listed       []Val // the nodes and onlookers that may share
	isListed     map[Val]bool
	sharersRead  bool // and the host has not run since
	restsOnSlots bool // a white node has reported a reference to a value
	nextOnlooker int
	twins        []twins
	twinsWork    int
}

// twins are two readings that had the same reference.
type twins struct {
	first, second uint32
	ref           layout.Ref
}

// NoteSharing is told of a trace function whose structs may have several owners.
func (c *Collector) NoteSharing(trace mem.Addr) {
	if c.sharing == nil {
		c.sharing = map[mem.Addr]bool{}
	}
	c.sharing[trace] = true
}

func (c *Collector) noteTwins(first, second uint32, ref layout.Ref) {
	if first == second || len(c.twins) > 0 || c.twinsWork >= twinWork {
		return
	}
	if !c.sharing[c.readings.At(int(first)).fn] || !c.sharing[c.readings.At(int(second)).fn] {
		c.twins = append(c.twins, twins{first, second, ref})
	}
}

// compareTwins asks both at once, since a reference that has moved is reported twice too. It returns the work
// done.
func (c *Collector) compareTwins() int {
	t := c.twins[0]
	c.twins = c.twins[:0]
	first, second := c.readings.At(int(t.first)), c.readings.At(int(t.second))
	if first.void || second.void || first.fn == 0 {
		return 1
	}
	leaves := append(c.probes.scratch[:0], first.leaf(), second.leaf())
	c.probes.buffer.Len = 0
	c.runLeaves(leaves)
	if edge := layout.RefEdge(t.ref); slices.Contains(c.reportOf(leaves, 0), edge) && slices.Contains(c.reportOf(leaves, 1), edge) {
		c.NoteSharing(first.fn)
		c.NoteSharing(second.fn)
	}
	work := 2*hostCost + int(c.probes.buffer.Len)
	c.twinsWork += work
	return work
}

func (c *Collector) mayShare(v Val) bool {
	if v.Cell().Kind == layout.KindRecord {
		return c.few || c.sharing[tracerOfRecord(v).fn]
	}
	for a := range store.Attachments(v) {
		if a.Trace != 0 && (c.few || c.sharing[a.Trace]) {
			return true
		}
	}
	return false
}

// enlist makes a node or an onlooker one of the sharers, if it may share.
func (c *Collector) enlist(v Val) {
	if !c.countedSlots || !c.few && len(c.sharing) == 0 || !c.mayShare(v) || c.isListed[v] {
		return
	}
	if c.isListed == nil {
		c.isListed = map[Val]bool{}
	}
	c.listed, c.isListed[v] = append(c.listed, v), true
}

// readSharers asks all the sharers, unless the host has not run since they were. It returns the work done.
func (c *Collector) readSharers() (work int) {
	if c.sharersRead || !c.restsOnSlots {
		return 0
	}
	c.sharersRead = true
	for some := range slices.Chunk(c.listed, hostBatch) {
		var buffer [2 * hostBatch]check
		batch := buffer[:0]
		for _, v := range some {
			if isWhite(v) {
				batch = c.checksOf(v, batch)
			}
		}
		c.compare(batch)
		work += hostCost*len(batch) + int(c.probes.buffer.Len)
		for _, v := range some {
			if !isWhite(v) {
				work += c.probeLive(v)
			}
		}
		if c.probes.pending() {
			c.flush()
		}
		for c.probes.unread() {
			work += c.readEdges()
		}
	}
	return work
}

// onlook keeps a live tracer that is no node in sight, until the round ends. It is marked as a black node is,
// so if it dies, its husk stays.
func (c *Collector) onlook(v Val) {
	if push(c, &c.onlookers, v) {
		v.Cell().GC |= layout.GCInGraph | layout.GCBlack
	}
}

// readOnlookers traces a few of the onlookers, as each pass does once. It returns the work done.
func (c *Collector) readOnlookers() (work int) {
	for ; c.nextOnlooker < c.onlookers.Len() && !c.probes.isFull() && work < store.Slice; c.nextOnlooker++ {
		v := *c.onlookers.At(c.nextOnlooker)
		work += c.probeLive(v)
		c.enlist(v)
	}
	return work
}

// dismissOnlookers lets a few go, and returns the work done.
func (c *Collector) dismissOnlookers() (work int) {
	for ; c.onlookers.Len() > 0 && work < hostBatch; work++ {
		v := c.onlookers.Pop()
		switch cell := v.Cell(); cell.Kind {
		case layout.KindHusk:
			c.s.FreeCell(v)
		case layout.KindRecord:
			cell.GC = layout.GCOld
		default:
			cell.GC &= layout.GCOld
			c.s.Suspect(v)
		}
	}
	return work
}
