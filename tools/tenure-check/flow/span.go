package flow

import "math"

// span is what is known of a number. The extremes of int64 stand for no bound.
type span struct {
	lo, hi  int64
	nonzero bool
}

var (
	anything  = span{lo: math.MinInt64, hi: math.MaxInt64}
	notZero   = span{lo: math.MinInt64, hi: math.MaxInt64, nonzero: true}
	zeroOrOne = span{lo: 0, hi: 1}
)

func point(n int64) span   { return span{lo: n, hi: n} }
func atLeast(n int64) span { return span{lo: n, hi: math.MaxInt64} }
func atMost(n int64) span  { return span{lo: math.MinInt64, hi: n} }

func (s span) isEmpty() bool { return s.lo > s.hi }
func (s span) isPoint() bool { return s.lo == s.hi }
func (s span) isTrue() bool  { return s.nonzero || s.lo > 0 || s.hi < 0 }
func (s span) isFalse() bool { return s == point(0) }

// tidy sets nonzero only where the bounds cannot say it, so that equal sets are equal spans.
func (s span) tidy() span {
	if s.nonzero && s.lo == 0 {
		s.lo = 1
	}
	if s.nonzero && s.hi == 0 {
		s.hi = -1
	}
	s.nonzero = s.nonzero && s.lo < 0 && s.hi > 0
	return s
}

func (s span) meet(t span) span {
	return span{max(s.lo, t.lo), min(s.hi, t.hi), s.nonzero || t.nonzero}.tidy()
}

func (s span) hull(t span) span {
	return span{min(s.lo, t.lo), max(s.hi, t.hi), s.isTrue() && t.isTrue()}.tidy()
}

func (s span) excludes(t span) bool { return s.meet(t).isEmpty() }

// without removes n, if a span can say so.
func (s span) without(n int64) span {
	switch n {
	case 0:
		s.nonzero = true
	case s.lo:
		s.lo = shift(s.lo, 1)
	case s.hi:
		s.hi = shift(s.hi, -1)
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
