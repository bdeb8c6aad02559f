// What a run found, and its account of what it did not check.

package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"tenure/tools/tenure-check/ir"
)

// Run is the result of checking some files.
type Run struct {
	Findings         []Finding
	Notes            []Note   // worth knowing, and no reason to fail
	Errors           []string // why the run as a whole says too little
	Files, Functions int      // that were checked
	Partial          int      // files of which a part, other than a function, could not be read
	Unjudged         []string // functions whose results were not judged, since they were not read
	Silenced, Known  int      // findings that comments hid, and the baseline
	Sources          Sources

	skipped map[string]int
}

// Skip counts one more thing of a sort as left out.
func (run *Run) Skip(what string) {
	if run.skipped == nil {
		run.skipped = map[string]int{}
	}
	run.skipped[what]++
}

// HasSkipped reports whether anything was counted as left out.
func (run *Run) HasSkipped() bool { return len(run.skipped) > 0 }

// Note adds a note, unless the run has it already.
func (run *Run) Note(pos ir.Pos, message string) {
	if n := (Note{pos, message}); !slices.Contains(run.Notes, n) {
		run.Notes = append(run.Notes, n)
	}
}

// IsComplete reports whether everything that was asked for was checked.
func (run *Run) IsComplete() bool {
	return len(run.Errors) == 0 && !slices.ContainsFunc(run.Findings, func(f Finding) bool { return f.Rule == NotChecked })
}

// WriteSummary prints the notes and errors, and then the line that ends every run.
func (run *Run) WriteSummary(w io.Writer) {
	for _, n := range run.Notes {
		fmt.Fprintf(w, "%s: note: %s\n", cmp.Or(n.Pos.String(), "tenure-check"), n.Message)
	}
	for _, cause := range run.Errors {
		fmt.Fprintln(w, "tenure-check: error:", cause)
	}
	mistakes := slices.DeleteFunc(slices.Clone(run.Findings), func(f Finding) bool { return f.Rule == NotChecked })
	line := count(run.Files, "file") + ", " + count(run.Functions, "function") + ", " + count(len(mistakes), "finding")
	if run.Silenced > 0 {
		line += fmt.Sprintf(", %d silenced", run.Silenced)
	}
	if run.Known > 0 {
		line += fmt.Sprintf(", %d in the baseline", run.Known)
	}
	var skipped []string
	for _, what := range slices.Sorted(maps.Keys(run.skipped)) {
		skipped = append(skipped, count(run.skipped[what], what))
	}
	if run.Partial > 0 {
		skipped = append(skipped, "part of "+count(run.Partial, "file"))
	}
	line += "; skipped " + cmp.Or(strings.Join(skipped, ", "), "nothing")
	if len(run.Unjudged) > 0 {
		line += "; did not judge the results of " + strings.Join(run.Unjudged, "(), ") + "()"
	}
	fmt.Fprintln(w, "tenure-check:", line)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
