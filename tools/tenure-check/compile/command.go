// Package compile works out how each file is compiled: its macros, dialect and include paths.
package compile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mattn/go-shellwords"
)

// maxResponseFiles stops a response file that names itself.
const maxResponseFiles = 64

// Command is what matters, to a parser, of the command that compiles one file.
type Command struct {
	File     string
	Language string   // from -x
	Prelude  []string // the directives that -D, -U and -include stand for
	Quote    []string // -iquote
	Include  []string // -I
	System   []string // -isystem
	After    []string // -idirafter
	Dialect  []string // flags that change the compiler's own macros and paths
}

var cxxExtensions = []string{
	".cc", ".cpp", ".cxx", ".c++", ".cp", ".C", ".CPP", ".hh", ".hpp", ".hxx", ".ipp", ".mm",
}

// IsCXX reports whether the file is C++.
func (c Command) IsCXX() bool {
	if c.Language != "" && c.Language != "none" {
		return strings.Contains(c.Language, "c++")
	}
	return slices.Contains(cxxExtensions, filepath.Ext(c.File))
}

// valued are the flags with a value, which is either attached or the next argument.
var valued = []string{
	"-D", "-U", "-I", "-iquote", "-isystem", "-idirafter", "-include", "-imacros", "-isysroot",
	"--sysroot", "-x", "-o", "-MF", "-MT", "-MQ",
}

var dialect = []string{
	"-ansi", "-pthread", "-nostdinc", "-ffreestanding", "-fsigned-char", "-funsigned-char",
}

// Add applies compiler flags whose relative paths start from dir. Flags that do not change how
// the file is read are ignored.
func (c *Command) Add(dir string, flags []string) error {
	for expanded := 0; len(flags) > 0; {
		flag := flags[0]
		flags = flags[1:]
		i := slices.IndexFunc(valued, func(name string) bool { return strings.HasPrefix(flag, name) })
		switch {
		case strings.HasPrefix(flag, "@"):
			if expanded++; expanded > maxResponseFiles {
				return fmt.Errorf("%s: too many response files", flag)
			}
			more, err := readResponseFile(resolve(dir, flag[1:]))
			if err != nil {
				return err
			}
			flags = append(more, flags...)
		case slices.Contains(dialect, flag), strings.HasPrefix(flag, "-std=") && !strings.Contains(flag, "++"):
			c.Dialect = append(c.Dialect, flag)
		case i >= 0:
			value := strings.TrimPrefix(flag[len(valued[i]):], "=")
			if value == "" {
				if len(flags) == 0 {
					return fmt.Errorf("%s needs a value", flag)
				}
				value, flags = flags[0], flags[1:]
			}
			c.set(dir, valued[i], value)
		}
	}
	return nil
}

func (c *Command) set(dir, flag, value string) {
	path := resolve(dir, value)
	switch flag {
	case "-D":
		name, body, ok := strings.Cut(value, "=")
		if !ok {
			body = "1"
		}
		bare, _, _ := strings.Cut(name, "(")
		c.Prelude = append(c.Prelude, "#undef "+bare, "#define "+name+" "+body)
	case "-U":
		c.Prelude = append(c.Prelude, "#undef "+value)
	case "-include", "-imacros":
		if _, err := os.Stat(path); err != nil {
			path = value
		}
		c.Prelude = append(c.Prelude, `#include "`+path+`"`)
	case "-I":
		c.Include = append(c.Include, path)
	case "-iquote":
		c.Quote = append(c.Quote, path)
	case "-isystem":
		c.System = append(c.System, path)
	case "-idirafter":
		c.After = append(c.After, path)
	case "-isysroot", "--sysroot":
		c.Dialect = append(c.Dialect, "--sysroot="+path)
	case "-x":
		c.Language = value
	}
}

func readResponseFile(name string) ([]string, error) {
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, fmt.Errorf("cannot read the response file: %w", err)
	}
	return shellwords.Parse(string(text))
}

func resolve(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}
