// Command tenure-check finds ownership bugs in C source. docs/checker.md is its manual.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path"
	"slices"

	"tenure/tools/tenure-check/flow"
	"tenure/tools/tenure-check/report"
)

const usage = `usage: tenure-check [options] FILE... [-- compiler flags]
       tenure-check [options] -p BUILD_DIR [FILE...] [-- compiler flags]

Finds leaks, double frees and other ownership bugs in C source. A directory stands
for the .c files beneath it. Exits 0 when clean, 1 on findings, and 2 when something
could not be checked. To silence a finding: // tenure-check: ignore[RULE]

`

// version is that of tenure.h. A test compares them.
const version = "1.1.0"

// The exit statuses.
const (
	exitClean = iota
	exitFindings
	exitIncomplete
)

type options struct {
	paths    []string
	flags    []string // for the compiler
	database string
	profiles []string
	budget   int
	sarif    bool
	version  bool

	enabled, disabled       []report.Rule
	excluded                []string
	baseline, writeBaseline string
}

func main() {
	stdout, stderr := os.Stdout, os.Stderr
	// The parser prints traces of its own, which must not end up in a report.
	if null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0); err == nil {
		os.Stdout, os.Stderr = null, null
	}
	os.Exit(run(os.Args[1:], stdout, stderr))
}

func run(args []string, stdout, stderr io.Writer) int {
	o, err := parseOptions(args, stderr)
	if errors.Is(err, flag.ErrHelp) {
		return exitClean
	} else if err != nil {
		return exitIncomplete
	}
	if o.version {
		fmt.Fprintln(stdout, "tenure-check", version)
		return exitClean
	}
	result, err := check(o)
	if err == nil && o.sarif {
		err = report.WriteSARIF(stdout, result, version)
	} else if err == nil {
		err = report.WriteText(stdout, result.Findings)
	}
	if err != nil {
		fmt.Fprintln(stderr, "tenure-check:", err)
		return exitIncomplete
	}
	result.WriteSummary(stderr)
	switch {
	case !result.IsComplete():
		return exitIncomplete
	case len(result.Findings) > 0:
		return exitFindings
	}
	return exitClean
}

// chooses reports whether the options let a rule's findings through.
func (o options) chooses(rule report.Rule) bool {
	return rule == report.NotChecked ||
		(o.enabled == nil || slices.Contains(o.enabled, rule)) && !slices.Contains(o.disabled, rule)
}

// parseOptions accepts options before and after files. It explains any error on stderr.
func parseOptions(args []string, stderr io.Writer) (o options, err error) {
	set := flag.NewFlagSet("tenure-check", flag.ContinueOnError)
	set.SetOutput(stderr)
	set.StringVar(&o.database, "p", "", "take files and flags from `BUILD_DIR`/compile_commands.json")
	set.BoolVar(&o.sarif, "sarif", false, "print SARIF 2.1.0 instead of text")
	set.IntVar(&o.budget, "budget", flow.DefaultBudget, "the most `steps` to spend on one function")
	set.Func("profile", "also use the API profile in `FILE` (repeatable)", func(file string) error {
		o.profiles = append(o.profiles, file)
		return nil
	})
	rules := func(into *[]report.Rule) func(string) error {
		return func(list string) error {
			named, err := report.ParseRules(list)
			*into = append(*into, named...)
			return err
		}
	}
	set.Func("rules", "report only these `RULES`, with commas between them", rules(&o.enabled))
	set.Func("disable", "do not report these `RULES`", rules(&o.disabled))
	set.Func("exclude", "leave out the files that match `PATTERN` (repeatable)", func(pattern string) error {
		o.excluded = append(o.excluded, pattern)
		_, err := path.Match(pattern, "")
		return err
	})
	set.StringVar(&o.baseline, "baseline", "", "do not report the findings that `FILE` lists")
	set.StringVar(&o.writeBaseline, "write-baseline", "", "list the findings in `FILE` instead of reporting them")
	set.BoolVar(&o.version, "version", false, "print the version")
	set.Usage = func() {
		fmt.Fprint(stderr, usage)
		set.PrintDefaults()
	}
	if i := slices.Index(args, "--"); i >= 0 {
		args, o.flags = args[:i], args[i+1:]
	}
	for len(args) > 0 {
		if err := set.Parse(args); err != nil {
			return o, err
		}
		if args = set.Args(); len(args) > 0 {
			o.paths, args = append(o.paths, args[0]), args[1:]
		}
	}
	if len(o.paths) == 0 && o.database == "" && !o.version {
		set.Usage()
		return o, errors.New("no files")
	}
	return o, nil
}
