// Package profile holds what the checker knows about particular APIs. All of it is data.
package profile

import (
	"embed"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"tenure/tools/tenure-check/ir"
)

//go:embed builtin/*.profile
var builtin embed.FS

// Profile describes one API.
type Profile struct {
	Value    string             // the typedef of a reference
	Headers  []string           // patterns for the files that declare the API
	Declares string             // a function that tells this version of the API from others
	Package  string             // the pkg-config name
	Defines  []string           // macros to define for every file
	Marks    map[string]ir.Mode // by attribute name
	Handlers []string           // function pointer typedefs whose signature marks a handler
	Zero     ir.Kinds           // the kind of a value whose bits are all zero
	Mutators bool               // every pointer to a value that the API takes addresses an owned reference
	rules    []rule
}

// rule adds to the contract of the functions whose name matches pattern.
type rule struct {
	pattern string
	apply   []func(*ir.Contract)
}

// Load returns the built-in profiles and those in the named files.
func Load(files ...string) ([]*Profile, error) {
	var all []*Profile
	add := func(read func(string) ([]byte, error), names []string) error {
		for _, name := range names {
			text, err := read(name)
			if err != nil {
				return fmt.Errorf("cannot read the profile: %w", err)
			}
			p, err := Parse(name, string(text))
			if err != nil {
				return err
			}
			all = append(all, p)
		}
		return nil
	}
	entries, err := builtin.ReadDir("builtin")
	if err != nil {
		return nil, err
	}
	var names []string
	for _, e := range entries {
		names = append(names, "builtin/"+e.Name())
	}
	if err := add(builtin.ReadFile, names); err != nil {
		return nil, err
	}
	if err := add(os.ReadFile, files); err != nil {
		return nil, err
	}
	return all, nil
}

// Applies reports whether p is for a file that includes these headers and has these
// declarations. A profile without headers applies to every file.
func (p *Profile) Applies(included []string, declared func(string) bool) bool {
	return (len(p.Headers) == 0 || slices.ContainsFunc(included, p.Owns)) &&
		(p.Declares == "" || declared(p.Declares))
}

// Owns reports whether file is one of the API's headers. A pattern matches the end of the path.
func (p *Profile) Owns(file string) bool {
	parts := strings.Split(filepath.ToSlash(file), "/")
	return slices.ContainsFunc(p.Headers, func(pattern string) bool {
		tail := parts[max(0, len(parts)-1-strings.Count(pattern, "/")):]
		return matches(pattern, strings.Join(tail, "/"))
	})
}

// Describe adds to c what p says about the function, and reports whether it said anything.
func (p *Profile) Describe(function string, c *ir.Contract) (found bool) {
	for _, r := range p.rules {
		if matches(r.pattern, function) {
			found, c.Zero = true, p.Zero
			for _, apply := range r.apply {
				apply(c)
			}
		}
	}
	return found
}

func matches(pattern, name string) bool {
	ok, _ := path.Match(pattern, name) // Parse has rejected malformed patterns
	return ok
}
