// What a path knows of a number: its bounds, and the small numbers between them that it is not.

package flow

import "math"

// span is a set of numbers. The extremes of int64 stand for no bound.
type span struct {
	lo, hi int64
	holes  uint64 // bit i is for the number firstHole+i
}

// firstHole leaves room for the negative tags and error codes that code commonly tests for.
const firstHole = -16

var (
	anything  = span{lo: math.MinInt64, hi: math.MaxInt64}
	notZero   = anything.without(0)
	zeroOrOne = span{lo: 0, hi: 1}
)

func point(n int64) span   { return span{lo: n, hi: n} }
func atLeast(n int64) span { return span{lo: n, hi: math.MaxInt64} }
func atMost(n int64) span  { return span{lo: math.MinInt64, hi: n} }

func (s span) isEmpty() bool { return s.lo > s.hi }
func (s span) isPoint() bool { return s.lo == s.hi }
func (s span) isTrue() bool  { return s.holes&hole(0) != 0 || s.lo > 0 || s.hi < 0 }
func (s span) isFalse() bool { return s == point(0) }

// hole is 0 for a number that cannot be one.
func hole(n int64) uint64 {
	if n < firstHole || n >= firstHole+64 {
		return 0
	}
	return 1 << (n - firstHole)
}

// below has the bits of the numbers that are less than n.
func below(n int64) uint64 {
	if n <= firstHole {
		return 0
	}
	return hole(n) - 1
}

// outside has the bits of the numbers beyond the bounds.
func (s span) outside() uint64 { return below(s.lo) | ^below(shift(s.hi, 1)) }

// tidy keeps holes only where the bounds cannot say it, so that equal sets are equal spans.
func (s span) tidy() span {
	if s.holes == 0 {
		return s
	}
	for s.holes&hole(s.lo) != 0 {
		s.lo++
	}
	for s.holes&hole(s.hi) != 0 {
		s.hi--
	}
	s.holes &^= s.outside()
	return s
}

func (s span) meet(t span) span {
	return span{max(s.lo, t.lo), min(s.hi, t.hi), s.holes | t.holes}.tidy()
}

func (s span) hull(t span) span {
	return span{min(s.lo, t.lo), max(s.hi, t.hi), (s.holes | s.outside()) & (t.holes | t.outside())}.tidy()
}

func (s span) excludes(t span) bool { return s.meet(t).isEmpty() }

// without removes n, if a span can say so.
func (s span) without(n int64) span {
	switch n {
	case s.lo:
		s.lo = shift(s.lo, 1)
	case s.hi:
		s.hi = shift(s.hi, -1)
	default:
		s.holes |= hole(n)
	}
	return s.tidy()
}

func (s span) plus(n int64) span {
	if n == 0 {
		return s
	}
	return span{lo: shift(s.lo, n), hi: shift(s.hi, n)}
}

// shift adds n to a bound, and stops at the extremes.
func shift(bound, n int64) int64 {
	switch sum := bound + n; {
	case bound == math.MinInt64 || bound == math.MaxInt64:
		return bound
	case n > 0 && sum < bound:
		return math.MaxInt64
	case n < 0 && sum > bound:
		return math.MinInt64
	default:
		return sum
	}
}
