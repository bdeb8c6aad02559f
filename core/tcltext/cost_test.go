package tcltext

import "testing"

func TestHotFunctionsDoNotAllocate(t *testing.T) {
	list := []byte(`12 -0x1_f 1_0.5 -1.7976931348623157e+308 nan {a b} "é\n" #\{ a\] yes \0`)
	value, out := make([]byte, 0, 64), make([]byte, 64)
	allocations := testing.AllocsPerRun(10, func() {
		s := NewScanner(list, List)
		for raw, _, ok := s.Next(); ok; raw, _, ok = s.Next() {
			value = Unescape(value[:0], raw)
			_, q := ScanElement(value, true)
			PutElement(out, value, q)
			n, _ := ParseInt(value)
			PutInt(out, n)
			f, _ := ParseDouble(value)
			AppendDouble(out[:0], f)
			_, _ = ParseBool(value)
			CharOffset(value, CharCount(value))
			ToModifiedUTF8(out, value)
			FromModifiedUTF8(out, out[:ToModifiedUTF8Size(value)])
			BytesToText(out, value)
			TextToBytes(out, out[:BytesToTextSize(value)])
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkIntegerListRoundTrip(b *testing.B) {
	const items = 1_000_000
	for b.Loop() {
		size := 0
		for n := range int64(items) {
			size += IntSize(n) + 1
		}
		text, end := make([]byte, size), 0
		for n := range int64(items) {
			end += PutInt(text[end:], n)
			text[end] = ' '
			end++
		}
		s, sum := NewScanner(text, List), int64(0)
		for range items {
			raw, _, _ := s.Next()
			n, _ := CanonicalInt(raw)
			sum += n
		}
		if sum != items*(items-1)/2 {
			b.Fatalf("sum %d", sum)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/items, "ns/item")
}
