// Package profile holds what the checker knows about particular APIs. All of it is data.
package profile

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/text"
)

//go:embed builtin/*.profile
var builtin embed.FS

// Profile describes one API.
type Profile struct {
	File                   string             // empty for one that is built in
	Value                  string             // the typedef of a reference, or "struct TAG"
	Pointer                bool               // a reference is a pointer to that type
	Directory              string             // a header; those beside it and beneath it are the API's too
	Headers                []string           // patterns for the files that declare the API
	Declares               string             // a function that tells this version of the API from others
	Package                string             // the pkg-config name
	Defines                []string           // macros to define for every file
	Marks                  map[string]ir.Mode // by attribute name
	Handlers               []string           // function pointer typedefs whose signature marks a handler
	Zero                   ir.Kinds           // the kind of a value whose bits are all zero
	Mutators               bool               // every pointer to a value that the API takes addresses an owned reference
	Borrowed               string             // another spelling of the type, for a reference that is only borrowed
	Tag                    string             // the member of a reference that is negative if it is counted
	Count, Retain, Release string             // the member that macros count in, and what to call its ++ and --
	Tables                 []string           // pointers to tables through which macros call the API
	Weak                   []string           // patterns for members and globals that own nothing
	Singletons, Immortals  []string           // static objects that are counted, and that need not be
	LastingGlobals         bool               // a global need not be released
	strict                 bool               // a wildcard matches only what the headers declare
	rules                  []rule
	root                   string // the directory of Directory, for one file
}

// rule adds to the contract of the functions whose name matches pattern.
type rule struct {
	pattern string
	apply   []func(*ir.Contract)
}

// Load returns the built-in profiles and those in the named files.
func Load(files ...string) ([]*Profile, error) {
	var all []*Profile
	names, err := fs.Glob(builtin, "builtin/*")
	if err != nil {
		return nil, err
	}
	for i, name := range append(names, files...) {
		read, file := builtin.ReadFile, ""
		if i >= len(names) {
			read, file = text.Read, name
		}
		content, err := read(name)
		if err != nil {
			return nil, fmt.Errorf("cannot read the profile %s: %w", name, err)
		}
		p, err := Parse(name, string(content))
		if err != nil {
			return nil, err
		}
		p.File, all = file, append(all, p)
	}
	return all, nil
}

// For returns p as it is for a file that includes these headers.
func (p *Profile) For(included []string) *Profile {
	bound := *p
	if i := slices.IndexFunc(included, func(file string) bool { return filepath.Base(file) == p.Directory }); i >= 0 {
		bound.root = filepath.Dir(included[i]) + "/"
	}
	return &bound
}

// Applies reports whether p is for a file that includes these headers and has these
// declarations. A profile without headers applies to every file.
func (p *Profile) Applies(included []string, declared func(string) bool) bool {
	return (len(p.Headers) == 0 || slices.ContainsFunc(included, p.Owns)) &&
		(p.Declares == "" || declared(p.Declares))
}

// IsWeak reports whether p says that STRUCT.MEMBER, or a global, owns nothing.
func (p *Profile) IsWeak(name string) bool {
	return slices.ContainsFunc(p.Weak, func(pattern string) bool { return matches(pattern, name) })
}

// Names reports whether p has a line for a function.
func (p *Profile) Names(function string) bool {
	return slices.ContainsFunc(p.rules, func(r rule) bool { return matches(r.pattern, function) })
}

// Owns reports whether file is one of the API's headers. A pattern matches the end of the path.
func (p *Profile) Owns(file string) bool {
	if p.root != "" && strings.HasPrefix(file, p.root) && filepath.Ext(file) == ".h" {
		return true
	}
	parts := strings.Split(filepath.ToSlash(file), "/")
	return slices.ContainsFunc(p.Headers, func(pattern string) bool {
		tail := parts[max(0, len(parts)-1-strings.Count(pattern, "/")):]
		return matches(pattern, strings.Join(tail, "/"))
	})
}

// Describe adds to c what p says about the function, and reports whether it said anything.
func (p *Profile) Describe(function string, c *ir.Contract) (found bool) {
	for _, r := range p.rules {
		if matches(r.pattern, function) && (!p.strict || c.Library || r.pattern == function) {
			found, c.Zero = true, p.Zero
			for _, apply := range r.apply {
				apply(c)
			}
		}
	}
	return found
}

func matches(pattern, name string) bool {
	if !strings.ContainsAny(pattern, `*?[\`) {
		return pattern == name
	}
	ok, _ := path.Match(pattern, name) // Parse has rejected malformed patterns
	return ok
}
