package sample

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"sync/atomic"

	"example/mem"
)

type flags uint16

const (
	red flags = 1 << iota
	green
	blue flags = 0x8000

	huge     = 1 << 100
	topBit   = 1 << 63
	below    = -1 << 40
	thousand = 1e3
	minus    = -5
	third    = 1.0 / 3
	debug    = false
)

func LargeConstants(a, b uint64) uint64 {
	return mix(a&topBit+huge>>90, uint64(int64(b)/below+math.MinInt64), a%thousand+b&^0xffffffff+0xffff_ffff*a)
}

func NegativeConstants(a, b uint64) uint64 {
	x := int32(a)
	return mix(uint64(x/minus-minus), uint64(-2147483648^x&-8), uint64(int64(b)&^-2147483648 - -1)+number(x > math.MinInt32))
}

func TypedConstants(a, b uint64) uint64 {
	const local = green | 8
	f := flags(a)&(red|blue) | flags(b)&^(green|blue)
	return mix(uint64(f*blue+local), uint64(^f), number(byte(a) == '\n' || byte(a) > 'a' || byte(b) == '\'' || rune(b) == 'é'))
}

func Precedence(a, b uint64) uint64 {
	return mix(a+b<<3, a|b&7^a>>1-b, a-(b-a)+a/(b|1)*3+number(a&1 == b&1 == (a < b) != !(b > 9)))
}

func FloatArithmetic(a, b uint64) uint64 {
	x, y := math.Float64frombits(a), math.Float64frombits(b)
	z := -x
	z /= 4
	z++
	return mix(bitsOf(x+y-(y-1e100)), bitsOf(x*y/third), bitsOf(- -z)+bitsOf(x/y)+bitsOf(0.1 - -y)+bitsOf(x*-2.5))
}

func FloatComparisons(a, b uint64) uint64 {
	x, y := math.Float64frombits(a), math.Float64frombits(b)
	return mix(number(x < y)+2*number(!(x >= y)), number(x == y)+2*number(math.IsNaN(x)),
		number(x > math.MaxFloat64)+2*number(y == math.SmallestNonzeroFloat64))
}

func SingleFloatsRoundAtEachStep(a, b uint64) uint64 {
	x, y := float32(int32(a)), float32(int16(b))
	return mix(bitsOf(float64(x*0.1)), bitsOf(float64(x/3+y)), bitsOf(float64(x+16777217)))
}

func FloatsConvertOrDoNotComeBack(a, b uint64) uint64 {
	if f := math.Float64frombits(a); float64(int32(f)) == f {
		return uint64(int32(f))
	} else if f >= 0 && f < 1<<64 {
		return uint64(f)
	} else if f < 0 && f >= math.MinInt64 {
		return uint64(int64(f))
	}
	return 7
}

func Bits(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b+1)
	small, _ := bits.Mul64(3, a)
	return mix(high^small, low^bits.RotateLeft64(a, int(b)), uint64(bits.Len64(a)<<16+bits.Len32(uint32(b))<<8+bits.TrailingZeros64(a)))
}

func Hints(a, b uint64) uint64 {
	if mem.Likely(a < b) && !mem.Unlikely(pair{a, b}.sum() == 3) {
		return number(mem.Likely(a&1 == 0))
	}
	return 2
}

func Bytes(a, b uint64, m mem.Addr) uint64 {
	s := mem.Slice[byte](m, 64)
	binary.LittleEndian.PutUint64(s[1:], a)
	binary.LittleEndian.PutUint32(s[19:], uint32(b))
	return mix(binary.LittleEndian.Uint64(s[3:]), uint64(binary.LittleEndian.Uint32(s[18:])<<4),
		number(bytes.Equal(s[1:3], s[19:21]))+2*number(bytes.Equal(nil, s[:b&1]))+4*uint64(len(mem.CString(m+1))))
}

func Addresses(a, b uint64, m mem.Addr) uint64 {
	mem.Item[pair](m, uint(a%8)).y = b
	mem.At[[4]uint16](m + 200)[b%4] = uint16(a)
	return mix(uint64(mem.Of(&mem.At[pair](m+16).y)-m), mem.SizeOf[record]()-100, number(mem.At[pair](0) == nil))
}

func OptionalAddresses(a, b uint64, m mem.Addr) uint64 {
	if p := mem.Optional[pair](m * mem.Addr(a&1)); p != nil {
		p.y = b
		return 1
	}
	return 0
}

func BytesOfValues(a, b uint64, m mem.Addr) uint64 {
	local, t := pair{a, b}, start(a, m+64)
	n := copy(mem.BytesOf(mem.Item[uint32](m, uint(t.next(1)%4))), mem.BytesOf(&local)[b%16:])
	mem.BytesOf(&local)[a%16] = 7
	return mix(local.x, local.y, uint64(n+len(mem.BytesOf(&local))))
}

func Atomics(a, b uint64, m mem.Addr) uint64 {
	wide, narrow := mem.At[uint64](m), mem.At[uint32](m+8)
	atomic.StoreUint64(wide, a)
	atomic.StoreUint32(narrow, uint32(a))
	return mix(atomic.LoadUint64(wide)-atomic.AddUint64(wide, b), uint64(atomic.AndUint32(narrow, uint32(b))-atomic.OrUint32(narrow, 6)),
		uint64(atomic.LoadUint32(narrow)))
}
