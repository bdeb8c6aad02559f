package tcltext

import (
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var integers = map[string]int64{
	"0": 0, "-0": 0, "+7": 7, "010": 10, "08": 8, " \t-12\n\v": -12,
	"0x1F": 31, "-0Xa": -10, "0o17": 15, "0B101": 5, "0d019": 19, "0x0b1": 0xb1,
	"1_000": 1000, "1__0": 10, "0_1": 1, "0xf_f": 255, strings.Repeat("0", 70) + "1": 1,
	"9223372036854775807": math.MaxInt64, "-9223372036854775808": math.MinInt64, "-0x8000000000000000": math.MinInt64,
}

var notNumbers = []string{
	"", " ", "-", "--1", "- 1", "1 2", "1a", "1\x00", "0x", "0x-1", "0b2", "0o8", "0da", "00x1", "١",
	"_1", "1_", "0x_1", "0_x1", "1_.0", "1._0", "1_e1", "1e_1", "1e1_",
	".", "e1", ".e1", "1e", "1e+", "1.2.3", "0x1p3", "0x1.8", "0d1.5", "infi", "infinityx",
	"nan()", "nan(x)", "nan(1", "nan(12345678901234)", "99999999999999999999999x",
}

var doubles = map[string]float64{
	"1.5": 1.5, " -.5 ": -0.5, "5.": 5, "1.e1": 10, "+1E-2": 0.01, "010.5": 10.5, "1_0.2_5e0_1": 102.5,
	"-0": 0, "-0x0": 0, "-0.0": math.Copysign(0, -1), "-1e-999": math.Copysign(0, -1), "0_0.0": 0,
	"inf": math.Inf(1), "-Infinity": math.Inf(-1), "1e999": math.Inf(1), "4.9e-324": 5e-324,
	"18446744073709551616": 0x1p64, "0x1_0000_0000_0000_0000": 0x1p64,
	"0x20000000000001000000": 0x1p77, "0x20000000000001000001": 0x1.0000000000001p77,
	"0x1" + strings.Repeat("0", 256):                      math.Inf(1),
	"1e" + strings.Repeat("9", 40):                        math.Inf(1),
	"1e-" + strings.Repeat("9", 40):                       0,
	"1" + strings.Repeat("0", 2000) + "e-2000":            1,
	"0." + strings.Repeat("0", 200000) + "1e200001":       1,
	"9007199254740993." + strings.Repeat("0", 2000):       1 << 53,
	"9007199254740993." + strings.Repeat("0", 2000) + "1": 1<<53 + 2,
}

func TestIntegersFollowTcl9(t *testing.T) {
	for text, want := range integers {
		if got, err := ParseInt([]byte(text)); got != want || err != Flawless {
			t.Errorf("%q: got %d, %v, want %d", text, got, err, want)
		}
	}
}

func TestIntegersNeverWrap(t *testing.T) {
	for _, text := range []string{
		"9223372036854775808", "-9223372036854775809", "18446744073709551616", "0xffffffffffffffff", "0x10000000000000001",
	} {
		if got, err := ParseInt([]byte(text)); err != ErrRange {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
}

func TestMalformedNumbersAreRefusedByEveryReader(t *testing.T) {
	for _, text := range notNumbers {
		_, intErr := ParseInt([]byte(text))
		_, doubleErr := ParseDouble([]byte(text))
		_, boolErr := ParseBool([]byte(text))
		if intErr != ErrSyntax || doubleErr != ErrSyntax || boolErr != ErrSyntax {
			t.Errorf("%q: got %v, %v, %v", text, intErr, doubleErr, boolErr)
		}
	}
}

func TestDoublesAreReadWithCorrectRounding(t *testing.T) {
	for text, want := range doubles {
		if got, err := ParseDouble([]byte(text)); math.Float64bits(got) != math.Float64bits(want) || err != Flawless {
			t.Errorf("%.40q: got %g, %v, want %g", text, got, err, want)
		}
	}
}

func TestNaNHasItsOwnError(t *testing.T) {
	for _, text := range []string{"NaN", " -nan ", "NAN(7ff)", "nan(1 2)", "nan(1234567890123)"} {
		_, doubleErr := ParseDouble([]byte(text))
		_, boolErr := ParseBool([]byte(text))
		if doubleErr != ErrNaN || boolErr != ErrNaN || !CouldBeDouble([]byte(text)) {
			t.Errorf("%q: got %v, %v", text, doubleErr, boolErr)
		}
	}
}

func TestDoublesAreSpelledAsTclSpellsThem(t *testing.T) {
	for want, f := range map[string]float64{
		"0.0": 0, "-0.0": math.Copysign(0, -1), "1.0": 1, "0.1": 0.1, "-12.25": -12.25,
		"0.0001": 1e-4, "1e-5": 1e-5, "-1.5e-9": -1.5e-9, "1e-10": 1e-10, "1e-100": 1e-100, "5e-324": 5e-324,
		"10000000000000000.0": 1e16, "1e+17": 1e17, "1e+23": 1e23, "1e+105": 1e105,
		"-1.7976931348623157e+308": -math.MaxFloat64, "Inf": math.Inf(1), "-Inf": math.Inf(-1), "NaN": math.NaN(),
	} {
		if got := AppendDouble([]byte("<"), f); string(got) != "<"+want {
			t.Errorf("got %s, want %s", got[1:], want)
		}
	}
}

func TestBooleansAreUniquePrefixesOrNumbers(t *testing.T) {
	for want, texts := range map[bool][]string{
		true:  {"t", "TRUE", "y", "Yes", "on", "1", " -2 ", "0.5", "Inf", "0x10000000000000000"},
		false: {"f", "False", "n", "NO", "of", "off", "0", "-0.0", "0b0", "1e-999"},
	} {
		for _, text := range texts {
			if got, err := ParseBool([]byte(text)); got != want || err != Flawless {
				t.Errorf("%q: got %v, %v", text, got, err)
			}
		}
	}
	for _, text := range []string{"o", " true", "no ", "truer", "\x14"} {
		if got, err := ParseBool([]byte(text)); err != ErrSyntax {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func checkIntText(t failer, n int64) {
	text := make([]byte, IntSize(n))
	if size := PutInt(text, n); size != len(text) || string(text) != strconv.FormatInt(n, 10) {
		t.Fatalf("%d: got %q, size %d", n, text, size)
	}
	if got, ok := CanonicalInt(text); got != n || !ok {
		t.Fatalf("%d: read back %d, %v", n, got, ok)
	}
}

func TestEveryIntegerReadsBack(t *testing.T) {
	for shift := range 64 {
		for _, edge := range []int64{1 << shift, int64(powersOfTen[shift%19])} {
			for _, n := range []int64{edge - 1, edge, 1 - edge, -edge} {
				checkIntText(t, n)
			}
		}
	}
	rapid.Check(t, func(t *rapid.T) { checkIntText(t, rapid.Int64().Draw(t, "n")) })
}

func TestEveryDoubleReadsBackAndIsNoInteger(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := rapid.Float64().Draw(t, "f")
		text := AppendDouble(nil, f)
		got, err := ParseDouble(text)
		if err != Flawless || math.Float64bits(got) != math.Float64bits(f) || len(text) > MaxDoubleSize {
			t.Fatalf("%g became %s, which reads as %g, %v", f, text, got, err)
		}
		if _, err := ParseInt(text); err != ErrSyntax {
			t.Fatalf("%s as an integer: %v", text, err)
		}
	})
}

// The grammar again, as patterns, to check the readers against exact arithmetic.
var (
	integerPattern = regexp.MustCompile(
		`^[-+]?(0[xX][[:xdigit:]](_*[[:xdigit:]])*|0[oO][0-7](_*[0-7])*|0[bB][01](_*[01])*|(0[dD])?\d(_*\d)*)$`)
	decimalPattern = regexp.MustCompile(strings.ReplaceAll(`^[-+]?(D\.?|(D)?\.D)([eE][-+]?D)?$`, "D", `\d(_*\d)*`))
	wordPattern    = regexp.MustCompile(`(?i)^[-+]?(inf|nan)`)
	decimalPrefix  = regexp.MustCompile(`^([-+]?)(0[dD])?0*(\d+)$`)
)

func checkNumberText(t failer, text string) {
	n, intErr := ParseInt([]byte(text))
	f, doubleErr := ParseDouble([]byte(text))
	if got, ok := CanonicalInt([]byte(text)); ok != (intErr == Flawless && text == strconv.FormatInt(n, 10)) || ok && got != n {
		t.Fatalf("%q: canonical %d, %v", text, got, ok)
	}
	// Hit paths take these two short cuts.
	if doubleErr != ErrSyntax && !CouldBeDouble([]byte(text)) {
		t.Fatalf("%q is a double, but does not start as one", text)
	}
	if truth, known := ParseSimpleBool([]byte(text)); intErr == Flawless && (!known || truth != (f != 0)) {
		t.Fatalf("%q as a boolean: %v, %v", text, truth, known)
	}
	trimmed := strings.Trim(text, " \t\n\v\f\r")
	plain := strings.ReplaceAll(trimmed, "_", "")
	wantInt, wantIntErr, wantDouble, wantDoubleErr := int64(0), ErrSyntax, 0.0, Flawless
	switch {
	case integerPattern.MatchString(trimmed):
		exact, _ := new(big.Int).SetString(decimalPrefix.ReplaceAllString(plain, "$1$3"), 0)
		wantDouble, _ = exact.Float64()
		if wantIntErr = ErrRange; exact.IsInt64() {
			wantInt, wantIntErr = exact.Int64(), Flawless
		}
	case decimalPattern.MatchString(trimmed) && len(plain) < decisiveDigits:
		wantDouble, _ = strconv.ParseFloat(plain, 64)
	case decimalPattern.MatchString(trimmed), wordPattern.MatchString(trimmed):
		// The tables cover the words, and the lengths that strconv gets wrong.
		wantDouble, wantDoubleErr = f, doubleErr
	default:
		wantDoubleErr = ErrSyntax
	}
	if n != wantInt || intErr != wantIntErr || f != wantDouble || doubleErr != wantDoubleErr {
		t.Fatalf("%q: got %d, %v and %g, %v; want %d, %v and %g, %v",
			text, n, intErr, f, doubleErr, wantInt, wantIntErr, wantDouble, wantDoubleErr)
	}
}

func TestNumberReadersAgreeWithExactArithmetic(t *testing.T) {
	texts := rapid.OneOf(
		rapid.StringMatching(`[-+ ]?(0[xobd])?[019_.e-]{0,6}`),
		rapid.StringMatching(`-?(0x[08f_]{14,40}|0o[047]{18,40}|0b[01]{50,90}|[0-9]{17,40})`),
		rapid.StringMatching(`[0-9_]{0,30}\.[0-9]{0,30}(e-?[0-9]{1,3})?`))
	rapid.Check(t, func(t *rapid.T) { checkNumberText(t, texts.Draw(t, "text")) })
}

func FuzzNumberReaders(f *testing.F) {
	for text := range integers {
		f.Add(text)
	}
	for text := range doubles {
		f.Add(text[:min(len(text), 100)])
	}
	for _, text := range notNumbers {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkNumberText(t, text) })
}
