// The command as a user runs it: its inputs, and its exit status.

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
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

func TestCleanRunSaysOnlyWhatItChecked(t *testing.T) {
	inProject(t, map[string]string{"a.c": sound, "empty.c": ""})
	var stdout, stderr strings.Builder
	status := run([]string{"a.c", "empty.c", "--", includeFlag}, &stdout, &stderr)
	if status != exitClean || stdout.Len() > 0 || stderr.String() != "tenure-check: 2 files, 1 function, 0 findings; skipped nothing\n" {
		t.Errorf("status %d, %q, %q", status, stdout.String(), stderr.String())
	}
}

func TestRunWithNothingToFollowIsAnError(t *testing.T) {
	const pointers = "typedef struct object { long count; } object;\nobject *make(void);\nvoid f(void) { make(); }\n"
	inProject(t, map[string]string{
		"plain.c": "int f(void) { return 0; }\n", "a.c": sound, "pointers.c": pointers,
		"typo.profile": "value objcet\n", "elsewhere.profile": "value object\nheaders other.h\n",
	})
	expect(t, "plain.c", exitIncomplete, "no profile applies to any file")
	expect(t, "plain.c a.c", exitClean)
	expect(t, "-profile typo.profile a.c pointers.c", exitIncomplete, "typo.profile names the type objcet, which no file has")
	expect(t, "-profile elsewhere.profile pointers.c", exitIncomplete, "this profile applies to no file")
	for _, spelling := range []string{"object", "object *", "object*", "struct object *"} {
		inProject(t, map[string]string{"pointers.c": pointers, "p": "value " + spelling + "\nmake: owned\n"})
		expect(t, "-profile p pointers.c", exitFindings, "pointers.c:3:16: warning")
	}
}

func TestResultsThatWentUnjudgedAreNamed(t *testing.T) {
	const get = "#include <tenure.h>\ntn_value get(tn_heap *h)"
	inProject(t, map[string]string{
		"user.c": get + ";\nvoid f(tn_heap *h) { get(h); }\n", "body.c": get + " { return tn_object(h) }\n",
		"whole.cc": get + " { return tn_object(h); }\n",
	})
	expect(t, "user.c", exitClean, "user.c:3:22: note: the result of get() is not judged: it has no mark")
	for _, file := range []string{"body.c", "whole.cc"} {
		expect(t, "user.c "+file, exitIncomplete, "its body, in "+file+", could not be read", "; did not judge the results of get()\n")
	}
}

func TestMissingHeaderOrUnknownNameCostsOnlyTheFunctionsThatNeedIt(t *testing.T) {
	inProject(t, map[string]string{"a.c": leaky + `#include "absent/loop.h"
struct job { loop_timer timer; loop_t *loop; tn_value callback; };
EXPORT void uses_the_struct(tn_heap *h, struct job *j) { tn_value_copy(h, j->callback); }
void calls_into_it(tn_heap *h) { loop_run(); tn_null(h); }
void needs_a_type(void) { loop_timer t; }
int needs_a_constant(void) { return LOOP_ONCE; }
void needs_a_macro(tn_heap *h) { RETURN_IF(tn_null(h)); }
void has_a_typo(void) { int = 1; }
void unclosed(void) { if (1) {
}
void last(tn_heap *h) { tn_object(h); }
`})
	expect(t, "a.c", exitIncomplete, "a.c:9:10: include file not found: <absent/loop.h>",
		"a.c"+leakAt, "a.c:11:58: warning", "a.c:12:46: warning", "a.c:19:25: warning",
		"needs_a_type() is not checked: unknown type name 'loop_timer'",
		"needs_a_constant() is not checked: undefined: LOOP_ONCE", "needs_a_macro() is not checked: RETURN_IF()",
		"has_a_typo() is not checked", "unclosed() is not checked",
		"1 file, 4 functions, 4 findings; skipped 5 functions, part of 1 file")
}

func TestCompileCommandChoosesTheCompilerAndTheTarget(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("-m32 is for x86")
	}
	const narrow = "#include <tenure.h>\n#ifdef __i386__\nvoid f(tn_heap *h) { if (sizeof(void *) == 4) tn_null(h); else tn_object(h); }\n#endif\n"
	inProject(t, map[string]string{
		"narrow.c": narrow, "cross.c": "#ifdef CROSS\n" + leaky + "#endif\n", "absent.c": leaky, "b.cpp": "class A {};",
		"bin/board-gcc": "#!/bin/sh\nexec cc -DCROSS \"$@\"\n",
		"compile_commands.json": `[
			{"directory": ".", "file": "narrow.c", "command": "cc -m32 -mno-such-thing -c narrow.c"},
			{"directory": ".", "file": "cross.c", "command": "ccache bin/board-gcc -c cross.c"},
			{"directory": ".", "file": "absent.c", "command": "no-such-gcc -c absent.c"},
			{"directory": ".", "file": "b.cpp", "command": "c++ -c b.cpp"}]`,
	})
	if err := os.Chmod("bin/board-gcc", 0o755); err != nil {
		t.Fatal(err)
	}
	expect(t, "-p .", exitFindings, "narrow.c:3:47: warning", "cross.c:4:16: warning", "absent.c"+leakAt,
		"does not accept -mno-such-thing", "no-such-gcc is not installed", "b.cpp: note: skipped: it is C++",
		"3 findings; skipped 1 C++ file")
}

func TestWhatCannotBeCheckedIsNamedAndTheRestGoesOn(t *testing.T) {
	inProject(t, map[string]string{
		"leaky.c": leaky, "syntax.c": "int f( {\n", "header.c": "#include <absent.h>\n",
		"host.cpp": "class A {};\n", "binary.c": "\x7fELF\x00\x00",
		"nested.c": "void f(void) { void inner(void) {} }\n" + leaky,
	})
	expect(t, "syntax.c header.c host.cpp binary.c missing.c nested.c leaky.c", exitIncomplete,
		"syntax.c: error: checked only in part: syntax.c:1:",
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
		acquire += fmt.Sprintf("tn_value v%d = tn_object(h);\n", i)
		release += fmt.Sprintf("if (step()) tn_value_free(h, v%d); else tn_gc_root(h, v%[1]d);\n", i)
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
	expect(t, "-p build src/b.c --", exitIncomplete, "no profile applies")
	expect(t, "src/b.c -p build -- -DCHOICE=2", exitFindings, "src/b.c:5:16")
	expect(t, "-p src", exitIncomplete, "CMAKE_EXPORT_COMPILE_COMMANDS")
	expect(t, "-p broken", exitIncomplete, "not a compilation database: line 1:")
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
