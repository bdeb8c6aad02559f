package arena

import (
	"iter"

	"tenure/core/layout"
	"tenure/core/mem"
)

// A page is current (allocation pops its list), open (it has room) or full. Page.Watch makes a free
// note the page only when that changes: a full page has an eighth free, or an open page is empty.
// Reopening at the first free block would send every other allocation down the slow path.

// refill gives the class a current page with a free block.
func (a *Arena) refill(class int) *layout.Page {
	if a.Current[class] != exhausted {
		page := mem.At[layout.Page](a.Current[class])
		if carve(page) {
			return page
		}
		if page.IsNoted == 0 {
			watchFull(page)
		}
		a.Current[class] = exhausted
	}
	a.Tidy(16)
	var page *layout.Page
	if a.open != nil && len(a.open[class]) > 0 {
		page = mem.At[layout.Page](a.open[class][len(a.open[class])-1])
		a.unlist(page)
		page.Watch = 0
	} else if page = a.newPage(class); page == nil {
		return nil
	}
	a.Current[class] = mem.Of(page)
	return page
}

func watchFull(page *layout.Page) { page.Watch = page.Used - page.Used/8 }

func (a *Arena) newPage(class int) *layout.Page {
	addr := a.Spare.Take()
	if addr == 0 {
		return nil
	}
	page := mem.At[layout.Page](addr)
	*page = layout.Page{BlockSize: classSizes[class], Carved: layout.PageHeader,
		Class: uint32(class), Index: uint32(len(a.pages))}
	a.pages = append(a.pages, addr)
	if carve(page); len(a.pages) > smallHeapPages {
		for carve(page) {
		}
	}
	return page
}

// A heap with no more pages than this touches them bit by bit, so that an idle one stays small.
const smallHeapPages = 4

// carve makes more of a page into free blocks, twice as much each time, and tells whether it could.
func carve(page *layout.Page) bool {
	size, start := page.BlockSize, page.Carved
	if start+size > layout.PageSize {
		return false
	}
	count := max(min(max(2*start, mem.OSPage), layout.PageSize)-start, size) / size
	page.Carved += count * size
	next := page.Free
	for block := mem.Of(page) + mem.Addr(page.Carved); count > 0; count-- {
		block -= mem.Addr(size)
		*mem.At[[2]mem.Addr](block) = [2]mem.Addr{next, layout.KindFree}
		next = block
	}
	page.Free = next
	return true
}

// Tidy reopens or gives up at most n of the pages that frees have noted.
func (a *Arena) Tidy(n int) {
	for ; a.Noted != 0 && n > 0; n-- {
		page := mem.At[layout.Page](a.Noted)
		a.Noted, page.IsNoted = page.NextNoted, 0
		switch {
		case a.Current[page.Class] == mem.Of(page):
		case page.Used == 0:
			a.retire(page)
		case page.Free == 0:
			watchFull(page)
		default:
			if page.Watch = 1; a.open == nil {
				a.open = new([layout.ClassCount][]mem.Addr)
			}
			if page.Open == 0 {
				a.open[page.Class] = append(a.open[page.Class], mem.Of(page))
				page.Open = uint32(len(a.open[page.Class]))
			}
		}
	}
}

// unlist takes a page out of the open ones.
func (a *Arena) unlist(page *layout.Page) {
	open := a.open[page.Class]
	last := open[len(open)-1]
	open[page.Open-1] = last
	mem.At[layout.Page](last).Open = page.Open
	a.open[page.Class], page.Open = open[:len(open)-1], 0
}

// retire makes an empty page spare.
func (a *Arena) retire(page *layout.Page) {
	if page.Open != 0 {
		a.unlist(page)
	}
	for set := range layout.SetCount {
		if page.Cards[set].Mask != 0 {
			TakeCards(page, set)
		}
	}
	last := a.pages[len(a.pages)-1]
	a.pages[page.Index] = last
	mem.At[layout.Page](last).Index = page.Index
	a.pages = a.pages[:len(a.pages)-1]
	a.Spare.Give(mem.Of(page))
}

// Cells yields every cell that is not free. The arena must not be tidied meanwhile.
func (a *Arena) Cells() iter.Seq[layout.Val] {
	return func(yield func(layout.Val) bool) {
		for _, addr := range a.pages {
			page := mem.At[layout.Page](addr)
			for at := mem.Addr(layout.PageHeader); page.Class == 0 && at < mem.Addr(page.Carved); at += layout.CellSize {
				if v := layout.CellAt(addr + at); v.Cell().Kind != layout.KindFree && !yield(v) {
					return
				}
			}
		}
	}
}
