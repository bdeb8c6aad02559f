// The manual shows what the checker does.

package main

import (
	"regexp"
	"strings"
	"testing"

	"tenure/tools/tenure-check/report"
)

// prose is any text up to the next fence.
const prose = "(?:[^`]|`[^`])*"

// example is a fenced source, then any fenced profile, and then the output that they give.
var example = regexp.MustCompile("(?s)```c check\n(.*?)```" + prose + "(?:```ini\n(.*?)```" + prose +
	")?```text\n\\$ tenure-check (.*?)\n(.*?)```")

func TestManualExamplesGiveTheOutputShown(t *testing.T) {
	manual := read(t, "../../docs/checker.md") + read(t, "../../docs/checker-profiles.md")
	examples := example.FindAllStringSubmatch(manual, -1)
	if len(examples) == 0 || len(examples) != strings.Count(manual, "```c check") {
		t.Fatalf("%d examples are followed by their output", len(examples))
	}
	for _, m := range examples {
		t.Run(m[3], func(t *testing.T) {
			words := strings.Fields(m[3])
			inProject(t, map[string]string{words[len(words)-1]: m[1], "api.profile": m[2]})
			if got := expect(t, m[3], exitFindings); got != m[4] {
				t.Errorf("got:\n%swant:\n%s", got, m[4])
			}
		})
	}
}

func TestManualListsEveryRule(t *testing.T) {
	manual := read(t, "../../docs/checker.md")
	for _, r := range report.Rules {
		if !strings.Contains(manual, "| `"+string(r.Rule)+"` |") {
			t.Errorf("%s is missing", r.Rule)
		}
	}
}
