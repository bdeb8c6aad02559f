package symbol

import (
	"bytes"
	"debug/dwarf"
	"debug/elf"
	"encoding/binary"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

func framesIn(image []byte, offset uint64) []Frame {
	var m module
	m.load(bytes.NewReader(image), "/nonexistent/host", "/nonexistent")
	return m.frames(offset)
}

func TestDamagedDWARFStillLeavesTheSymbol(t *testing.T) {
	for _, flags := range []string{"-O2 -gdwarf-4", "-O2 -gdwarf-5"} {
		path := buildHost(t, "methods.cpp", flags)
		offset, image := start(t, path).capture("inline-method").Offset, must(os.ReadFile(path))
		random := rand.New(rand.NewPCG(1, 2))
		for _, section := range must(elf.NewFile(bytes.NewReader(image))).Sections {
			if !strings.HasPrefix(section.Name, ".debug_") {
				continue
			}
			for range 200 {
				damaged := bytes.Clone(image)
				damage(random, damaged[section.Offset:][:section.FileSize])
				if frames := framesIn(damaged, offset); frames[len(frames)-1].Function == "" {
					t.Fatalf("%s, %s: got %v", flags, section.Name, frames)
				}
			}
		}
	}
}

// damage writes a run of noise, or of 0xFF, which makes numbers huge or endless.
func damage(random *rand.Rand, b []byte) {
	b = b[random.IntN(len(b)):]
	fill := byte(random.IntN(2) * 0xFF)
	for i := range min(len(b), 1+random.IntN(1<<random.IntN(10))) {
		b[i] = fill | byte(random.Uint32())
	}
}

func TestDamagedOrTruncatedELFStillGivesAFrame(t *testing.T) {
	path := buildHost(t, "calls.c", "-O2 -g -gz")
	offset, image := start(t, path).capture("inlined").Offset, must(os.ReadFile(path))
	random := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		// The tables that describe the file are at its two ends.
		headers, tables := bytes.Clone(image), bytes.Clone(image)
		damage(random, headers[:1024])
		damage(random, tables[len(tables)-6000:])
		for _, damaged := range [][]byte{headers, tables, image[:random.IntN(len(image))]} {
			if len(framesIn(damaged, offset)) == 0 {
				t.Fatal("no frame")
			}
		}
	}
}

func TestAHugeCountInALineHeaderIsNotAllocated(t *testing.T) {
	const (
		prologue    = "\x40\x00\x00\x00\x05\x00\x08\x00\x20\x00\x00\x00\x01\x01\x01\xfb\x0e\x01"
		pathsInline = "\x01\x01\x08"
		one, huge   = "\x01a\x00", "\xff\xff\xff\xff\xff\x01a\x00"
	)
	for table, want := range map[string]bool{
		prologue + pathsInline + one + pathsInline + one:  true,
		prologue + pathsInline + huge + pathsInline + one: false,
		prologue + pathsInline + one + pathsInline + huge: false,
		prologue + pathsInline + "\x01a":                  false,
		prologue[:5]:                                      false,
	} {
		if got := lineCountsFit([]byte(table), binary.LittleEndian); got != want {
			t.Errorf("%q: got %v", table, got)
		}
	}
}

func TestACycleOfDeclarationsHasNoName(t *testing.T) {
	d := debugInfo{units: []*unit{{
		root: &dwarf.Entry{Offset: 1}, loaded: true,
		declarations: map[dwarf.Offset]declaration{2: {origin: 3}, 3: {origin: 2}},
	}}}
	if name := d.qualifiedName(2); name != "" {
		t.Errorf("got %q", name)
	}
}
