package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tenure/tools/tenure-check/compile"
)

// commands returns how to compile each file that the options name, once each.
func commands(o options) ([]compile.Command, error) {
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
