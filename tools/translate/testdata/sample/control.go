package sample

import (
	"fmt"
	"runtime"

	"example/mem"
)

func Shadowing(a, b uint64) uint64 {
	x := a
	{
		x := x + 1
		b += x
	}
	if x := x * 2; x > b {
		x, a := a, x
		b ^= x - a
	} else if x := x + b; x&1 == 0 {
		b += x
	} else {
		b -= x
	}
	mix, x_2, long, quick, NULL := mix(x, a, b), x+2, a, b, a^b
	return mix + x_2*long - quick + NULL
}

func split(a uint64, _ int, _ bool) (low uint8, _ int, high uint32, ok bool) {
	if low = uint8(a); low > 200 {
		return
	} else if low := low / 2; low > 50 {
		return low, -1, 0xffffffff, true
	}
	high, ok = uint32(a>>32), true
	return uint8(high), 2, uint32(low), !ok
}

func forward(a uint64) (uint8, int, uint32, bool) { return split(a, 0, false) }

func Results(a, b uint64) uint64 {
	low, n, high, ok := forward(a)
	var other, _, _, _ = split(b, 1, true)
	return mix(uint64(low+other), uint64(n)+number(ok), uint64(high))
}

func Switches(a, b uint64) (n uint64) {
	switch x := int8(a); x {
	default:
		n = 1
	case 0, -1, -128:
		n = 2
	case int8(b):
		x := 3
		n = uint64(x)
	case 7:
	}
	switch {
	case a < b, a == 9:
		n += 10
	case debug:
		n += 20
	}
	switch a > 5 {
	case b > 5:
		n += 100
	}
	switch word := words[a%4]; word {
	case "", "one":
		return n
	default:
		return n + 1000
	}
}

func Loops(a, b uint64) (n uint64) {
	for i := 0; i < int(a%9); i++ {
		switch {
		case i == 2:
			continue
		case i == 3:
			for {
				if n++; n%4 == 0 {
					break
				}
			}
		}
		n += uint64(i)
	}
	for i, j := a%7, b%11; i < j; i, j = i+1, j-1 {
		n = n*3 + i*j
	}
	for b > 9 {
		b /= 10
	}
	for n++; debug; {
	}
	for i := b; ; i++ {
		if i%4 == 0 {
			return n + i
		}
	}
}

func Ranges(a, b uint64, m mem.Addr) (n uint64) {
	limit := a % 6
	for i := range limit {
		limit, i = 100, i*2
		n += i
	}
	for i := range 3 {
		n += uint64(i)
	}
	s := mem.Slice[uint64](m, 8)
	for i, item := range s {
		s = s[:len(s)-1]
		mem.Slice[uint64](m, 9)[i+1] = item + b
	}
	var local [5]uint64
	for i := range local {
		local[i] = n + uint64(i)
	}
	for i := range &local {
		j := uint64(i)
		n += twice(&j)
	}
	for _, item := range local[1:] {
		item++
		n = n*5 + item
	}
	return n + local[2]
}

//translate:true
func inC() bool { return false }

func viaGo(a uint64) uint64 { return uint64(len(fmt.Sprint(a % 10))) }

func afterGuard(a uint64) uint64 {
	if inC() {
		return 1
	}
	return viaGo(a)
}

func DeadCodeIsLeftOut(a, b uint64) (n uint64) {
	if mem.Unlikely(!inC()) && viaGo(a) == 0 {
		panic("no digits")
	}
	if inC() || viaGo(a) == 1 {
		n = afterGuard(b)
	} else {
		n = viaGo(b)
	}
	switch {
	case a > b && !inC():
		n += viaGo(a) - 1
	case inC():
	default:
		defer viaGo(a)
	}
	return n
}

// isQuick is in Go what the hidden parameter is in C. The cases start with it true.
var isQuick = true

//translate:quick
func hurried() bool { return isQuick }

func inner(a uint64) uint64 { return a + number(hurried()) }

//translate:outline
func leisurely(a uint64) uint64 {
	if !inC() {
		isQuick = false
		defer func() { isQuick = true }()
	}
	if hurried() {
		return 0
	}
	return inner(a)
}

func QuickIsPassedDown(a, b uint64) uint64 { return mix(inner(a), leisurely(b), inner(b)) }

//translate:extern
func byHand(p *uint64) uint64 {
	defer func() { *p++ }()
	return *p
}

func ExternsAreCalledInOrder(a, b uint64) uint64 { return mix(byHand(&a), byHand(&a), a) }

// here is __LINE__ in C.
//
//translate:extern
func here() uint64 {
	_, _, line, _ := runtime.Caller(1)
	return uint64(line)
}

func LinesAreThoseOfGo(a, b uint64) uint64 {
	x, y := here(), here()

	// A gap.
	switch a % 3 {
	default:
		x = x*1000 + here()
	case here() % 2:
		y = y*1000 + here()
	}
	for i := range here() % 2 {
		x += here() + i
	}
	if b == here() {
		return 0
	} else if z := here(); b > z {
		return mix(x, y, z)
	}
	return mix(x, y, here())
}
