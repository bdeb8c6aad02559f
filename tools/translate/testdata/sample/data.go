package sample

import "example/mem"

type pair struct{ x, y uint64 }

func (p pair) sum() uint64 {
	p.x += p.y
	return p.x
}

func (p *pair) scaled(n uint64) uint64 {
	p.x *= n
	return p.x
}

func (f flags) has(g flags) bool { return f&g != 0 }
func (f *flags) set(g flags)     { *f |= g }

type record struct {
	small uint8
	_     [2]byte
	flags
	pair
	class bool
	_     uint16
	grid  [2][3]int16
}

type linked struct {
	*record
	text []byte
}

func Methods(a, b uint64, m mem.Addr) uint64 {
	p, q := pair{a, b}, mem.At[pair](m)
	*q = p
	p.scaled(3)
	return mix(p.sum(), q.sum(), (*q).scaled(b)) + (&p).x + *&q.y
}

func Embedding(a, b uint64, m mem.Addr) uint64 {
	r := mem.At[record](m)
	*r = record{small: uint8(a), pair: pair{x: a}, class: a > b}
	l := linked{record: r}
	l.set(flags(b))
	l.y, l.grid[a%2][b%3] = b, int16(a)
	snapshot := *r
	snapshot.grid[0][0]++
	return mix(l.scaled(5), snapshot.sum()+uint64(snapshot.grid[0][0]), number(r.has(red))+2*number(l.text == nil))
}

// These point to each other, and the one that is met first is held by the other.
type (
	leaf struct {
		owner *branch
		n     uint64
	}
	branch struct {
		leaves [2]leaf
		others []branch
	}
)

func StructsInACircle(a, b uint64) uint64 {
	var first leaf
	var tree branch
	first.n, first.owner = a, &tree
	first.owner.leaves[1].n = b
	return first.n - tree.leaves[1].n + uint64(len(tree.others))
}

type world struct {
	clock uint64
	stock pair
}

//translate:view
type stockView struct {
	*pair
	notes map[string]int
}

//translate:view
type worldView struct {
	*world
	stock stockView
	log   []string
}

//translate:view
type outerView struct {
	*worldView
	again *worldView
}

func (s *stockView) add(n uint64) { s.x += n }
func (w worldView) tick() uint64 {
	w.clock++
	return w.clock
}

//translate:extern
func viewOf(m mem.Addr) *outerView {
	w := &worldView{world: mem.At[world](m)}
	w.stock.pair = &w.world.stock
	return &outerView{w, w}
}

func Views(a, b uint64, m mem.Addr) uint64 {
	o := viewOf(m)
	o.clock = a
	o.stock.add(b)
	s, w := &o.again.stock, *o.worldView
	s.y = w.tick()
	return mix(o.tick(), s.sum(), o.world.stock.scaled(3))
}

func Slices(a, b uint64, m mem.Addr) uint64 {
	s := mem.Slice[uint16](m, 16)
	for i := range s {
		s[i] = uint16(a >> i)
	}
	moved := copy(s[a%8:], s[b%8:12])
	clear(s[b%4:][:2])
	var none []uint16
	clear(none[:0])
	longer := s[2:4][:6]
	return mix(uint64(moved+copy(none, s)), uint64(longer[5])+uint64(len(s[16:])), number(none[0:] == nil)+2*number(nil != s[:0]))
}

func fill(p *[4]uint32, n uint32) { (*p)[1], p[2] = n, n+1 }

func ArraysStartAtZero(a, b uint64) (n uint64) {
	var spare [2]uint32
	for i := range uint64(3) {
		var local [4]uint32
		local[(a+i)%4] += uint32(b)
		fill(&local, local[3])
		part := local[:]
		if b&1 == 0 {
			part = spare[:]
		}
		part = part[1:]
		n = mix(n, uint64(local[0]+local[2]), uint64(part[0])+uint64(len(local)))
	}
	return n
}

const awkward = "a\"b\\c??/\x00" + "1é\n"

var (
	words   = [...]string{"", "one", awkward, "three"}
	sparse  = [8]int64{1: minus, below, 6: lowest, 7: 'x'}
	weights = [2]float32{0.1, -3}
)

const lowest = -1 << 63

func Strings(a, b uint64, m mem.Addr) uint64 {
	s := words[a%4]
	n := copy(mem.Slice[byte](m, 32), s)
	return mix(uint64(n)+uint64(awkward[b%12]), number(s == words[b%4])+2*number(s[len(s)/2:] != "ne"), uint64("0123"[a%4]+*mem.At[byte](mem.OfText(awkward) + 2)))
}

func Tables(a, b uint64) (n uint64) {
	for i := range sparse {
		n += uint64(sparse[i]) >> (a % 64)
	}
	return n + bitsOf(float64(weights[b%2]))
}
