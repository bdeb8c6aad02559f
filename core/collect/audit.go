package collect

import (
	"tenure/core/host"
	"tenure/core/layout"
	"tenure/core/mem"
)

// Unexplained is what is left of one host type when its heap is destroyed.
type Unexplained struct {
	Type                mem.Addr
	Objects, References uint64
}

// Surrender stops tracking every host object, and makes the release of the collector's references due.
// It returns, by type, the references that no tracked object accounts for. The collector must be idle.
func (c *Collector) Surrender() (left []Unexplained) {
	var records []Val
	for v := range c.hosts.All() {
		v.Cell().Inner = 0
		records = append(records, v)
	}
	for _, v := range records {
		b, object := host.BehavioursOf(v), uint64(v.Record().Object)
		c.probes.buffer.Len = 0
		leaves := []layout.Leaf{{Kind: layout.LeafCount, Fn: b.GetRefCount, Data: object},
			{Kind: layout.LeafEnumerate, Fn: b.EnumRefs, Data: object}}
		c.runLeaves(leaves)
		v.Cell().Count = uint32(leaves[0].Result) - 1
		c.host.LockInbox()
		for _, e := range host.Edges(&c.probes.buffer) {
			if target := c.hosts.Find(e.Host); target != 0 {
				target.Cell().Inner++
			}
		}
		c.host.UnlockInbox()
	}
	byType := map[mem.Addr]int{}
	c.host.LockInbox()
	defer c.host.UnlockInbox()
	for _, v := range records {
		if record := v.Record(); record.Cell.Count != record.Cell.Inner {
			if _, found := byType[record.Type]; !found {
				byType[record.Type], left = len(left), append(left, Unexplained{Type: record.Type})
			}
			u := &left[byType[record.Type]]
			u.Objects++
			u.References += uint64(record.Cell.Count - min(record.Cell.Inner, record.Cell.Count))
		}
		c.untrackOne(v)
	}
	return left
}

// untrackOne forgets a record, and makes the release of its object due. The inbox lock is held.
func (c *Collector) untrackOne(v Val) {
	c.s.Queue(layout.Task{Kind: layout.TaskCall, Fn: host.BehavioursOf(v).Release, Data: uint64(v.Record().Object)})
	c.hosts.Remove(v)
}
