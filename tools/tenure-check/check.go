package main

import (
	"fmt"
	"runtime"
	"sync"

	"tenure/tools/tenure-check/compile"
	"tenure/tools/tenure-check/flow"
	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/lower"
	"tenure/tools/tenure-check/profile"
	"tenure/tools/tenure-check/report"
	"tenure/tools/tenure-check/source"
)

// check returns the findings in all the files. An error means that it could not start.
func check(o options) ([]report.Finding, error) {
	profiles, err := profile.Load(o.profiles...)
	if err != nil {
		return nil, err
	}
	all, err := commands(o)
	if err != nil {
		return nil, err
	}
	parser := newParser(profiles)
	loaded, failures := make([]*ir.Unit, len(all)), make([]error, len(all))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var workers sync.WaitGroup
	for i, c := range all {
		slots <- struct{}{}
		workers.Go(func() {
			loaded[i], failures[i] = load(parser, c, profiles)
			<-slots
		})
	}
	workers.Wait()

	var units []*ir.Unit
	var findings []report.Finding
	for i, err := range failures {
		if err == nil {
			units = append(units, loaded[i])
		} else {
			findings = append(findings, report.Finding{
				Rule: report.NotChecked, Pos: ir.Pos{File: all[i].File}, Message: "not checked: " + err.Error(),
			})
		}
	}
	findings = append(findings, flow.Check(units, o.budget)...)
	return report.Silence(report.Sort(findings), source.Read), nil
}

func newParser(profiles []*profile.Profile) *source.Parser {
	parser := &source.Parser{}
	var packages []string
	for _, p := range profiles {
		parser.Defines = append(parser.Defines, p.Defines...)
		if p.Package != "" {
			packages = append(packages, p.Package)
		}
	}
	parser.Fallback = compile.InstalledIncludes(packages)
	return parser
}

// load parses and lowers one file. A fault in doing so costs that file only.
func load(parser *source.Parser, c compile.Command, profiles []*profile.Profile) (u *ir.Unit, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("internal error: %v", r)
		}
	}()
	file, err := parser.Parse(c)
	if err != nil {
		return nil, err
	}
	return lower.Unit(file, profiles), nil
}
