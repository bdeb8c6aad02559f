// Package mem gives the intrinsics of that name their meaning in Go.
package mem

import "unsafe"

type Addr uintptr

func Likely(b bool) bool             { return b }
func Unlikely(b bool) bool           { return b }
func Of[T any](p *T) Addr            { return Addr(unsafe.Pointer(p)) }
func OfText(s string) Addr           { return Of(unsafe.StringData(s)) }
func At[T any](a Addr) *T            { return (*T)(unsafe.Pointer(a)) }
func Item[T any](a Addr, i uint) *T  { return &Slice[T](a, int(i)+1)[i] }
func Slice[T any](a Addr, n int) []T { return unsafe.Slice(At[T](a), n) }
func SizeOf[T any]() uint64          { return uint64(unsafe.Sizeof(*new(T))) }

func Optional[T any](a Addr) *T  { return At[T](a) }
func BytesOf[T any](p *T) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(p)), SizeOf[T]()) }

func CString(a Addr) (text []byte) {
	for *At[byte](a + Addr(len(text))) != 0 {
		text = Slice[byte](a, len(text)+1)
	}
	return text
}
