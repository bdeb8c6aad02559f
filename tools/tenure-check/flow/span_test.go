package flow

import (
	"testing"

	"pgregory.net/rapid"
)

func (s span) holds(n int64) bool { return s.lo <= n && n <= s.hi && s.holes&hole(n) == 0 }

// A span that dropped a possible number would cut off a real path.
func TestSpansNeverDropAPossibleNumber(t *testing.T) {
	small := rapid.Int64Range(-4, 4)
	spans := rapid.Custom(func(t *rapid.T) span {
		bounds := []span{anything, notZero, atLeast(small.Draw(t, "lo")), atMost(small.Draw(t, "hi")), anything.without(small.Draw(t, "hole"))}
		return rapid.SampledFrom(bounds).Draw(t, "a").meet(rapid.SampledFrom(bounds).Draw(t, "b"))
	})
	rapid.Check(t, func(t *rapid.T) {
		a, b, k := spans.Draw(t, "a"), spans.Draw(t, "b"), small.Draw(t, "k")
		for n := int64(-6); n <= 6; n++ {
			switch {
			case a.meet(b).holds(n) != (a.holds(n) && b.holds(n)):
				t.Fatalf("meet is wrong about %d", n)
			case !a.holds(n):
			case !a.hull(b).holds(n), !a.plus(k).holds(n + k), n != k && !a.without(k).holds(n):
				t.Fatalf("%d is dropped", n)
			}
		}
	})
}
