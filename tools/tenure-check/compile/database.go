// The compilation database, which a build writes to say how it compiles each file.

package compile

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/mattn/go-shellwords"

	"tenure/tools/tenure-check/text"
)

// Database is a compile_commands.json.
type Database struct {
	Path string
	// Commands has the first command for each file: the others are variants of the same source.
	Commands []Command
	byFile   map[string]int
}

// ReadDatabase reads the compile_commands.json that path is or holds.
func ReadDatabase(path string) (*Database, error) {
	if filepath.Ext(path) != ".json" {
		path = filepath.Join(path, "compile_commands.json")
	}
	content, err := text.Read(path)
	if errors.Is(err, text.ErrBinary) {
		return nil, fmt.Errorf("%s: %w", path, err)
	} else if err != nil {
		return nil, fmt.Errorf("%w (CMake writes it with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON)", err)
	}
	var entries []struct {
		Directory, File, Command string
		Arguments                []string
	}
	if err := text.Unmarshal(content, &entries); err != nil {
		return nil, fmt.Errorf("%s is not a compilation database: %w", path, err)
	}
	db := &Database{Path: path, byFile: map[string]int{}}
	for _, e := range entries {
		if e.File == "" || e.Command == "" && e.Arguments == nil {
			return nil, fmt.Errorf(`%s is not a compilation database: an entry lacks its "file" or its "command"`, path)
		}
		dir := resolve(filepath.Dir(path), e.Directory)
		c := Command{File: resolve(dir, e.File)}
		id := Identity(c.File)
		if _, ok := db.byFile[id]; ok {
			continue
		}
		if e.Arguments == nil {
			e.Arguments, err = shellwords.Parse(e.Command)
		}
		if err == nil {
			c.setCompiler(dir, e.Arguments)
			err = c.Add(dir, e.Arguments)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: the command for %s: %w", path, e.File, err)
		}
		db.byFile[id] = len(db.Commands)
		db.Commands = append(db.Commands, c)
	}
	return db, nil
}

// Find returns the command for a file.
func (db *Database) Find(file string) (Command, bool) {
	i, ok := db.byFile[Identity(file)]
	if !ok {
		return Command{}, false
	}
	return db.Commands[i], true
}

// Identity returns a string that is the same for all spellings of a file's path.
func Identity(file string) string {
	if abs, err := filepath.Abs(file); err == nil {
		file = abs
	}
	if target, err := filepath.EvalSymlinks(file); err == nil {
		return target
	}
	return file
}
