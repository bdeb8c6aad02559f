package sample

import (
	"math/bits"

	"example/mem"
)

// trail remembers its calls in their order.
type trail struct {
	state uint64
	slots [4]uint64
	pairs [2]pair
}

func start(a uint64, m mem.Addr) *trail {
	t := mem.At[trail](m)
	t.state = a
	return t
}

func (t *trail) next(n uint64) uint64 {
	t.state = t.state*31 + n
	t.slots[t.state%4]++
	return t.state
}

func (t *trail) peek() uint64          { return t.state }
func (t *trail) odd(n uint64) bool     { return t.next(n)&1 == 1 }
func (t *trail) two() (uint64, uint64) { return t.next(8), t.next(9) }
func (t *trail) pick() *pair           { return &t.pairs[t.next(7)%2] }

func twice(p *uint64) uint64 {
	*p *= 2
	return *p + 1
}

func OrderOfArguments(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	t.next(t.next(1) - t.next(2))
	return mix(t.peek(), t.next(b), mix(t.next(2), t.peek(), t.next(t.next(3))))
}

func OrderOfOperands(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	return t.next(1) - t.next(b)*t.next(3)>>(t.next(4)&7) + number(t.next(5) < t.next(6)) + min(t.next(1), t.next(2))
}

func ReadsComeAfterCalls(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	x := t.state - t.next(1) + t.slots[0]*t.next(b)
	y := b + twice(&b)*b
	b += twice(&b)
	return mix(x, y, b) + t.state ^ t.next(2)
}

func BuiltinsTakeTheirTurn(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	return mix(max(t.state, b), uint64(len(t.slots[t.state%4:])), t.next(1))
}

func OrderOfLogic(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	if t.odd(1) && t.next(2) < t.next(b) || !t.odd(t.state-t.next(3)) {
		t.next(4)
	}
	if t.odd(b) && debug {
		return 0
	}
	return mix(number(t.state&2 == 0 && b > 5), t.next(1), number(t.odd(b) || t.odd(2))) + t.next(3)
}

func OrderInLiterals(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	p := pair{y: t.next(1), x: t.next(b)}
	p = pair{p.y, p.x}
	t.pairs[0] = p
	t.pairs[0] = pair{t.pairs[0].y, t.pairs[0].x + 1}
	return p.x - p.y
}

func OrderOfIndexes(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	t.slots[t.next(1)%4] = t.next(b)
	t.slots[t.state%4] = t.next(2)
	t.pick().x = t.pick().y + t.next(1)
	return t.slots[t.next(3)%2 : 3+t.next(4)%2][t.next(5)%2] + t.pick().scaled(t.next(6))
}

func CompoundPlacesAreFoundOnce(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	t.slots[t.next(1)%4] += t.next(b)
	t.pick().y <<= b
	t.pick().x++
	t.state -= t.next(2)
	mem.Slice[int8](m+100, 4)[t.next(3)%4]--
	high, low := bits.Mul64(t.next(1), 77)
	return high ^ low ^ uint64(len(mem.CString(m+mem.Addr(t.next(1)%8))))
}

func ParallelAssignment(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	a, b = b, a+b
	i := a % 4
	i, t.slots[i] = b%4, a
	t.slots[i], t.slots[a%4] = t.slots[a%4], t.slots[i]+1
	t.state, t.slots[t.state%4] = b, t.state
	p, q := &t.pairs[0], &t.pairs[1]
	p, p.x, q.y = q, 5, 6
	p.x, q.x = 7, p.x
	q, p = &t.pairs[0], nil
	a, _, b = t.next(1), t.next(2), t.next(3)
	alias := &b
	*alias, a = a, b
	return mix(a, b, i+q.x+number(p == nil))
}

func OrderOfResults(a, b uint64, m mem.Addr) uint64 {
	t := start(a, m)
	x, y := t.two()
	t.state, t.slots[t.state%4] = t.two()
	t.pick().x, _ = t.two()
	x, z := y, x
	var u, v = t.state, t.next(b)
	t.two()
	return mix(x, z, u-v)
}

func OrderInHeads(a, b uint64, m mem.Addr) (n uint64) {
	t := start(a, m)
	for i := t.next(1) - t.next(2); t.next(1)%8 > t.next(b)%4 && n < 9; i, n = t.next(i), n+1 {
		switch t.next(2) % 3 {
		case t.next(1)%2 + t.next(2)%2, t.next(3) % 3:
			continue
		case t.next(4) % 3:
			t.next(i)
		}
	}
	for range t.next(1)%3 + t.next(2)%2 {
		t.next(5)
	}
	return n
}
