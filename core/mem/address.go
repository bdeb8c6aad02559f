// Package mem maps memory that Go's collector does not know about, and views it as Go values. It is
// the only package of the core that uses unsafe. What is stored there must hold no Go pointer.
package mem

import "unsafe"

// Addr is an address outside Go's heap. Zero is nil.
type Addr uintptr

// At views the memory at a as a T.
func At[T any](a Addr) *T { return (*T)(unsafe.Add(nil, a)) }

// Slice views the memory at a as n values of T.
func Slice[T any](a Addr, n int) []T { return unsafe.Slice(At[T](a), n) }

// Item views item i of an array at a.
func Item[T any](a Addr, i uint) *T { return At[T](a + Addr(i)*Addr(SizeOf[T]())) }

// Of is the inverse of At.
func Of[T any](p *T) Addr { return Addr(unsafe.Pointer(p)) }

// SizeOf is the size of a T in bytes.
func SizeOf[T any]() uint64 {
	var t T
	return uint64(unsafe.Sizeof(t))
}

// CString views the bytes at a, up to the first NUL.
func CString(a Addr) []byte {
	n := 0
	for *At[byte](a + Addr(n)) != 0 {
		n++
	}
	return Slice[byte](a, n)
}

// BytesOf views a pointer-free value as bytes.
func BytesOf[T any](p *T) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(p)), SizeOf[T]()) }
