package api

import (
	"reflect"
	"strings"
	"testing"
)

const sample = `/* The file. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* == Marks ==
 *
 * About marks. */

/* The marks. */
#define TN_OWNED __attribute__((tn_owned))
#define TN_TAKES __attribute__((tn_takes))
#define TN_NORETURN __attribute__((noreturn))

/* Colours. */
enum { TN_RED = 4, TN_GREEN };

/* == Calls == */

/* A table. */
typedef struct tn_table {
  size_t size; /* not a doc comment */
  bool a, *b;
  bool (*test)(const void *object, int *);
  uint32_t spare[3];
} tn_table;

/* A callback. */
typedef const char *(*tn_namer)(void);

/* Two
 * lines. */
TN_OWNED const char *tn_name(const tn_table *table,
                             TN_TAKES bool flag, void **out);

TN_NORETURN void tn_stop(void);

/* Inline. */
static inline bool tn_yes(void) {
  return true;
}
`

func expect(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func parseSample(t *testing.T) *Header {
	t.Helper()
	h, err := ParseText("sample.h", sample)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestFunctionsKeepTheirSpellingMarksAndComments(t *testing.T) {
	h := parseSample(t)
	expect(t, *h.Functions[0], Function{
		Name: "tn_name", Doc: "Two\nlines.", Section: "Calls", Result: "const char *", Ownership: Owned,
		Params: []Param{{"table", "const tn_table *", false}, {"flag", "bool", true}, {"out", "void **", false}},
	})
	expect(t, *h.Functions[1], Function{Name: "tn_stop", Section: "Calls", Result: "void", NoReturn: true})
	expect(t, *h.Functions[2], Function{Name: "tn_yes", Doc: "Inline.", Section: "Calls", Result: "bool", Inline: true})
	expect(t, h.Exported(), h.Functions[:2])
}

func TestStructsHaveTheCompilersLayout(t *testing.T) {
	test := &Signature{"bool", []Param{{Name: "object", Type: "const void *"}, {Type: "int *"}}}
	expect(t, *parseSample(t).Structs[0], Struct{Name: "tn_table", Size: 48, Align: 8, Fields: []Field{
		{"size", "size_t", 0, 8, nil},
		{"a", "bool", 8, 1, nil},
		{"b", "bool *", 16, 8, nil},
		{"test", "bool (*)(const void *, int *)", 24, 8, test},
		{"spare", "uint32_t[3]", 32, 12, nil},
	}})
}

func TestTypedefsAndConstantsAreRead(t *testing.T) {
	h := parseSample(t)
	expect(t, h.Typedefs[0].Type, "struct tn_table")
	expect(t, h.Typedefs[1].Type, "const char *(*)(void)")
	expect(t, *h.Constants[1], Constant{"TN_GREEN", "Marks", 5})
}

func TestSectionsHoldTheirEntries(t *testing.T) {
	h := parseSample(t)
	expect(t, h.Doc, "The file.")
	expect(t, h.Sections[0].Doc, "About marks.")
	expect(t, h.Sections[0].Entries[0].Names, []string{"TN_OWNED", "TN_TAKES", "TN_NORETURN"})
	expect(t, h.Sections[1].Entries[4], Entry{[]string{"tn_yes"}, "Inline.", "static inline bool tn_yes(void);"})
}

func TestWhatTheToolsCannotHoldIsRefused(t *testing.T) {
	for _, text := range []string{"extern int tn_variable;", "struct tn_bare { int a; };", "int tn_a(void), tn_b(void);"} {
		_, err := ParseText("bad.h", "\n"+text+"\n")
		if err == nil || !strings.Contains(err.Error(), "bad.h:2") {
			t.Errorf("%s: got %v, want an error at bad.h:2", text, err)
		}
	}
}
