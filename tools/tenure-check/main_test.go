package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const (
	sound = "#include <tenure.h>\nvoid f(tn_heap *h) { tn_ok(h, tn_object(h)); }\n"
	leaky = `#include <tenure.h>
int g(tn_heap *h, int bad) {
  tn_value v = tn_object(h);
  if (bad)
    return -1;
  tn_value_free(h, v);
  return 0;
}
`
	leakAt = ":3:16: warning: the owned result of tn_object(), in 'v', is not released"
)

// inProject changes to a new directory that holds these files.
func inProject(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// expect runs the checker, with tenure.h on the path unless args has flags of its own.
func expect(t *testing.T, args string, status int, fragments ...string) string {
	t.Helper()
	words := strings.Fields(args)
	if !strings.Contains(args, " --") {
		words = append(words, "--", includeFlag)
	}
	output, got := runChecker(words...)
	if got != status {
		t.Errorf("%s: status %d, want %d:\n%s", args, got, status, output)
	}
	for _, fragment := range fragments {
		if !strings.Contains(output, fragment) {
			t.Errorf("%s: no %q in:\n%s", args, fragment, output)
		}
	}
	return output
}

func TestCleanFileIsSilent(t *testing.T) {
	inProject(t, map[string]string{"a.c": sound, "empty.c": ""})
	if output := expect(t, "a.c empty.c", exitClean); output != "" {
		t.Error(output)
	}
}

func TestWhatCannotBeCheckedIsNamedAndTheRestGoesOn(t *testing.T) {
	inProject(t, map[string]string{
		"leaky.c": leaky, "syntax.c": "int f( {\n", "header.c": "#include <absent.h>\n",
		"host.cpp": "class A {};\n", "binary.c": "\x7fELF\x00\x00",
		"nested.c": "void f(void) { void inner(void) {} }\n" + leaky,
	})
	expect(t, "syntax.c header.c host.cpp binary.c missing.c nested.c leaky.c", exitIncomplete,
		"syntax.c: error: not checked: cannot parse it: syntax.c:1:",
		"include file not found: <absent.h>",
		"host.cpp: error: not checked: it is C++",
		"binary.c: error: not checked: it has NUL bytes",
		"missing.c: error: not checked: no such file",
		"f() is not checked: it has a nested function",
		"nested.c:4:16: warning", "leaky.c"+leakAt)
}

func TestFunctionPastItsBudgetIsNamed(t *testing.T) {
	var acquire, release string
	for i := range 24 {
		acquire += fmt.Sprintf("tn_value v%d = {0}; if (step()) v%[1]d = tn_object(h);\n", i)
		release += fmt.Sprintf("tn_value_free(h, v%d);\n", i)
	}
	wide := "void wide(tn_heap *h) {\n" + acquire + release + "}\n"
	inProject(t, map[string]string{
		"a.c": leaky + "int step(void);\n" + wide,
		"b.c": sound + "int step(void);\n// tenure-check: ignore[not-checked]\n" + wide,
	})
	expect(t, "-budget 20000 a.c", exitIncomplete, "a.c:10:6: error: wide() is checked only in part", "a.c"+leakAt)
	expect(t, "-budget 20000 b.c", exitClean)
}

func TestEncodingsAndLineEndsChangeNothing(t *testing.T) {
	text := strings.Replace(leaky, "return 0;", "return /* é */ ZERO;", 1)
	header := "/* é */\n#define ZERO \\\n  0\n"
	for name, convert := range map[string]func(string) string{
		"bom":    func(s string) string { return "\ufeff" + s },
		"crlf":   strings.NewReplacer("\n", "\r\n").Replace,
		"latin1": strings.NewReplacer("é", "\xe9").Replace,
		"utf16": func(s string) string {
			out := []byte{0xff, 0xfe}
			for _, r := range s {
				out = append(out, byte(r), byte(r>>8))
			}
			return string(out)
		},
	} {
		t.Run(name, func(t *testing.T) {
			inProject(t, map[string]string{"a.c": convert(text), "zero.h": convert(header)})
			expect(t, "a.c -- -include zero.h "+includeFlag, exitFindings, "a.c"+leakAt)
		})
	}
}

func TestCompilationDatabaseGivesFilesAndFlags(t *testing.T) {
	guarded := "#include \"name.h\"\n#if CHOICE == NAME\n" + leaky + "#endif\n"
	inProject(t, map[string]string{
		"src/a.c": guarded, "src/b.c": guarded, "my headers/name.h": "#define NAME 2\n",
		"build/flags.rsp": "-DCHOICE=3 " + includeFlag,
		"build/compile_commands.json": fmt.Sprintf(`[
			{"directory": ".", "file": "../src/a.c", "command": "cc -I'../my headers' -D CHOICE=2 %s -std=c11 -O2 -o a.o -c ../src/a.c"},
			{"directory": ".", "file": "../src/b.c", "arguments": ["cc", "-iquote", "../my headers", "@flags.rsp"]},
			{"directory": ".", "file": "../src/start.S", "command": "cc -c ../src/start.S"}]`, includeFlag),
		"broken/compile_commands.json": "{",
	})
	if output := expect(t, "-p build --", exitFindings, "src/a.c:5:16: warning"); strings.Contains(output, "b.c") {
		t.Error(output)
	}
	expect(t, "-p build src/b.c --", exitClean)
	expect(t, "src/b.c -p build -- -DCHOICE=2", exitFindings, "src/b.c:5:16")
	expect(t, "-p src", exitIncomplete, "CMAKE_EXPORT_COMPILE_COMMANDS")
	expect(t, "-p broken", exitIncomplete, "not a compilation database")
}

func TestDirectoryStandsForItsCFilesAndHeadersAreReportedOnce(t *testing.T) {
	inProject(t, map[string]string{
		"src/inline.h": strings.Replace(leaky, "int g", "static inline int g", 1),
		"src/a.c":      `#include "inline.h"`, "src/deep/b.c": `#include "../inline.h"`,
		"src/c.cpp": "class A {};", "none/x.txt": "",
	})
	if output := expect(t, "src src/a.c", exitFindings, "src/inline.h"+leakAt); strings.Count(output, "warning") != 1 {
		t.Error(output)
	}
	expect(t, "none", exitIncomplete, "has no .c files")
}

func TestInstalledHeaderIsFound(t *testing.T) {
	header := read(t, "../../include/tenure.h")
	inProject(t, map[string]string{"a.c": leaky, "prefix/include/tenure.h": header})
	prefix, _ := filepath.Abs("prefix")
	expect(t, "a.c -- -isystem prefix/include", exitFindings, "a.c"+leakAt)

	if _, err := exec.LookPath("pkg-config"); err != nil {
		t.Skip("no pkg-config")
	}
	pc := "Name: tenure\nDescription: -\nVersion: 1\nCflags: -I" + prefix + "/include\n"
	if err := os.WriteFile("tenure.pc", []byte(pc), 0o644); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PKG_CONFIG_PATH", filepath.Dir(prefix))
	expect(t, "a.c --", exitFindings, "a.c"+leakAt)
}

func TestBadUsageExitsWithTwo(t *testing.T) {
	inProject(t, map[string]string{"a.c": sound, "bad.profile": "value v\nf: takes one\n"})
	expect(t, "", exitIncomplete, "usage:")
	expect(t, "-nonsense a.c", exitIncomplete, "not defined")
	expect(t, "a.c -- -I", exitIncomplete, "-I needs a value")
	expect(t, "-profile bad.profile a.c", exitIncomplete, "bad.profile:2:")
	expect(t, "-h", exitClean, "usage:")
}

func TestSARIFHoldsFindingsPathsAndFailures(t *testing.T) {
	inProject(t, map[string]string{"a#.c": leaky, "b.cc": ""})
	type location struct {
		PhysicalLocation struct {
			ArtifactLocation struct{ URI string }
			Region           struct{ StartLine, StartColumn int }
		}
	}
	var log struct {
		Version string
		Runs    []struct {
			Results []struct {
				RuleID    string
				Locations []location
				CodeFlows []struct {
					ThreadFlows []struct{ Locations []struct{ Location location } }
				}
			}
			Invocations []struct {
				ExecutionSuccessful        bool
				ToolExecutionNotifications []struct{ Locations []location }
			}
		}
	}
	if err := json.Unmarshal([]byte(expect(t, "-sarif a#.c b.cc", exitIncomplete)), &log); err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(log)
	const want = "{2.1.0 [{[{leak [{{{a%23.c} {3 16}}}] " +
		"[{[{[{{{{a%23.c} {3 16}}}} {{{{a%23.c} {4 7}}}} {{{{a%23.c} {5 5}}}}]}]}]}] " +
		"[{false [{[{{{b.cc} {0 0}}}]}]}]}]}"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
