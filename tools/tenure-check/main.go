// Command tenure-check finds ownership bugs in C source. docs/checker.md is its manual.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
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
}

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	o, err := parseOptions(args, stderr)
	if errors.Is(err, flag.ErrHelp) {
		return exitClean
	} else if err != nil {
		return exitIncomplete
	}
	findings, err := check(o)
	if err == nil {
		write := report.WriteText
		if o.sarif {
			write = report.WriteSARIF
		}
		err = write(stdout, findings)
	}
	switch {
	case err != nil:
		fmt.Fprintln(stderr, "tenure-check:", err)
		return exitIncomplete
	case slices.ContainsFunc(findings, func(f report.Finding) bool { return f.Rule == report.NotChecked }):
		return exitIncomplete
	case len(findings) > 0:
		return exitFindings
	}
	return exitClean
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
	if len(o.paths) == 0 && o.database == "" {
		set.Usage()
		return o, errors.New("no files")
	}
	return o, nil
}
