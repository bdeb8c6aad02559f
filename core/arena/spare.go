package arena

import (
	"time"

	"tenure/core/mem"
)

// Faulting a page in again costs more than filling it with cells, so empty pages are kept while they
// are being reused. KeptPages always are; the rest go back once they have lain unused for decayAfter,
// or beyond maxSpare.
const (
	KeptPages  = 8
	maxSpare   = 4096
	decayAfter = time.Second
)

// Spare is a heap's cache of empty pages.
type Spare struct {
	pages   []mem.Addr
	unused  int // the fewest pages there have been since the last look
	surplus int // pages that are to go back
	looked  time.Time
}

// Take returns an empty page, or 0 if the system refuses one.
func (s *Spare) Take() mem.Addr {
	n := len(s.pages) - 1
	if n < 0 {
		return mem.TakePage()
	}
	page := s.pages[n]
	s.pages, s.unused = s.pages[:n], min(s.unused, n)
	return page
}

// Give takes an empty page.
func (s *Spare) Give(page mem.Addr) {
	if len(s.pages) < maxSpare {
		s.pages = append(s.pages, page)
	} else {
		mem.GivePage(page)
	}
}

// Len is the number of spare pages.
func (s *Spare) Len() int { return len(s.pages) }

// Trim gives all but `keep` pages back to the system.
func (s *Spare) Trim(keep int) {
	for len(s.pages) > keep {
		mem.GivePage(s.Take())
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
	n := min(s.surplus, 4)
	s.surplus -= n
	s.Trim(max(len(s.pages)-n, KeptPages))
}
