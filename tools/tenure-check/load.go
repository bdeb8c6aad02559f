// Parses and lowers the files of a run, several at a time.

package main

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"

	"tenure/tools/tenure-check/compile"
	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/lower"
	"tenure/tools/tenure-check/profile"
	"tenure/tools/tenure-check/source"
)

// input is what is kept of one file. Its syntax tree is not.
type input struct {
	name     string
	err      error // why none of it could be read
	unit     *ir.Unit
	problems []source.Problem
	notes    []string
	headers  []string
	// typed are the profiles whose type it has, and applied those of them that are for it.
	typed, applied []*profile.Profile
}

func load(commands []compile.Command, profiles []*profile.Profile) []input {
	parser := newParser(profiles)
	inputs := make([]input, len(commands))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var workers sync.WaitGroup
	for i, c := range commands {
		slots <- struct{}{}
		workers.Go(func() {
			inputs[i] = loadOne(parser, c, profiles)
			<-slots
		})
	}
	workers.Wait()
	return inputs
}

func newParser(profiles []*profile.Profile) *source.Parser {
	parser := &source.Parser{API: func(included []string) func(string) bool {
		var bound []*profile.Profile
		for _, p := range profiles {
			bound = append(bound, p.For(included))
		}
		return func(file string) bool {
			return slices.ContainsFunc(bound, func(p *profile.Profile) bool { return p.Owns(file) })
		}
	}}
	var packages []string
	for _, p := range profiles {
		parser.Defines = append(parser.Defines, p.Defines...)
		parser.Marks = slices.AppendSeq(parser.Marks, maps.Keys(p.Marks))
		if p.Package != "" {
			packages = append(packages, p.Package)
		}
	}
	parser.Fallback = compile.InstalledIncludes(packages)
	return parser
}

// loadOne lets a fault of the checker's own cost that file only.
func loadOne(parser *source.Parser, c compile.Command, profiles []*profile.Profile) (in input) {
	in.name = c.File
	defer func() {
		if r := recover(); r != nil {
			in.err = fmt.Errorf("internal error: %v", r)
		}
	}()
	file, err := parser.Parse(c)
	if in.err = err; err != nil {
		return in
	}
	in.problems, in.notes, in.headers = file.Problems, file.Notes, file.Included()
	var active []*profile.Profile
	for _, p := range profiles {
		applies, typed := p.Applies(in.headers, file.Declares), lower.HasValueType(file, p)
		if typed {
			in.typed = append(in.typed, p)
		}
		if applies && typed {
			in.applied = append(in.applied, p)
		}
		if applies && (typed || p.Value == "" || p.File != "") {
			active = append(active, p.For(in.headers))
		}
	}
	in.unit = lower.Unit(file, active)
	for _, p := range in.applied {
		if p.Tag != "" && !in.unit.Tagged {
			in.notes = append(in.notes, p.Value+" has no member '"+p.Tag+"' on this target, so its tags are not understood: expect false alarms")
		}
	}
	return in
}
