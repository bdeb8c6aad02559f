package tcltext

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type failer interface{ Fatalf(string, ...any) }

var listSyntax = textOf("{", "}", `\`, `"`, "[", "]", "$", ";", "#", " ", "\t", "\n", "\r", "\v", "\f",
	"\x00", "\xff", "é", "😀", "a", "x", "u", "U", "n", "0", "7", "d8")

func quote(t failer, s string, first bool) string {
	size, q := ScanElement([]byte(s), first)
	dst := make([]byte, size)
	if n := PutElement(dst, []byte(s), q); n != size {
		t.Fatalf("%q: wrote %d bytes, scanned %d", s, n, size)
	}
	return string(dst)
}

func join(t failer, elements []string) string {
	words := make([]string, len(elements))
	for i, element := range elements {
		words[i] = quote(t, element, i == 0)
	}
	return strings.Join(words, " ")
}

func split(text string, kind Kind) (elements []string, err error) {
	s := NewScanner([]byte(text), kind)
	for raw, literal, ok := s.Next(); ok; raw, literal, ok = s.Next() {
		if !literal {
			raw = Unescape(nil, raw)
		}
		elements = append(elements, string(raw))
	}
	return elements, s.Err()
}

func checkRoundTrip(t failer, elements []string) {
	text := join(t, elements)
	if got, err := split(text, List); err != nil || !slices.Equal(got, elements) {
		t.Fatalf("%q became %q, which reads as %q, %v", elements, text, got, err)
	}
}

func checkListText(t failer, text string) {
	elements, _ := split(text, List)
	checkRoundTrip(t, elements)
	raw := []byte(text)
	want := Unescape(nil, raw)
	if got := Unescape(raw[:0], raw); len(want) > len(raw) || !bytes.Equal(got, want) {
		t.Fatalf("%q unescapes to %q, and in place to %q", text, want, got)
	}
}

func TestElementsAreQuotedAsTclQuotesThem(t *testing.T) {
	for element, want := range map[string]string{
		"": "{}", "abc": "abc", "é\x00\xff": "é\x00\xff", "a#": "a#", "a{b}": "a{b}",
		"a b": "{a b}", "a\nb": "{a\nb}", "$a": "{$a}", "[": "{[}", ";": "{;}", "] ": "{] }",
		"{a}": "{{a}}", `"a`: `{"a}`, `a\b`: `{a\b}`, `\{`: `{\{}`, `\\`: `{\\}`,
		"]": `\]`, `a"`: `a\"`, "a{b}]": `a{b}\]`,
		"{": `\{`, "}{": `\}\{`, `a\`: `a\\`, `\\\`: `\\\\\\`, "\\\n": `\\\n`, `{\}`: `\{\\\}`,
		"{\t\n\v\f\r\a $;[]\"": `\{\t\n\v\f\r` + "\a" + `\ \$\;\[\]\"`,
	} {
		for _, first := range []bool{true, false} {
			if got := quote(t, element, first); got != want {
				t.Errorf("%q: got %q, want %q", element, got, want)
			}
		}
	}
}

func TestLeadingHashIsQuotedOnlyInTheFirstElement(t *testing.T) {
	for element, want := range map[string]string{
		"#": "{#} #", "#]": `{#]} #\]`, "#{": `\#\{ #\{`, "# a": "{# a} {# a}", "#{}": "{#{}} #{}",
	} {
		if got := join(t, []string{element, element}); got != want {
			t.Errorf("%q: got %q, want %q", element, got, want)
		}
	}
}

var wellFormed = map[string][]string{
	"": nil, " \t\n\v\f\r": nil, " a  b ": {"a", "b"}, `{} ""`: {"", ""}, "a\x00b": {"a\x00b"},
	"{a {b c}} d": {"a {b c}", "d"}, `{a\n\}}`: {`a\n\}`}, "{a\\\n b}": {"a\\\n b"},
	`"a {\"\n" b`: {"a {\"\n", "b"}, `a{ b" }`: {"a{", `b"`, "}"},
	`a\ b c\`: {"a b", `c\`}, "a\\\n \tb c": {"a b", "c"}, "a\\\n\nb": {"a ", "b"},
}

func TestListTextSplitsAsTclSplitsIt(t *testing.T) {
	for text, want := range wellFormed {
		if got, err := split(text, List); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v, want %q", text, got, err, want)
		}
	}
}

var malformed = map[string]string{
	"a {b": "unmatched open brace in KIND", `{a\}`: "unmatched open brace in KIND", `{\`: "unmatched open brace in KIND",
	`"`: "unmatched open quote in KIND", `"a\"`: "unmatched open quote in KIND",
	"{a}bc d":                       `KIND element in braces followed by "bc" instead of space`,
	`"a""b"`:                        `KIND element in quotes followed by ""b"" instead of space`,
	"{}0123456789abcdefghijk":       `KIND element in braces followed by "0123456789abcdefghij" instead of space`,
	"{}€€€€€€€":                     `KIND element in braces followed by "€€€€€€" instead of space`,
	"{}0123456789abcdefg\x00hijklm": "KIND element in braces followed by \"0123456789abcdefg\x00h\" instead of space",
}

func TestMalformedTextGivesTclsMessage(t *testing.T) {
	for text, message := range malformed {
		for kind, name := range map[Kind]string{List: "list", Dict: "dict"} {
			want := strings.Replace(message, "KIND", name, 1)
			if _, err := split(text, kind); err == nil || err.Error() != want {
				t.Errorf("%q: got %v, want %s", text, err, want)
			}
		}
	}
}

func TestScannerStaysStoppedAfterAnError(t *testing.T) {
	s := NewScanner([]byte("{a}b c"), List)
	for range 2 {
		if raw, _, ok := s.Next(); ok || s.Err() == nil {
			t.Fatalf("got %q, %v", raw, s.Err())
		}
	}
}

func TestBackslashSequencesStopWhereTclStops(t *testing.T) {
	for raw, want := range map[string]string{
		`\a\b\f\n\r\t\v`: "\a\b\f\n\r\t\v", `\q\\\é\8`: `q\é8`, "\\\xff": "\xff", `\`: `\`,
		`\0`: "\x00", `\18`: "\x018", `\1011`: "A1", `\377`: "ÿ", `\400`: " 0",
		`\x`: "x", `\xg`: "xg", `\x4`: "\x04", `\xfff`: "ÿf",
		`\u`: "u", `\u41`: "A", `\u20ACa`: "€a", `\ud83d`: "\xed\xa0\xbd",
		`\U`: "U", `\U1F600`: "😀", `\U10FFFFF`: "\U0010FFFFF", `\U110000`: "\U000110000", `\U000000041`: "\x041",
	} {
		if got := Unescape([]byte("<"), []byte(raw)); string(got) != "<"+want {
			t.Errorf("%s: got %q, want %q", raw, got[1:], want)
		}
	}
}

func TestEveryListReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkRoundTrip(t, rapid.SliceOfN(listSyntax, 0, 4).Draw(t, "elements")) })
}

func TestAnyTextStaysWithinItsSizeBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkListText(t, listSyntax.Draw(t, "text")) })
}

func FuzzListReader(f *testing.F) {
	for text := range wellFormed {
		f.Add(text)
	}
	for text := range malformed {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		checkListText(t, text)
		checkRoundTrip(t, []string{text, text})
	})
}
