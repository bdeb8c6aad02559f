// Package sample holds each construct of the subset. Every exported function is a case: it takes two numbers, and
// perhaps some zeroed memory, and must give the same result and leave the same memory in Go and in C.
package sample

import (
	"math"

	"example/mem"
)

//translate:outline
func mix(a, b, c uint64) uint64 { return (a*0x9e3779b97f4a7c15+b)*0xff51afd7ed558ccd + c }

func number(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// bitsOf gives a float's bits. Which NaN an operation gives is left open by both languages.
func bitsOf(f float64) uint64 {
	if f != f {
		return 1
	}
	return math.Float64bits(f)
}

// Digest sums up the memory after a case, and zeroes it for the next.
//
//translate:outline
func Digest(m mem.Addr) (sum uint64) {
	for _, word := range mem.Slice[uint64](m, 64) {
		sum = mix(sum, word, 1)
	}
	clear(mem.Slice[uint64](m, 64))
	return sum
}
