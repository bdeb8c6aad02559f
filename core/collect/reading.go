package collect

import (
	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/mem"
	"tenure/core/store"
)

// A pass asks each tracer once, in build, and keeps the answer. Marking and splitting go by that record
// and not by what the struct holds later, so the edges that they follow are exactly those that were counted,
// however the host has moved them since.

// tracer is one call of enum_refs or trace. With no function, it is a host value's hold on its object.
type tracer struct {
	fn   mem.Addr
	data uint64
}

func (t tracer) leaf() layout.Leaf {
	return layout.Leaf{Kind: layout.LeafEnumerate, Fn: t.fn, Data: t.data}
}

func tracerOfRecord(v Val) tracer {
	return tracer{host.BehavioursOf(v).EnumRefs, uint64(v.Record().Object)}
}

func tracerOfData(a *layout.Attachment) tracer { return tracer{a.Trace, a.Data} }

// reading is what one tracer reported. Objects that have the same data share one.
type reading struct {
	tracer
	targetRange
	digest uint64 // of all that it reported, nodes or not
	slots  bool   // some of its edges are references to values
	void   bool   // its data has been detached, and its targets blackened
}

// targetRange is a part of Collector.targets, which holds the nodes that each reading leads to.
type targetRange struct{ from, to uint32 }

// maxTargets keeps a targetRange within its fields.
const maxTargets = 1<<32 - 1

// newReading makes an empty reading, and returns its number.
func (c *Collector) newReading(t tracer) (uint32, bool) {
	return uint32(c.readings.Len()), push(c, &c.readings, reading{tracer: t})
}

// readingOf gives the reading of an attachment in this pass, or nil. A number that is left from an earlier
// pass can match only a reading of the same data, which serves as well.
func (c *Collector) readingOf(a *layout.Attachment) *reading {
	if int(a.Reading) < c.readings.Len() && a.Kind != layout.AttachFinalizer {
		if r := c.readings.At(int(a.Reading)); r.tracer == tracerOfData(a) {
			return r
		}
	}
	return nil
}

func (c *Collector) readingOfRecord(v Val) *reading { return c.readings.At(int(v.Record().Reading)) }

// addTarget extends the reading that is being filled.
func (c *Collector) addTarget(r *reading, v Val) {
	n := c.targets.Len()
	if c.abandoned = c.abandoned || n == maxTargets; !push(c, &c.targets, v) {
		return
	}
	if r.from == r.to {
		r.from = uint32(n)
	}
	if r.to = uint32(n + 1); r.void && isWhite(v) {
		c.shade(v)
	}
}

// digestOf is one edge's part of a digest. Parts are added up, so a tracer may report in any order. The mix
// is a salted bijection: two different reports have the same sum with a chance of about one in 2^64.
func (c *Collector) digestOf(e layout.Edge) uint64 {
	x := (uint64(e) ^ c.salt) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>29) * 0x94d049bb133111eb
	return x ^ x>>32
}

// shadeRange blackens one slice of a range, and returns the rest.
func (c *Collector) shadeRange(r targetRange) targetRange {
	run := c.targets.Run(int(r.from), min(int(r.to), int(r.from)+store.Slice))
	c.shadeAll(run)
	return targetRange{r.from + uint32(len(run)), r.to}
}

// shadeReading blackens the targets of a reading, and returns the work done. Most of a long one is left
// for mark to do in slices.
func (c *Collector) shadeReading(r *reading) int {
	rest := c.shadeRange(r.targetRange)
	if rest.from != rest.to {
		c.ranges = append(c.ranges, rest)
	}
	return 1 + int(rest.from-r.from)
}

// beforeDetach is told when a node loses an attachment. A free hook may move the data's references elsewhere
// instead of releasing them, and no node would lead to the reading any more.
func (c *Collector) beforeDetach(v Val, a *layout.Attachment) {
	if !c.isExamining() {
		return
	}
	if r := c.readingOf(a); r != nil && !r.void {
		r.void = true
		c.shadeReading(r)
	}
	if isWhite(v) {
		c.shade(v)
	}
}
