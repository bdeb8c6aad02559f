package translate

import (
	"errors"
	"go/types"
	"strings"
	"testing"
)

func TestWhatIsOutsideTheSubsetIsRefusedAtItsLine(t *testing.T) {
	program, err := Load(example(t), "./refused")
	must(t, err)
	lines := strings.Split(read(t, "testdata/refused/refused.go"), "\n")
	scope := program.Package("example/refused").Scope()
	for _, name := range scope.Names() {
		fn, is := scope.Lookup(name).(*types.Func)
		if !is || !fn.Exported() {
			continue
		}
		t.Run(name, func(t *testing.T) {
			line := program.fset.Position(fn.Pos()).Line
			for !strings.Contains(lines[line-1], " // ") {
				line++
			}
			_, cause, _ := strings.Cut(lines[line-1], " // ")
			_, err := NewUnit(program, "example/refused").Add(fn)
			var refusal *Error
			if !errors.As(err, &refusal) || refusal.Place.Filename != "refused/refused.go" || refusal.Place.Line != line ||
				!strings.Contains(refusal.Cause, cause) {
				t.Errorf("got %v; want %q at line %d", err, cause, line)
			}
		})
	}
}

func TestHandWrittenCFindsWhatItAsksFor(t *testing.T) {
	program, err := Load(example(t), "./sample")
	must(t, err)
	unit := NewUnit(program, "example/mem")
	scope := program.Package("example/sample").Scope()
	for _, name := range []string{"blue", "topBit", "linked"} {
		must(t, unit.Declare(scope.Lookup(name)))
	}
	for _, name := range []string{"Methods", "forward", "leisurely"} {
		_, err := unit.Add(scope.Lookup(name).(*types.Func))
		must(t, err)
	}
	for _, want := range []struct{ in, text string }{
		{unit.Declarations(), "enum { sample_blue = 32768 };"},
		{unit.Declarations(), "#define sample_topBit 0x8000000000000000ull"},
		{unit.Declarations(), "struct sample_record {"},
		{unit.Declarations(), "slice_uint8 slice_uint8_of(uint8_t *at, int64_t len)"},
		{unit.Declarations(), "{ uint8_t r0; int64_t r1; uint32_t r2; bool r3; }"},
		{unit.Inlines(), "\"sample/data.go\"\nGO_INLINE uint64_t pair_scaled(sample_pair *p, uint64_t n) {\n  p->x *= n;\n  return p->x;\n}\n"},
		{unit.Inlines(), "GO_INLINE uint64_t sample_inner(bool quick, uint64_t a) {"},
		{unit.Inlines(), "GO_OUTLINE uint64_t sample_leisurely(uint64_t a);"},
		{unit.Outlines(), "return sample_inner(false, a);"},
		{unit.TypeName(scope.Lookup("outerView").Type()), "sample_world *"},
	} {
		if !strings.Contains(want.in, want.text) {
			t.Errorf("the C lacks %q", want.text)
		}
	}
	for _, name := range []string{"huge", "third", "awkward"} {
		if err := unit.Declare(scope.Lookup(name)); err == nil || !strings.HasPrefix(err.Error(), "sample/") {
			t.Errorf("declaring %s, which is no integer of C, gives %v", name, err)
		}
	}
}

func TestAPackageThatIsMissingOrWrongIsAnError(t *testing.T) {
	root := example(t)
	write(t, root, "mem/wrong.go", "package mem\n\nvar n int = true\n")
	for pattern, want := range map[string]string{"./absent": "no package ./absent", "./mem": "mem/wrong.go:3"} {
		if _, err := Load(root, pattern); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("loading %s gives %v; want %q", pattern, err, want)
		}
	}
}
