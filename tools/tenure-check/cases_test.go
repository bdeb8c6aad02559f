// Sources whose comments say what the checker must find in them.

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tenure/tools/tenure-check/report"
)

// includeFlag is absolute, since some tests change directory.
var includeFlag = func() string {
	dir, err := filepath.Abs("../../include")
	if err != nil {
		panic(err)
	}
	return "-I" + dir
}()

var (
	wantComment = regexp.MustCompile(`// want: ([a-z-]+)`)
	warningLine = regexp.MustCompile(`(?m)^(.*:\d+):\d+: warning: .* \[([a-z-]+)\]$`)
)

// runChecker returns the standard output, and then the standard error.
func runChecker(args ...string) (output string, status int) {
	var stdout, stderr strings.Builder
	status = run(args, &stdout, &stderr)
	return stdout.String() + stderr.String(), status
}

func glob(t *testing.T, pattern string) []string {
	t.Helper()
	files, err := filepath.Glob(pattern)
	if err != nil || len(files) == 0 {
		t.Fatalf("no files match %s: %v", pattern, err)
	}
	return files
}

func read(t *testing.T, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// expectWanted checks files together. The findings must be those of their "want" comments.
func expectWanted(t *testing.T, files []string, args ...string) {
	t.Helper()
	var want, got []string
	for _, file := range files {
		for i, line := range strings.Split(read(t, file), "\n") {
			if m := wantComment.FindStringSubmatch(line); m != nil {
				want = append(want, fmt.Sprintf("%s:%d %s", file, i+1, m[1]))
			}
		}
	}
	if !slices.Contains(args, "--") {
		args = append(args, "--")
	}
	output, status := runChecker(slices.Concat(files, args, []string{includeFlag})...)
	if status != exitFindings {
		t.Fatalf("status %d:\n%s", status, output)
	}
	for _, m := range warningLine.FindAllStringSubmatch(output, -1) {
		finding := m[1] + " " + m[2]
		if !slices.Contains(want, finding) || slices.Contains(got, finding) {
			t.Errorf("false alarm: %s", m[0])
		}
		got = append(got, finding)
	}
	for _, finding := range want {
		if !slices.Contains(got, finding) {
			t.Errorf("missed: %s", finding)
		}
	}
}

func TestFaultyCodeIsReportedAndSoundCodeIsNot(t *testing.T) {
	for _, file := range glob(t, "testdata/cases/*.c") {
		t.Run(filepath.Base(file), func(t *testing.T) { expectWanted(t, []string{file}) })
	}
}

func TestEveryRuleHasACase(t *testing.T) {
	var all string
	for _, file := range glob(t, "testdata/cases/*.c") {
		all += read(t, file)
	}
	for _, r := range report.Rules {
		if !strings.Contains(all, "// want: "+string(r.Rule)+"\n") {
			t.Errorf("no case for %s", r.Rule)
		}
	}
}

func TestWrappersAreInferredAcrossFilesInAnyOrder(t *testing.T) {
	files := glob(t, "testdata/wrappers/*.c")
	expectWanted(t, files)
	slices.Reverse(files)
	expectWanted(t, files)
}

func TestJerryScriptProfileIsPickedByWhatIsIncluded(t *testing.T) {
	for _, version := range []string{"2", "3"} {
		t.Run(version, func(t *testing.T) {
			expectWanted(t, []string{"testdata/jerry/host.c"}, "--", "-DVERSION="+version)
		})
	}
}

func TestWalkGivesAKeyAndAValueUntilItEnds(t *testing.T) {
	inProject(t, map[string]string{
		"tenure.h": `typedef struct { long bits; } tn_value;
void tn_value_free(void *, __attribute__((tn_takes)) tn_value);
_Bool tn_value_next(void *, tn_value, void *cursor, tn_value *key, tn_value *value);
`,
		"walk.c": `#include "tenure.h"
void walk(void *h, tn_value o, void *at) {
  tn_value key, value;
  while (tn_value_next(h, o, at, &key, &value))
    tn_value_free(h, key), tn_value_free(h, value);
  while (tn_value_next(h, o, at, 0, &value))
    tn_value_free(h, value);
  while (tn_value_next(h, o, at, &key, &value)) // want: overwritten
    tn_value_free(h, value);
}
`})
	expectWanted(t, []string{"walk.c"})
}

func TestEachEffectOfAProfileIsFollowed(t *testing.T) {
	expectWanted(t, []string{"testdata/effects/effects.c"}, "-profile", "testdata/effects/effects.profile")
}

func TestOtherEnginesAreCheckedInEachFormOfTheirHeaders(t *testing.T) {
	for api, versions := range map[string][]string{"cpython": {"7", "11", "12"}, "tcl": {"0", "1"}, "quickjs": {"0"}} {
		for _, version := range versions {
			t.Run(api+version, func(t *testing.T) {
				dir := "testdata/apis/" + api
				args := []string{"--", "-I" + dir, "-DVERSION=" + version}
				expectWanted(t, glob(t, dir+"/*.c"), args...)
			})
		}
	}
}

func TestReleaseDeletedFromAnyOpcodeIsFoundWithinASmallBudget(t *testing.T) {
	const budget = "-budget 40000 "
	machine := read(t, "testdata/machine.c")
	files := map[string]string{"sound.c": machine}
	for i, at := range regexp.MustCompile(`  DROP\(|[:;] DROP\(`).FindAllStringIndex(machine, -1) {
		files[fmt.Sprintf("%d.c", i)] = machine[:at[1]-len("DROP(")] + "(void)(" + machine[at[1]:]
	}
	if len(files) != strings.Count(machine, "DROP(") {
		t.Fatalf("only %d releases are deleted", len(files)-1)
	}
	inProject(t, files)
	for name := range files {
		if name == "sound.c" {
			expect(t, budget+name, exitClean)
		} else {
			expect(t, budget+name, exitFindings)
		}
	}
}
