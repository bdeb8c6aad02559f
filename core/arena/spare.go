package arena

import (
	"time"

	"tenure/core/mem"
)

// Faulting a page in again costs more than filling it with cells, so empty pages are kept while they
// are being reused. KeptPages always are; the rest go back once they have lain unused for decayAfter,
// or beyond MaxSpare.
const (
	KeptPages  = 8
	MaxSpare   = 4096
	decayAfter = time.Second
)

// Spare is a heap's cache of empty pages.
type Spare struct {
	pages   []mem.Addr
	growth  int // pages taken from the pool since one was last given back
	unused  int // the fewest pages there have been since the last look
	surplus int // pages that are to go back
	looked  time.Time
}

// Take returns an empty page, or 0 if the system refuses one.
func (s *Spare) Take() mem.Addr {
	if len(s.pages) == 0 && !s.refill() {
		return 0
	}
	n := len(s.pages) - 1
	page := s.pages[n]
	s.pages, s.unused = s.pages[:n], min(s.unused, n)
	return page
}

// takeSmall is Take for a step of the collector, which must not wait for a huge page.
func (s *Spare) takeSmall() mem.Addr {
	if len(s.pages) == 0 {
		return mem.TakePage()
	}
	return s.Take()
}

// refill takes a whole segment for a heap that has just filled one, and else a page. Faulting in a huge page
// can take milliseconds in a virtual machine, which only a heap that is growing gains by.
func (s *Spare) refill() bool {
	first, count := mem.Addr(0), mem.SegmentPages
	if s.growth >= mem.SegmentPages {
		first = mem.TakeSegment()
	}
	if first == 0 {
		if first, count = mem.TakePage(), 1; first == 0 {
			return false
		}
	}
	for s.growth += count; count > 0; count-- {
		s.pages = append(s.pages, first+mem.Addr(count-1)*mem.PageSize)
	}
	return true
}

func (s *Spare) giveBack(page mem.Addr) {
	s.growth = 0
	mem.GivePage(page)
}

// Give takes an empty page.
func (s *Spare) Give(page mem.Addr) { s.pages = append(s.pages, page) }

// Len is the number of spare pages.
func (s *Spare) Len() int { return len(s.pages) }

// Trim gives all but `keep` pages back to the system.
func (s *Spare) Trim(keep int) {
	for len(s.pages) > keep {
		s.giveBack(s.Take())
	}
}

// Decay gives a few pages back if they have not been needed lately. It makes no long pause.
func (s *Spare) Decay() {
	if len(s.pages) <= KeptPages {
		return
	}
	if now := time.Now(); now.Sub(s.looked) > decayAfter {
		s.surplus, s.unused, s.looked = s.unused, len(s.pages), now
	}
	n := min(max(s.surplus, len(s.pages)-MaxSpare), 4)
	s.surplus = max(s.surplus-n, 0)
	s.Trim(max(len(s.pages)-n, KeptPages))
}
