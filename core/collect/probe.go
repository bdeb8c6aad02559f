package collect

import (
	"fmt"

	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// keptEdges is the size of edge buffer that is kept from round to round.
const keptEdges = 1 << 14

// probes are the calls of enum_refs and trace, which cross to the host side in batches, and the edges
// that they report, which are read in slices.
type probes struct {
	leaves  []layout.Leaf
	owners  []owner
	wrapped []mem.Addr // the objects of host values
	ran     bool       // the leaves have run, and the buffer holds their edges
	leaf    int        // the leaf whose edges are being read
	edge    int
	batches int
	buffer  layout.EdgeBuffer

	stale        bool // the host has run since the edges were reported
	countedSlots bool
	scratch      []layout.Leaf
}

// owner says who reported an edge: a host type, or else the info of some native data.
type owner struct {
	typ, info mem.Addr
	isForm    bool
}

func (p *probes) pending() bool { return !p.ran && len(p.leaves) > 0 || len(p.wrapped) > 0 }

func (p *probes) isFull() bool { return !p.ran && len(p.leaves)+len(p.wrapped) >= hostBatch }

func (p *probes) unread() bool { return p.ran }

func (p *probes) discard() {
	p.leaves, p.owners, p.wrapped = p.leaves[:0], p.owners[:0], p.wrapped[:0]
	p.ran, p.leaf, p.edge, p.buffer.Len = false, 0, 0, 0
}

func (c *Collector) probe(fn mem.Addr, data uint64, by owner) {
	p := &c.probes
	p.leaves = append(p.leaves, layout.Leaf{Kind: layout.LeafEnumerate, Fn: fn, Data: data})
	p.owners = append(p.owners, by)
}

func (c *Collector) probeRecord(v Val) int {
	record := v.Record()
	c.probe(host.BehavioursOf(v).EnumRefs, uint64(record.Object), owner{typ: record.Type})
	return hostCost
}

func (c *Collector) probeAttachments(v Val) (work int) {
	for a := range store.Attachments(v) {
		work += hostCost
		switch {
		case a.Kind == layout.AttachFinalizer:
			c.follow([]Val{Val(a.Data)})
		case a.Kind == layout.AttachHost:
			c.probes.wrapped = append(c.probes.wrapped, mem.Addr(a.Data))
		case a.Trace != 0 && c.full:
			c.probe(a.Trace, a.Data, owner{info: a.Info, isForm: v.Cell().Kind == layout.KindCustom})
		case a.Trace != 0:
			c.partial = true
		}
	}
	return work
}

// runLeaves runs behaviours that report no edges.
func (c *Collector) runLeaves(leaves []layout.Leaf) {
	c.probes.scratch = leaves
	c.host.RunLeaves(leaves, &c.probes.buffer)
	c.checkBuffer()
}

// checkBuffer abandons the round if it lost an edge, which might have been the one to blacken a node.
func (c *Collector) checkBuffer() {
	c.abandoned = c.abandoned || c.probes.buffer.Failed != 0
	c.probes.buffer.Failed = 0
}

func (c *Collector) flush() {
	p := &c.probes
	if len(p.wrapped) > 0 {
		c.host.LockInbox()
		for _, object := range p.wrapped {
			c.followHost(object, 0)
		}
		c.host.UnlockInbox()
		p.wrapped = p.wrapped[:0]
	}
	if len(p.leaves) > 0 {
		p.buffer.Len = 0
		c.host.RunLeaves(p.leaves, &p.buffer)
		p.ran, p.stale, p.batches = true, false, p.batches+1
		c.checkBuffer()
	}
}

// readEdges follows one slice of the reported edges, and returns the work done.
func (c *Collector) readEdges() int {
	p := &c.probes
	edges := host.Edges(&p.buffer)
	start, end := p.edge, min(p.edge+store.Slice, len(edges))
	var stray layout.Ref
	var strayBy owner
	c.host.LockInbox()
	for ; p.edge < end; p.edge++ {
		for uint64(p.edge) >= p.leaves[p.leaf].Result {
			p.leaf++
		}
		if e, by := edges[p.edge], p.owners[p.leaf]; e.Host != 0 {
			if by.typ != 0 || c.phase == Mark || c.isFirstReport(&p.leaves[p.leaf]) {
				c.followHost(e.Host, by.typ)
			}
		} else if !c.followSlot(e.Ref) {
			stray, strayBy = e.Ref, by
		}
	}
	c.host.UnlockInbox()
	if stray != 0 && !p.stale && !c.complained {
		c.complained = true
		misuse := c.s.Invalid(stray)
		misuse.Cause = c.nameOf(strayBy) + " reported a bad reference: " + misuse.Cause
		c.Complain(misuse)
	}
	if end == len(edges) {
		p.discard()
	}
	return 1 + 2*(end-start)
}

// isFirstReport tells whether this is the first call of a trace on its data in this pass. Data that two
// objects share is traced twice, and its references to host objects must count once.
func (c *Collector) isFirstReport(leaf *layout.Leaf) bool {
	key := tracedData{leaf.Fn, leaf.Data}
	call := traceCall{c.probes.batches, c.probes.leaf}
	first, found := c.traced[key]
	if !found {
		if c.traced == nil {
			c.traced = map[tracedData]traceCall{}
		}
		c.traced[key] = call
	}
	return !found || first == call
}

type (
	tracedData struct {
		trace mem.Addr
		data  uint64
	}
	traceCall struct{ batch, leaf int }
)

func (c *Collector) nameOf(by owner) string {
	switch {
	case by.typ != 0:
		return fmt.Sprintf("enum_refs of type %q", c.hosts.TypeName(by.typ))
	case by.isForm:
		return fmt.Sprintf("trace of form %q", store.FormName(by.info))
	}
	return fmt.Sprintf("trace of native data %q", store.NativeName(by.info))
}

// followHost follows an edge to a host object. Records become nodes only by seeding, so each has its
// flag set before any edge to it is reported.
func (c *Collector) followHost(object, reporter mem.Addr) {
	v := c.hosts.Find(object)
	switch {
	case v == 0:
	case c.phase == Mark:
		if isWhite(v) {
			c.shade(v)
		}
	case v.Cell().GC&layout.GCInGraph == 0:
		c.partial = true
	default:
		v.Cell().Inner++
		if c.foreign = true; reporter != 0 {
			v.Record().Reporters |= c.hosts.TypeBit(reporter)
		}
	}
}

// followSlot follows an edge through a reference that the host's struct owns, and tells whether it is a
// valid one. It counts once, whoever else reports it. But then an owner that is not a node might share
// it, so it counts only in a full round, where every tracer is a node.
func (c *Collector) followSlot(r layout.Ref) bool {
	slot := c.s.LiveSlot(r)
	switch {
	case slot == nil:
		return store.IsImmediate(r)
	case c.phase == Mark:
		c.follow([]Val{slot.Val})
	case !c.full:
		c.partial = true
	case slot.State&layout.SlotLive == layout.SlotOwned && slot.Seen != stamp(slot, c.epoch):
		c.doubtful = c.doubtful || c.passes > 1 && slot.Seen != stamp(slot, c.epoch-1)
		slot.Seen, c.foreign, c.probes.countedSlots = stamp(slot, c.epoch), true, true
		c.follow([]Val{slot.Val})
	}
	return true
}

// stamp marks one reference as counted in one pass. The next reference in its slot does not match it.
func stamp(slot *layout.Slot, epoch uint32) uint32 { return epoch + slot.Gen*layout.HashMultiplier }
