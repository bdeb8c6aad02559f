// A baseline lists the findings that a project has accepted for now. A finding is known by its
// file, function, rule and the code on its line, so it stays known when lines move.

package report

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"tenure/tools/tenure-check/compile"
	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/text"
)

const baselineVersion = 1

// Baseline is the content of a baseline file.
type Baseline struct {
	Version  int     `json:"version"`
	Findings []entry `json:"findings"`

	path string
}

// entry stands for one finding. Alike findings have an entry each.
type entry struct {
	File     string `json:"file"` // from the baseline's directory
	Function string `json:"function"`
	Rule     Rule   `json:"rule"`
	Code     string `json:"code"`
}

func (run *Run) entry(dir string, f Finding) entry {
	code := commentOrLiteral.ReplaceAllStringFunc(run.Sources.line(f.Pos), func(s string) string {
		if s[0] == '/' {
			return " "
		}
		return s
	})
	return entry{Relative(dir, f.Pos.File), f.Function, f.Rule, strings.Join(strings.Fields(code), " ")}
}

// key leaves out the white space, which a formatter may change, and what an encoding may.
func (e entry) key() entry {
	e.Code = strings.Map(func(c rune) rune {
		if c <= ' ' || c == '?' || c > unicode.MaxASCII {
			return -1
		}
		return c
	}, e.Code)
	return e
}

// Fingerprint gives each finding a name that stays when lines move. Alike ones are numbered.
func (run *Run) Fingerprint() {
	seen := map[entry]int{}
	for i, f := range run.Findings {
		key := run.entry(".", f).key()
		seen[key]++
		sum := sha256.Sum256(fmt.Appendf(nil, "%s\n%s\n%s\n%s", key.File, key.Function, key.Rule, key.Code))
		run.Findings[i].fingerprint = fmt.Sprintf("%x:%d", sum[:16], seen[key])
	}
}

// ReadBaseline reads a baseline file.
func ReadBaseline(path string) (*Baseline, error) {
	content, err := text.Read(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline %s: %w (-write-baseline makes one)", path, err)
	}
	b := &Baseline{path: path}
	switch err := text.Unmarshal(content, b); {
	case b.Version > baselineVersion:
		return nil, fmt.Errorf("the baseline %s has version %d, and this tenure-check reads version %d", path, b.Version, baselineVersion)
	case err != nil:
		return nil, fmt.Errorf("%s is not a baseline: %w", path, err)
	case b.Version < 1 || b.Findings == nil:
		return nil, fmt.Errorf(`%s is not a baseline: it lacks "version" or "findings"`, path)
	}
	for i, e := range b.Findings {
		if e.File == "" || e.Rule == "" {
			return nil, fmt.Errorf(`%s is not a baseline: finding %d lacks "file" or "rule"`, path, i+1)
		}
	}
	return b, nil
}

// OpenBaseline reads a baseline in order to write it anew. It refuses a file that is something else.
func OpenBaseline(path string) (*Baseline, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		return &Baseline{path: path}, nil
	}
	return ReadBaseline(path)
}

// Coverage reports whether a run would have made a finding of a rule in a file's function.
type Coverage func(file, function string, rule Rule) bool

func (b *Baseline) file(e entry) string { return filepath.Join(filepath.Dir(b.path), e.File) }

// Hide drops from a run the findings that b lists, and notes the entries that are out of date.
func (b *Baseline) Hide(run *Run, covered Coverage) {
	left := map[entry]int{}
	for _, e := range b.Findings {
		left[e.key()]++
	}
	run.Findings = slices.DeleteFunc(run.Findings, func(f Finding) bool {
		key := run.entry(filepath.Dir(b.path), f).key()
		if f.Rule == NotChecked || left[key] == 0 {
			return false
		}
		left[key]--
		run.Known++
		return true
	})
	gone := 0
	for e, n := range left {
		if covered(b.file(e), e.Function, e.Rule) {
			gone += n
		}
	}
	if gone > 0 {
		run.Note(ir.Pos{File: b.path}, "it lists "+count(gone, "finding")+" that the code no longer has; -write-baseline brings it up to date")
	}
}

// Write replaces the entries that a run covers by its findings. The others stay, so that a run
// over some of the files loses nothing.
func (b *Baseline) Write(run *Run, covered Coverage) error {
	entries, fresh := []entry{}, map[entry]bool{}
	for _, f := range run.Findings {
		if f.Rule != NotChecked {
			e := run.entry(filepath.Dir(b.path), f)
			entries, fresh[e.key()] = append(entries, e), true
		}
	}
	for _, e := range b.Findings {
		if _, err := os.Stat(b.file(e)); err == nil && !fresh[e.key()] && !covered(b.file(e), e.Function, e.Rule) {
			entries = append(entries, e)
		}
	}
	slices.SortFunc(entries, func(x, y entry) int {
		return cmp.Or(cmp.Compare(x.File, y.File), cmp.Compare(x.Function, y.Function), cmp.Compare(x.Rule, y.Rule), cmp.Compare(x.Code, y.Code))
	})
	b.Version, b.Findings = baselineVersion, entries
	var content strings.Builder
	encoder := json.NewEncoder(&content)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(b); err != nil {
		return err
	}
	if err := replaceFile(b.path, content.String()); err != nil {
		return fmt.Errorf("cannot write the baseline: %w", err)
	}
	return nil
}

// replaceFile leaves the old content in place unless all of the new is written.
func replaceFile(path, content string) error {
	path = compile.Identity(path)
	draft := fmt.Sprintf("%s.%d.tmp", path, os.Getpid())
	defer os.Remove(draft)
	if err := os.WriteFile(draft, []byte(content), 0o666); err != nil {
		return err
	}
	return os.Rename(draft, path)
}
