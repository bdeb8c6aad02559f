package source

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tenure/tools/tenure-check/compile"
)

const macros = `#define SWAP(a, b) (b + a)
#define TWICE(a, b) f(a, (b) * (b))
#define NESTED(a, b) SWAP(TWICE(a, 1), b)
#define ALIAS SWAP
int f(), x0, x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15;
`

// Each variable is written once in a function, wherever macros then put it.
func TestWordsKeepTheirPlacesThroughMacrosAndLineBreaks(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	next := 0
	var expression func(depth int) string
	expression = func(depth int) string {
		gap := []string{"", " ", "   ", "\n  ", " /* a */ "}[r.IntN(5)]
		if depth == 0 {
			next++
			return fmt.Sprint(gap, "x", next-1)
		}
		callee := []string{"SWAP", "TWICE", "NESTED", "ALIAS", "f"}[r.IntN(5)]
		return gap + callee + "(" + expression(depth-1) + "," + expression(r.IntN(depth)) + ")"
	}
	text := macros
	for i := range 200 {
		next = 0
		text += fmt.Sprintf("int g%d(void) { return %s - %s; }\n", i, expression(3), expression(2))
	}
	name := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	parser := Parser{API: func([]string) func(string) bool { return func(string) bool { return false } }}
	file, err := parser.Parse(compile.Command{File: name})
	if err != nil || len(file.Problems) > 0 {
		t.Fatal(err, file)
	}
	lines, checked := strings.Split(text, "\n"), 0
	for _, w := range file.words {
		if w.text[0] == 'x' {
			if checked++; !strings.HasPrefix(lines[w.line-1][w.col-1:], w.text) {
				t.Fatalf("%s is not at %d:%d: %s", w.text, w.line, w.col, lines[w.line-1])
			}
		}
	}
	if checked < 1000 {
		t.Fatalf("only %d words were checked", checked)
	}
}
