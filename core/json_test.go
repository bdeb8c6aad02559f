package core

import (
	"bytes"
	"encoding/json"
	"reflect"
	"testing"
	"unicode/utf8"

	"tenure/core/layout"
	"tenure/core/store"
)

// FuzzJSONAgreesWithTheStandardLibrary reads any bytes. A document that is taken is written, and must then
// mean to encoding/json what the original does; one that is refused leaves nothing behind.
func FuzzJSONAgreesWithTheStandardLibrary(f *testing.F) {
	for _, seed := range []string{`{"a":[1,-0,2.5e-3,9223372036854775807,1e19],"b":{"a":null,"a":true}}`, `"\ud83d\ude00\u0000\n"`,
		"\xef\xbb\xbf[]", "\xff\xfe[\x00]\x00", `[1,]`, `{"a" 1}`, `{1:2}`, `[1e999]`, `[}`, `"\ud800"`, "1 2", "", "\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		s := newSide(t, 0)
		defer s.destroy()
		var want, got any
		valid := utf8.Valid(text) && json.Unmarshal(text, &want) == nil
		r := s.doInGo(func() (Ref, Outcome) { return s.JsonParse(text) })
		if _, message := store.ErrorOf(s.val(r)); message != nil {
			if !bytes.HasPrefix(message, []byte("JSON: line ")) || valid && !bytes.Contains(message, []byte("surrogate")) {
				t.Fatalf("refused with %q", message)
			}
		} else {
			written := s.doInGo(func() (Ref, Outcome) { return s.JsonStringify(r) })
			if err := json.Unmarshal(store.Text(s.val(written)), &got); err != nil || valid && !reflect.DeepEqual(got, want) {
				t.Fatalf("written as %q: %v", store.Text(s.val(written)), err)
			}
			if isUTF8 := utf8.Valid(text) && !bytes.ContainsAny(text, "\x00\ufeff"); isUTF8 && !valid {
				t.Fatal("bad JSON was taken")
			}
			s.free(written)
		}
		s.free(r)
		s.verify()
		s.requireNoReports()
		if values := s.api(layout.OpHeapStat, layout.StatValues); values != 1 {
			t.Fatalf("%d values are left", values-1)
		}
	})
}
