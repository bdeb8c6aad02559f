// What a build server needs: baselines, choices of rules and paths, and SARIF.

package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

const discards = "void d(tn_heap *h) {\n  tn_null(h);\n}\n"

func TestBaselineSurvivesMovedLinesAndShowsWhatIsNew(t *testing.T) {
	inProject(t, map[string]string{"src/a.c": leaky + discards, "src/b.c": leaky})
	expect(t, "-write-baseline known.json src", exitClean, "0 findings, 3 in the baseline")
	write(t, "src/a.c", "#include <tenure.h>\n\n"+strings.Replace(discards, "null(h);", "null( h ); // moved", 1)+leaky)
	expect(t, "-baseline known.json src", exitClean, "3 in the baseline")
	t.Chdir("src")
	expect(t, "-baseline ../known.json a.c", exitClean, "2 in the baseline")
	write(t, "a.c", leaky+strings.Replace(discards, "}", "  tn_null(h);\n}", 1))
	expect(t, "-baseline ../known.json .", exitFindings, "a.c:11:3: warning", "1 finding, 3 in the baseline")
	write(t, "a.c", leaky)
	expect(t, "-baseline ../known.json .", exitClean, "it lists 1 finding that the code no longer has")
}

func TestWritingABaselineLosesNothing(t *testing.T) {
	inProject(t, map[string]string{"a.c": leaky + discards, "b.c": leaky, "new.json": `{"version": 2, "findings": {}}`, "other.json": "{}"})
	expect(t, "-write-baseline known.json a.c b.c", exitClean)
	expect(t, "-write-baseline known.json -rules leak a.c", exitClean)
	expect(t, "-baseline known.json a.c b.c", exitClean, "3 in the baseline")
	expect(t, "-write-baseline b.c a.c", exitIncomplete, "b.c is not a baseline")
	if read(t, "b.c") != leaky {
		t.Error("b.c was overwritten")
	}
	expect(t, "-baseline new.json a.c", exitIncomplete, "has version 2")
	expect(t, "-baseline other.json a.c", exitIncomplete, "not a baseline")
	expect(t, "-baseline absent.json a.c", exitIncomplete, "-write-baseline makes one")
	write(t, "a.c", strings.Replace(leaky, "-1;", "-1", 1)+discards)
	expect(t, "-write-baseline known.json a.c", exitIncomplete, "g() is not checked")
	write(t, "a.c", leaky+discards)
	expect(t, "-baseline known.json a.c b.c", exitClean, "3 in the baseline")
}

func TestRulesAndPathsCanBeChosen(t *testing.T) {
	inProject(t, map[string]string{
		"a.c": leaky + discards, "vendor/lib/b.c": leaky, "src/gen_c.c": "int (", "src/d.c": `#include "../vendor/e.h"`, "vendor/e.h": leaky,
	})
	expect(t, "-rules discarded,double-free a.c", exitFindings, "[discarded]", " 1 finding;")
	expect(t, "-disable leak -disable discarded a.c", exitClean)
	expect(t, "-rules laek a.c", exitIncomplete, "did you mean leak?")
	expect(t, "-exclude vendor -exclude gen_*.c .", exitFindings, "2 files, 2 functions, 2 findings; skipped 2 excluded files")
	expect(t, "-exclude **/lib/*.c -exclude ./src/ .", exitFindings, "1 file, 2 functions, 2 findings; skipped 3 excluded files")
	expect(t, "-exclude lib/b.c vendor", exitFindings)
	expect(t, "-exclude *.c .", exitIncomplete, "nothing was checked")
	expect(t, "-exclude [ .", exitIncomplete, "syntax error in pattern")
}

func TestMisspeltOrUnusedSuppressionGetsANote(t *testing.T) {
	for comment, note := range map[string]string{
		"tenure-check: ignore[discarded] fine":  "",
		"tenure-check: ignore, tenure-check is": "",
		"tenure-check: ignore[discraded]":       `there is no rule "discraded"; did you mean discarded?`,
		"tenure-check: ignore[discarded, leak]": "this comment silences no leak finding",
		"tenure-check: ingore[discarded]":       "'tenure-check: ingore' is misspelt",
		"tenure_check: ignore":                  "'tenure_check: ignore' is misspelt",
		"tenure-check ignore[discarded]":        "'tenure-check ignore' is misspelt",
	} {
		inProject(t, map[string]string{"a.c": sound + "void d(tn_heap *h) { tn_null(h); } // " + comment + "\n"})
		output, _ := runChecker("a.c", "--", includeFlag)
		if strings.Contains(output, "a.c:3:36: note: "+note) != (note != "") {
			t.Errorf("%s:\n%s", comment, output)
		}
	}
	inProject(t, map[string]string{"a.c": "// tenure-check: ignore\n" + sound})
	expect(t, "a.c", exitClean, "a.c:1:1: note: this comment silences nothing")
}

func TestVersionIsThatOfTheHeader(t *testing.T) {
	m := regexp.MustCompile(`MAJOR = (\d+),\s*TN_VERSION_MINOR = (\d+),\s*TN_VERSION_PATCH = (\d+)`).FindStringSubmatch(read(t, "../../include/tenure.h"))
	if m == nil {
		t.Fatal("tenure.h states no version")
	}
	expect(t, "-version", exitClean, "tenure-check "+strings.Join(m[1:], ".")+"\n")
}

type sarifLocation struct {
	PhysicalLocation struct {
		ArtifactLocation struct{ URI, URIBaseID string }
		Region           struct{ StartLine, StartColumn int }
	}
}

type sarifRun struct {
	Tool       struct{ Driver struct{ Version string } }
	ColumnKind string
	Results    []struct {
		RuleID              string
		Locations           []sarifLocation
		PartialFingerprints map[string]string
		CodeFlows           []struct {
			ThreadFlows []struct {
				Locations []struct{ Location sarifLocation }
			}
		}
	}
	Invocations []struct {
		ExecutionSuccessful        bool
		ToolExecutionNotifications []struct{ Locations []sarifLocation }
	}
}

func sarif(t *testing.T, files ...string) sarifRun {
	t.Helper()
	var out strings.Builder
	run(slices.Concat([]string{"-sarif"}, files, []string{"--", includeFlag}), &out, io.Discard)
	var log struct {
		Version string
		Runs    []sarifRun
	}
	if err := json.Unmarshal([]byte(out.String()), &log); err != nil || log.Version != "2.1.0" || len(log.Runs) != 1 {
		t.Fatal(err, out.String())
	}
	return log.Runs[0]
}

func TestSARIFHoldsFindingsPathsAndFailures(t *testing.T) {
	inProject(t, map[string]string{"a#.c": strings.Replace(leaky, "  if", "/*é😀*/if", 1), "b.cc": ""})
	absolute, _ := filepath.Abs("a#.c")
	log := sarif(t, absolute, "b.cc")
	log.Results[0].PartialFingerprints = nil
	const a = "{a%23.c %SRCROOT%}"
	want := "{{{" + version + "}} utf16CodeUnits [{leak [{{" + a + " {3 16}}}] map[] " +
		"[{[{[{{{" + a + " {3 16}}}} {{{" + a + " {4 12}}}} {{{" + a + " {5 5}}}}]}]}]}] " +
		"[{false [{[{{{b.cc %SRCROOT%} {0 0}}}]}]}]}"
	if got := fmt.Sprint(log); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestFingerprintsDifferAndSurviveMovedLines(t *testing.T) {
	fingerprints := func(text string) (all []string) {
		inProject(t, map[string]string{"a.c": text})
		for _, r := range sarif(t, "a.c").Results {
			all = append(all, r.PartialFingerprints["tenureCheck/v1"])
		}
		return all
	}
	text := leaky + strings.Replace(discards, "}", "  tn_null(h);\n}", 1)
	before, after := fingerprints(text), fingerprints("\n\n"+text)
	if !slices.Equal(before, after) || len(slices.Compact(after)) != 3 {
		t.Error(before, after)
	}
}
