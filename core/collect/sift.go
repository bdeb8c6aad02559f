package collect

import (
	"tenure/core/layout"
)

// sift lets the survivors go and keeps the white nodes, which it condemns if the pass was final.
func (c *Collector) sift(budget int) int {
	for ; c.next < c.nodes.Len() && budget > 0; c.next, budget = c.next+1, budget-1 {
		v := *c.nodes.At(c.next)
		cell := v.Cell()
		switch {
		case cell.Kind == layout.KindHusk:
			c.s.FreeCell(v)
			continue
		case c.abandoned || c.doubtful || cell.GC&layout.GCBlack != 0 || c.final && cell.GC&layout.GCCandidate != 0:
			c.survive(v)
			continue
		case cell.Kind == layout.KindRecord:
			c.keptRecords++
		case c.final:
			c.condemn(v)
		}
		*c.nodes.At(c.kept) = v
		c.kept++
	}
	if c.next == c.nodes.Len() {
		c.afterSift()
	}
	return budget
}

func (c *Collector) afterSift() {
	c.nodes.Truncate(c.kept)
	c.records, c.s.Doomed = c.keptRecords, false
	switch {
	case c.kept == 0:
		c.enter(Ending)
	case !c.final:
		c.repass()
	case c.finalizers:
		c.enter(Finalize)
	case c.records > 0 || c.hooks && !c.hooked:
		c.enter(Hooks)
	default:
		c.enter(Unlink)
	}
}

// condemn pins a dead cell, so that the whole set stays intact whatever callbacks release.
func (c *Collector) condemn(v Val) {
	cell := v.Cell()
	if cell.GC&layout.GCCondemned == 0 {
		cell.GC |= layout.GCCondemned
		cell.Count++
	}
	c.finalizers = c.finalizers || c.s.Finalizers != 0 && c.s.FinalizerDue(v)
	c.hooks = c.hooks || cell.Kind == layout.KindCustom || cell.IsObject() && v.Object().Extra != 0
}

// survive takes a node out of the graph. It stays a candidate if this pass could not prove it live.
func (c *Collector) survive(v Val) {
	cell := v.Cell()
	was := cell.GC
	undecided := c.abandoned || c.doubtful && was&layout.GCBlack == 0
	if cell.GC = layout.GCOld; cell.Kind == layout.KindRecord {
		return
	}
	if undecided || was&layout.GCCandidate != 0 || c.partial && was&layout.GCSeed != 0 ||
		cell.Flags&layout.FlagTraced != 0 {
		c.s.Suspect(v)
	}
	if cell.Flags&layout.FlagFinalized != 0 && cell.IsObject() {
		c.rescue(cell, was&layout.GCCondemned != 0, undecided)
	}
	if was&layout.GCCondemned != 0 {
		c.s.Release(v)
	}
}

// rescue gives a finalized object its finalizer back, if it has been shown to be reachable again.
func (c *Collector) rescue(cell *layout.Cell, condemned, undecided bool) {
	switch {
	case c.hooked || c.s.Destroying != 0 || cell.Flags&layout.FlagDying != 0:
	case condemned && undecided:
		cell.Notes |= layout.NoteUndecided
	case condemned || cell.Notes&layout.NoteUndecided != 0 && !c.partial && !undecided:
		cell.Flags &^= layout.FlagFinalized
		cell.Notes &^= layout.NoteUndecided
	}
}
