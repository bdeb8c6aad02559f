// Which files a run checks, and how each is compiled.

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"tenure/tools/tenure-check/compile"
	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/report"
)

// commands returns how to compile each file that the options name, once each. It notes
// in run those that it skips.
func commands(o options, run *report.Run) ([]compile.Command, error) {
	db := &compile.Database{}
	if o.database != "" {
		var err error
		if db, err = compile.ReadDatabase(o.database); err != nil {
			return nil, err
		}
	}
	var all []compile.Command
	if len(o.paths) == 0 {
		all = slices.DeleteFunc(db.Commands, func(c compile.Command) bool { return isAssembly(c.File) })
	}
	seen := map[string]bool{}
	for _, path := range o.paths {
		files, err := sources(path)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			if id := compile.Identity(file); !seen[id] {
				seen[id] = true
				c, _ := db.Find(file) // a file that the build lacks gets only the flags after --
				c.File = filepath.Clean(file)
				all = append(all, c)
			}
		}
	}
	if len(all) == 0 {
		return nil, errors.New(db.Path + " lists no source files")
	}
	all = slices.DeleteFunc(all, func(c compile.Command) bool {
		switch {
		case o.excludes(c.File):
			run.Skip("excluded file")
		case len(o.paths) == 0 && c.IsCXX():
			run.Skip("C++ file")
			run.Note(ir.Pos{File: c.File}, "skipped: it is C++, and only C is checked")
		default:
			return false
		}
		return true
	})
	for i := range all {
		if err := all[i].Add("", o.flags); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func isAssembly(file string) bool {
	return slices.Contains([]string{".s", ".asm"}, strings.ToLower(filepath.Ext(file)))
}

// sources returns path itself, or the .c files beneath it if it is a directory.
func sources(path string) (files []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil
	}
	err = filepath.WalkDir(path+string(filepath.Separator), func(file string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && filepath.Ext(file) == ".c" {
			files = append(files, file)
		}
		return err
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s has no .c files", path)
	}
	return files, err
}

// excludes reports whether a file, or a directory that it is in, matches an -exclude. A pattern
// with a slash starts from the working directory; one without may match at any depth.
func (o options) excludes(file string) bool {
	return slices.ContainsFunc(o.excluded, func(pattern string) bool {
		if pattern = strings.TrimSuffix(pattern, "/"); strings.Contains(pattern, "/") && !strings.HasPrefix(pattern, "**") {
			pattern = report.Relative(".", pattern)
		} else {
			pattern = "**/" + pattern
		}
		return startsWith(strings.Split(report.Relative(".", file), "/"), strings.Split(pattern, "/"))
	})
}

// startsWith matches the first parts of a path. The pattern ** stands for any number of parts.
func startsWith(parts, patterns []string) bool {
	if len(patterns) == 0 || len(parts) == 0 {
		return len(patterns) == 0
	}
	if patterns[0] == "**" {
		return startsWith(parts, patterns[1:]) || startsWith(parts[1:], patterns)
	}
	ok, _ := path.Match(patterns[0], parts[0]) // a malformed pattern was rejected as an option
	return ok && startsWith(parts[1:], patterns[1:])
}
