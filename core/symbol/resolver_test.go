package symbol

import (
	"debug/elf"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"
)

func TestEveryKindOfExecutableGivesLinesAndInlinedCalls(t *testing.T) {
	for _, flags := range []string{
		"-O0 -gdwarf-4 -fPIE -pie", "-O2 -gdwarf-4 -fno-pie -no-pie",
		"-O0 -gdwarf-5 -fno-pie -no-pie", "-O2 -gdwarf-5 -fPIE -pie",
		"-O2 -g1", "-O2 -g -gdwarf64", "-O2 -g -gz", "-O2 -g -gz=zlib-gnu", "-O2 -g -flto",
		"-O2 -gdwarf-4 -ffunction-sections -Wl,--gc-sections",
		"-O2 -gdwarf-5 -ffunction-sections -Wl,--gc-sections",
	} {
		t.Run(strings.NewReplacer(",", "", "=", "").Replace(flags), func(t *testing.T) {
			path := buildHost(t, "calls.c", flags)
			start(t, path).expectLines(t, path)
		})
	}
}

func TestCxxNamesAreQualified(t *testing.T) {
	for _, flags := range []string{"-O0 -gdwarf-4", "-O2 -gdwarf-5", "-O2 -g -flto"} {
		t.Run(flags, func(t *testing.T) {
			h := start(t, buildHost(t, "methods.cpp", flags))
			for label, function := range map[string]string{
				"constructor": "ui::Node::Node", "method": "ui::Node::draw", "inline-method": "ui::Node::touch",
				"template": "ui::Box<int>::open", "anonymous": "ui::(anonymous namespace)::local",
				"lambda": "run::(unnamed)::operator()",
			} {
				expectFrames(t, h.resolve(label)[:1], fmt.Sprintf("methods.cpp:%d (%s)", h.probes[label].line, function))
			}
		})
	}
}

func TestSplitDWARFGivesTheLineAndTheSymbol(t *testing.T) {
	h := start(t, buildHost(t, "calls.c", "-O2 -g -gsplit-dwarf"))
	expectFrames(t, h.resolve("hidden"), fmt.Sprintf("calls.c:%d (hidden)", h.probes["hidden"].line))
}

func symbolAddress(path, name string) uint64 {
	file := must(elf.Open(path))
	defer file.Close()
	for _, s := range must(file.Symbols()) {
		if s.Name == name {
			return s.Value
		}
	}
	panic("no symbol " + name)
}

func TestWithoutDebugInformationASymbolOrTheModuleIsNamed(t *testing.T) {
	path := buildHost(t, "calls.c", "-fno-pie -no-pie")
	h := start(t, path)
	offset := uint64(h.probes["hidden"].address) - symbolAddress(path, "hidden")
	expectFrames(t, h.resolve("hidden"), fmt.Sprintf("hidden+%#x (host)", offset))

	h = start(t, buildHost(t, "calls.c", "-fno-pie -no-pie -s"))
	expectFrames(t, h.resolve("hidden"), fmt.Sprintf("host+%#x", h.probes["hidden"].address))
}

func TestAStrippedFunctionIsNotBlamedOnItsNeighbour(t *testing.T) {
	h, plugin := start(t, buildHost(t, "calls.c", "")), buildPlugin(t, "plugin.so", "-s")
	h.load(plugin)
	expectOnlyModule(t, h.resolve("hidden"), plugin)
	if f := h.resolve("exported")[0]; f.Function != "run" {
		t.Errorf("got %v, want the exported symbol", f)
	}
}

func TestAPluginIsFoundWhenLoadedLaterOrInAnothersPlace(t *testing.T) {
	path := buildHost(t, "calls.c", "-g")
	h := start(t, path)
	h.expectLines(t, path)
	for _, version := range []string{"4", "5"} {
		plugin := buildPlugin(t, "plugin"+version+".so", "-O2 -gdwarf-"+version)
		h.load(plugin)
		h.expectLines(t, plugin)
	}
}

func TestACapturedAddressOutlivesItsPlugin(t *testing.T) {
	h, plugin := start(t, buildHost(t, "calls.c", "")), buildPlugin(t, "plugin.so", "-g")
	h.load(plugin)
	p, captured := h.probes["hidden"], h.capture("hidden")
	h.load("")
	expectFrames(t, h.Resolve(p.address), fmt.Sprintf("%#x", p.address))
	expectFrames(t, h.Frames(captured), fmt.Sprintf("calls.c:%d (hidden)", p.line))
	h.load(plugin)
	if again := h.capture("hidden"); again != captured {
		t.Errorf("got %v after loading again, want %v", again, captured)
	}
}

func TestARebuiltPluginDoesNotLendItsLinesToTheOldOne(t *testing.T) {
	h, plugin := start(t, buildHost(t, "calls.c", "")), buildPlugin(t, "plugin.so", "-gdwarf-4")
	h.load(plugin)
	captured := h.capture("hidden")
	check(os.Rename(buildPlugin(t, "plugin.so", "-gdwarf-5"), plugin))
	h.load(plugin)
	expectOnlyModule(t, h.Frames(captured), plugin)
	h.expectLines(t, plugin)
}

func TestADeletedExecutableStillGivesLines(t *testing.T) {
	path := buildHost(t, "calls.c", "-g")
	capturedBefore, capturedAfter := start(t, path), start(t, path)
	capturedBefore.capture("hidden")
	check(os.Remove(path))
	capturedBefore.expectLines(t, path)
	capturedAfter.expectLines(t, path)
}

func TestADeletedPluginGivesLinesOnlyIfTheKernelLendsIt(t *testing.T) {
	h, plugin := start(t, buildHost(t, "calls.c", "")), buildPlugin(t, "plugin.so", "-g")
	h.load(plugin)
	check(os.Remove(plugin))
	m, _, _ := h.process.locate(uint64(h.probes["hidden"].address))
	if _, err := os.Stat(h.process.link(m)); err == nil {
		h.expectLines(t, plugin)
	} else {
		expectOnlyModule(t, h.resolve("hidden"), plugin)
	}
}

func TestASeparateDebugFileIsUsedOnlyIfItMatches(t *testing.T) {
	path := buildHost(t, "calls.c", "-O2 -g -Wl,--build-id=0xabcdef01")
	good, other := filepath.Join(t.TempDir(), "host.debug"), buildHost(t, "calls.c", "-g -Wl,--build-id=0xabcdef02")
	runTool(t, "objcopy", "--only-keep-debug", path, good)
	runTool(t, "objcopy", "--strip-all", "--add-gnu-debuglink="+good, path)
	home, root := filepath.Dir(path), t.TempDir()
	h := start(t, path)
	for _, dest := range []string{
		root + "/.build-id/ab/cdef01.debug", home + "/host.debug", home + "/.debug/host.debug", root + home + "/host.debug",
	} {
		install := func(source string) {
			check(os.MkdirAll(filepath.Dir(dest), 0o755))
			check(os.WriteFile(dest, must(os.ReadFile(source)), 0o644))
			h.Resolver = newResolver(h.process.dir, root)
		}
		install(other)
		expectOnlyModule(t, h.resolve("hidden"), path)
		install(good)
		h.expectLines(t, path)
		check(os.Remove(dest))
	}
}

func TestConcurrentCallersEachOwnTheirFrames(t *testing.T) {
	path := buildHost(t, "calls.c", "-g")
	h := start(t, path)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			h.resolve("inlined")[0].Line = 0
			h.Resolve(0)
			h.expectLines(t, path)
		})
	}
	group.Wait()
}

func TestTheRunningProcessIsTheDefault(t *testing.T) {
	entry := reflect.ValueOf(NewResolver).Pointer()
	f := NewResolver().Resolve(entry + 1)[0]
	if f.Module != must(os.Executable()) {
		t.Errorf("got %#v", f)
	}
	// go test strips the binary unless it is kept.
	if want := runtime.FuncForPC(entry).Name(); f.Function != "" && f.Function != want {
		t.Errorf("got %v, want %s", f, want)
	}
}

func TestTheOffsetIsTheOneThatAddr2lineTakes(t *testing.T) {
	path := buildHost(t, "calls.c", "-g -fPIE -pie -Wl,-Ttext=0x40000")
	f := start(t, path).resolve("hidden")[0]
	out := must(exec.Command("addr2line", "-f", "-e", path, fmt.Sprintf("%#x", callSite(f.Offset))).Output())
	if want := fmt.Sprintf("hidden\n%s:%d", f.File, f.Line); !strings.HasPrefix(string(out), want) {
		t.Errorf("got %q, want %q", out, want)
	}
}

func BenchmarkCapture(b *testing.B) {
	h := start(b, buildHost(b, "calls.c", ""))
	for _, name := range []string{"executable", "plugin"} {
		b.Run(name, func(b *testing.B) {
			for address := h.probes["hidden"].address; b.Loop(); {
				h.Capture(address)
			}
		})
		h.load(buildPlugin(b, "plugin.so", ""))
	}
}
