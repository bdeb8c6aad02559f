// One run from start to end: load the files, follow their paths, and account for all that was
// left out, so that "clean" never stands for "not checked".

package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"

	"tenure/tools/tenure-check/compile"
	"tenure/tools/tenure-check/flow"
	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/profile"
	"tenure/tools/tenure-check/report"
	"tenure/tools/tenure-check/source"
	"tenure/tools/tenure-check/text"
)

// checker gathers a run.
type checker struct {
	options
	report.Run
	inputs []input
	// unread has the functions that were left out or cut short, by file and name.
	unread map[[2]string]bool
}

// check returns the result for all the files. An error means that it could not start or finish.
func check(o options) (*report.Run, error) {
	c := &checker{options: o, unread: map[[2]string]bool{}}
	profiles, err := profile.Load(o.profiles...)
	if err != nil {
		return nil, err
	}
	baseline, err := c.openBaseline()
	if err != nil {
		return nil, err
	}
	all, err := commands(o, &c.Run)
	if err != nil {
		return nil, err
	}
	c.inputs = load(all, profiles)
	units := c.gather()
	c.checkProfiles(profiles)
	findings, unjudged := flow.Check(units, flow.Options{Budget: o.budget, Whole: c.isWhole()})
	c.Findings = slices.DeleteFunc(report.Sort(append(c.Findings, findings...)), func(f report.Finding) bool {
		return o.excludes(f.Pos.File)
	})
	c.count(units)
	c.nameUnjudged(unjudged)
	c.silence()
	c.Fingerprint()
	if baseline == nil {
		return &c.Run, nil
	}
	covered := c.coverage()
	if o.writeBaseline != "" && len(c.Errors) == 0 {
		if err := baseline.Write(&c.Run, covered); err != nil {
			return nil, err
		}
	}
	baseline.Hide(&c.Run, covered)
	return &c.Run, nil
}

func (c *checker) openBaseline() (*report.Baseline, error) {
	switch {
	case c.writeBaseline != "" && c.baseline != "" && compile.Identity(c.baseline) != compile.Identity(c.writeBaseline):
		return nil, errors.New("-baseline and -write-baseline name different files")
	case c.writeBaseline != "":
		return report.OpenBaseline(c.writeBaseline)
	case c.baseline != "":
		return report.ReadBaseline(c.baseline)
	}
	return nil, nil
}

// gather returns the units that were loaded, and reports the files and the parts that were not.
func (c *checker) gather() (units []*ir.Unit) {
	add := func(pos ir.Pos, function, message string) {
		c.Findings = append(c.Findings, report.Finding{Rule: report.NotChecked, Pos: pos, Function: function, Message: message})
	}
	for _, in := range c.inputs {
		if in.err != nil {
			add(ir.Pos{File: in.name}, "", "not checked: "+in.err.Error())
			c.Skip("file")
			continue
		}
		units = append(units, in.unit)
		for _, note := range in.notes {
			c.Note(ir.Pos{}, note)
		}
		for _, p := range in.problems {
			if p.Function != "" {
				add(p.Pos, p.Function, p.Function+"() is not checked: "+p.Cause)
			} else {
				add(ir.Pos{File: in.name}, "", "checked only in part: "+p.Pos.String()+": "+p.Cause)
			}
		}
		if slices.ContainsFunc(in.problems, func(p source.Problem) bool { return p.Function == "" }) {
			c.Partial++
		}
	}
	return units
}

// checkProfiles fails a run in which the checker had no reference to follow.
func (c *checker) checkProfiles(profiles []*profile.Profile) {
	var typed, applied []*profile.Profile
	for _, in := range c.inputs {
		typed, applied = append(typed, in.typed...), append(applied, in.applied...)
	}
	for _, p := range profiles {
		switch {
		case p.File == "" || p.Value == "" || slices.Contains(applied, p):
		case slices.Contains(typed, p):
			c.Note(ir.Pos{File: p.File}, `this profile applies to no file: see its "headers" and "declares"`)
		default:
			c.Errors = append(c.Errors, fmt.Sprintf("%s names the type %s, which no file has", p.File, p.Value))
		}
	}
	if len(applied) == 0 && len(c.Errors) == 0 {
		c.Errors = append(c.Errors, "no profile applies to any file, so nothing was checked: "+
			"give the flags that lead to the API's header, or describe the API with -profile")
	}
}

// count counts a function in a shared header once, and none of the API's own.
func (c *checker) count(units []*ir.Unit) {
	for _, f := range c.Findings {
		if key := [2]string{compile.Identity(f.Pos.File), f.Function}; f.Rule == report.NotChecked && !c.unread[key] {
			if c.unread[key] = true; f.Function != "" {
				c.Skip("function")
			}
		}
	}
	seen, identity := map[[2]string]bool{}, map[string]string{}
	for _, u := range units {
		for _, f := range u.Functions {
			if _, ok := identity[f.Pos.File]; !ok && !c.excludes(f.Pos.File) {
				identity[f.Pos.File] = compile.Identity(f.Pos.File)
			}
			if key := [2]string{identity[f.Pos.File], f.Name.Ident}; key[0] != "" && !f.Library && !c.unread[key] {
				seen[key] = true
			}
		}
	}
	c.Files, c.Functions = len(units), len(seen)
}

// nameUnjudged notes each function whose result may be owned and was not judged. The summary
// repeats those whose body is in the run and could not be read.
func (c *checker) nameUnjudged(calls map[string]ir.Pos) {
	home := map[string]string{}
	for key := range c.unread {
		home[key[1]] = key[0]
	}
	for _, in := range c.inputs {
		if c.unread[[2]string{compile.Identity(in.name), ""}] {
			content, _ := text.Read(in.name) // a file that is not text defines nothing
			for _, m := range definition.FindAllSubmatch(content, -1) {
				home[string(m[1])] = in.name
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(calls)) {
		why := "it has no mark, and this run has no body for it, or several"
		if file := home[name]; file != "" {
			why = "its body, in " + report.Relative(".", file) + ", could not be read"
			c.Unjudged = append(c.Unjudged, name)
		}
		if !c.excludes(calls[name].File) {
			c.Note(calls[name], "the result of "+name+"() is not judged: "+why)
		}
	}
}

// definition finds, in a file that did not parse, what look like the heads of functions.
var definition = regexp.MustCompile(`(\w+)\s*\((?:[^;{}()]|\([^;{}()]*\))*\)\s*\{`)

// silence applies the comments and the choice of rules.
func (c *checker) silence() {
	var checked []string
	for _, in := range c.inputs {
		if in.err == nil {
			checked = append(checked, in.name)
		}
	}
	before := len(c.Findings)
	findings, notes := report.Silence(c.Findings, checked, c.chooses, &c.Sources)
	c.Silenced, c.Notes = before-len(findings), append(c.Notes, notes...)
	c.Findings = slices.DeleteFunc(findings, func(f report.Finding) bool { return !c.chooses(f.Rule) })
}

func (c *checker) coverage() report.Coverage {
	names, read := map[string]bool{}, map[string]bool{}
	for _, in := range c.inputs {
		for _, name := range in.headers {
			names[name] = true
		}
	}
	for name := range names {
		read[compile.Identity(name)] = true
	}
	return func(file, function string, rule report.Rule) bool {
		id := compile.Identity(file)
		return read[id] && !c.excludes(file) && c.chooses(rule) && !c.unread[[2]string{id, function}] && !c.unread[[2]string{id, ""}]
	}
}

// isWhole reports whether the run is meant to be all of a program, and all of that was read.
func (c *checker) isWhole() bool {
	named := slices.ContainsFunc(c.paths, func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || !info.IsDir()
	})
	return (!named || c.database == "" && len(c.inputs) > 1) && len(c.Findings) == 0 && !c.HasSkipped()
}
