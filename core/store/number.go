package store

import (
	"bytes"
	"math"

	"tenure/core/layout"
)

// BoxNumber makes an owned cell for an integer or a double, from its bits.
func (s *Store) BoxNumber(kind uint8, bits uint64) Val {
	v := s.NewCell(kind, layout.GCLeaf)
	v.Dual().Own = bits
	return v
}

// NewInt makes an owned integer.
func (s *Store) NewInt(n int64) Val {
	if v, fits := layout.SmallInt(n); fits {
		return v
	}
	return s.BoxNumber(layout.KindInt, uint64(n))
}

// NewNumber makes an owned double.
func (s *Store) NewNumber(f float64) Val {
	if v, fits := layout.SmallDouble(f); fits {
		return v
	}
	return s.BoxNumber(layout.KindNumber, math.Float64bits(f))
}

// IntOf reads a value of KindInt.
func IntOf(v Val) int64 {
	if v.IsInt() {
		return v.Int()
	}
	return int64(v.Dual().Own)
}

// NumberOf reads a value of KindNumber.
func NumberOf(v Val) float64 {
	if v.IsDouble() {
		return v.Double()
	}
	return math.Float64frombits(v.Dual().Own)
}

// Same tells whether two values are one: by content for numbers and strings, else by identity.
func Same(a, b Val) bool {
	if a == b || a.Kind() != b.Kind() {
		return a == b
	}
	switch a.Kind() {
	case layout.KindInt:
		return IntOf(a) == IntOf(b)
	case layout.KindNumber:
		x, y := NumberOf(a), NumberOf(b)
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	case layout.KindString:
		return bytes.Equal(Text(a), Text(b))
	}
	return false
}
