package arena

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

const stackPage = layout.PageSize / 8

// Stack is a list of values in whole pages. It never copies itself, so growing makes no pause, and
// it is outside the limit, so a heap that is full can still be collected.
type Stack struct {
	spare *Spare
	pages []*[stackPage]layout.Val
	n     int
}

// Init reserves the first page, so that some work can be done even if the system refuses more.
func (s *Stack) Init(spare *Spare) bool {
	s.spare = spare
	return s.grow()
}

func (s *Stack) grow() bool {
	page := s.spare.takeSmall()
	if page != 0 {
		s.pages = append(s.pages, mem.At[[stackPage]layout.Val](page))
	}
	return page != 0
}

// Len is the number of values.
func (s *Stack) Len() int { return s.n }

// At is the place of value i.
func (s *Stack) At(i int) *layout.Val { return &s.pages[uint(i)/stackPage][uint(i)%stackPage] }

// Push adds a value, unless the system refuses memory.
func (s *Stack) Push(v layout.Val) bool {
	if s.n == len(s.pages)*stackPage && !s.grow() {
		return false
	}
	*s.At(s.n) = v
	s.n++
	return true
}

// Pop removes the last value.
func (s *Stack) Pop() layout.Val {
	s.n--
	return *s.At(s.n)
}

// Truncate keeps the first n values.
func (s *Stack) Truncate(n int) { s.n = n }

// Shrink gives up one page of an empty stack, and tells whether there was one beyond the first.
func (s *Stack) Shrink() bool {
	if len(s.pages) <= 1 {
		return false
	}
	s.dropPage()
	return true
}

// Close gives up every page.
func (s *Stack) Close() {
	for s.n = 0; len(s.pages) > 0; {
		s.dropPage()
	}
}

func (s *Stack) dropPage() {
	last := len(s.pages) - 1
	s.spare.Give(mem.Of(s.pages[last]))
	s.pages[last], s.pages = nil, s.pages[:last]
}
