package translate

// The cases of testdata/sample are run as Go and as C, on the same numbers.

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"go/types"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

func write(t *testing.T, root, path, text string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(root, path), []byte(text), 0o644))
}

// run gives a command's output. It must have nothing to complain of.
func run(t *testing.T, root string, input []byte, words ...string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	command := exec.Command(words[0], words[1:]...)
	command.Dir, command.Stdin, command.Stderr = root, bytes.NewReader(input), &complaints
	out, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v\n%s", words[0], err, &complaints)
	}
	return out
}

// example makes a module of testdata, with the integer cases for each type.
func example(t *testing.T) (root string) {
	root = t.TempDir()
	must(t, os.CopyFS(root, os.DirFS("testdata")))
	for kind := types.Int; kind <= types.Uintptr; kind++ {
		integer := types.Typ[kind]
		width := bitsOf(integer)
		least, most := "0", fmt.Sprintf("(1<<%d - 1)", width)
		if isSigned(integer) {
			least, most = fmt.Sprintf("(-1 << %d)", width-1), fmt.Sprintf("(1<<%d - 1)", width-1)
		}
		text := regexp.MustCompile(`(\b|_)T\b`).ReplaceAllString(read(t, "testdata/integers.tmpl"), "${1}"+integer.Name())
		text = strings.NewReplacer("MIN", least, "MAX", most, "BITS", fmt.Sprint(width)).Replace(text)
		write(t, root, "sample/"+integer.Name()+".go", text)
	}
	return root
}

// inputs are every pair of edge values, and random pairs of every magnitude.
func inputs() (pairs [][2]uint64) {
	edges := []uint64{0, 1, 2, 3, 7, 8, 9, 15, 16, 31, 32, 33, 63, 64, 65, math.MaxUint64 - 1, math.MaxUint64}
	for _, bit := range []int{7, 8, 15, 16, 31, 32, 63} {
		edges = append(edges, 1<<bit-1, 1<<bit, -(1 << bit))
	}
	for _, f := range []float64{1, -1.5, 1 << 31, -1 << 31, 1 << 63, -1 << 63, 1 << 64, math.Inf(1), math.NaN()} {
		edges = append(edges, math.Float64bits(f))
	}
	for _, a := range edges {
		for _, b := range edges {
			pairs = append(pairs, [2]uint64{a, b})
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		pairs = append(pairs, [2]uint64{random.Uint64(), random.Uint64()},
			[2]uint64{random.Uint64() >> random.IntN(64), random.Uint64() >> random.IntN(64)})
	}
	return pairs
}

// writeDrivers translates the cases, lists them for both drivers, and gives their names in that order.
func writeDrivers(t *testing.T, root string) (names []string) {
	program, err := Load(root, "./sample")
	must(t, err)
	unit := NewUnit(program, "example/sample")
	var inGo, inC string
	for _, name := range unit.Home.Scope().Names() {
		fn, is := unit.Home.Scope().Lookup(name).(*types.Func)
		if !is || !fn.Exported() {
			continue
		}
		f, err := unit.Add(fn)
		must(t, err)
		if name == "Digest" {
			continue
		}
		args := strings.Join([]string{"a", "b", "m"}[:fn.Signature().Params().Len()], ", ")
		inGo += fmt.Sprintf("func(a, b uint64, m mem.Addr) uint64 { return sample.%s(%s) },\n", name, args)
		if f.Quick {
			args = "true, " + args
		}
		inC += fmt.Sprintf("static uint64_t run_%s(uint64_t a, uint64_t b, mem_Addr m) { return %[1]s(%s); }\n", f.Name, args)
		names = append(names, name)
	}
	inC += "static uint64_t (*const cases[])(uint64_t, uint64_t, mem_Addr) = {run_" + strings.Join(names, ", run_") + "};\n"
	functions := strings.NewReplacer("GO_INLINE uint64_t here(void);", "", "here()", "(uint64_t)__LINE__").Replace(unit.Inlines())
	write(t, root, "sample.h", unit.Declarations()+functions+unit.Outlines()+inC)
	must(t, os.Mkdir(filepath.Join(root, "driver"), 0o755))
	write(t, root, "driver/main.go", strings.Replace(read(t, "testdata/driver.go.tmpl"), "CASES", inGo, 1))
	return names
}

func TestEachConstructMeansTheSameInC(t *testing.T) {
	root := example(t)
	names, pairs := writeDrivers(t, root), inputs()
	input, err := binary.Append(nil, binary.LittleEndian, pairs)
	must(t, err)
	run(t, root, nil, "gcc", "-std=c99", "-pedantic", "-O2", "-Wall", "-Wextra", "-Wshadow", "-Werror", "-fno-strict-aliasing",
		"-fsanitize=undefined,float-cast-overflow", "-o", "in-c", "driver.c")
	inC, inGo := run(t, root, input, "./in-c"), run(t, root, input, "go", "run", "-trimpath", "./driver")
	const size = 16 // a result, and a digest of the memory
	if want := size * len(names) * len(pairs); len(inC) != want || len(inGo) != want || want == 0 {
		t.Fatalf("C wrote %d bytes and Go %d, of %d", len(inC), len(inGo), want)
	}
	for i, name := range names {
		for j, pair := range pairs {
			at := size * (j*len(names) + i)
			if got, want := inC[at:at+size], inGo[at:at+size]; !bytes.Equal(got, want) {
				t.Errorf("%s(%#x, %#x) gives %x in C and %x in Go", name, pair[0], pair[1], got, want)
				break
			}
		}
	}
	t.Logf("%d cases, on %d pairs each", len(names), len(pairs))
}
