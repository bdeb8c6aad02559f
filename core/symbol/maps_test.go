package symbol

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestModulesThatCannotBeReadAreNamedWithAnOffset(t *testing.T) {
	dir := t.TempDir()
	check(syscall.Mkfifo(dir+"/pipe", 0o644))
	check(os.WriteFile(dir+"/text", []byte("not ELF"), 0o644))
	check(os.WriteFile(filepath.Join(dir, "maps"), []byte(
		"1000-2000 r-xp 00005000 08:01 11      "+dir+"/my  lib.so\n"+
			"2000-3000 r-xp 00000000 08:01 12      "+dir+"/old.so (deleted)\n"+
			"nonsense\nx-y r-xp z 0 0 /nonsense\n"+
			"3000-4000 r-xp 00000000 08:01 13      "+dir+"/two\\012lines\n"+
			"4000-5000 r-xp 00000000 08:01 14      "+dir+"/pipe\n"+
			"5000-6000 r-xp 00000000 08:01 15      "+dir+"/text\n"+
			"6000-7000 rw-p 00000000 08:01 16      "+dir+"/data\n"+
			"7000-8000 rwxp 00000000 00:00 0 \n"+
			"8000-9000 r-xp 00000000 00:00 0       [vdso]"), 0o644))
	r := newResolver(dir, dir)
	for address, want := range map[uintptr]string{
		0: "0x0", 0x1000: "0x1000", 0x1010: "my  lib.so+0x5010", 0x2000: "my  lib.so+0x6000",
		0x2010: "old.so+0x10", 0x3010: "two\nlines+0x10", 0x4010: "pipe+0x10", 0x5010: "text+0x10",
		0x6010: "0x6010", 0x7010: "0x7010", 0x8010: "[vdso]+0x10", 0x9010: "0x9010",
	} {
		expectFrames(t, r.Resolve(address), want)
	}
}

func TestWithoutProcTheAddressItselfIsGiven(t *testing.T) {
	expectFrames(t, newResolver(t.TempDir(), t.TempDir()).Resolve(0x1234), "0x1234")
}

func TestTheInnermostThenEarliestSpanIsFound(t *testing.T) {
	var s spans[string]
	s.add(20, 30, "inner")
	s.add(10, 50, "outer")
	s.add(20, 30, "duplicate")
	s.add(60, 60, "empty")
	s.sort()
	for address, want := range map[uint64]string{9: "", 10: "outer", 20: "inner", 30: "outer", 50: "", 60: ""} {
		if got, ok := s.find(address); got.value != want || ok != (want != "") {
			t.Errorf("%d: got %q, want %q", address, got.value, want)
		}
	}
}
