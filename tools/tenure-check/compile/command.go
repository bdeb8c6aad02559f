// Package compile works out how each file is compiled: its macros, dialect and include paths.
package compile

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mattn/go-shellwords"

	"tenure/tools/tenure-check/text"
)

// maxResponseFiles stops a response file that names itself.
const maxResponseFiles = 64

// Command is what matters, to the preprocessor, of the command that compiles one file.
type Command struct {
	File     string
	Compiler string   // from the compilation database
	Language string   // from -x
	Macros   []string // -D and -U, with their values
	Forced   []string // -include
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
	"--sysroot", "-target", "-x", "-o", "-MF", "-MT", "-MQ",
}

// dialect matches the flags that change the compiler's macros, search paths or target. It is a
// closed list: any other flag could make the compiler write a file or load a program.
var dialect = regexp.MustCompile(`^(-ansi|-pthread|-nostdinc|-trigraphs|-O\w*|-std=[^+]*|--target=.*|-m[^l].*|` +
	`-ml(ittle-endian|ong.*|zcnt)|-f(no-)?(freestanding|hosted|(un)?signed-char|short-(wchar|enums)|openmp|[pP][iI][cCeE]|` +
	`fast-math|exceptions|builtin|gnu89-inline|ms-extensions|sanitize=.*|dollars-in-identifiers))$`)

// compilerName matches GCC, Clang and their cross-compilers. No other program is run.
var compilerName = regexp.MustCompile(`(^|-)(cc|gcc|clang|emcc|icx)(-?[\d.]+)?$`)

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
		case strings.HasPrefix(flag, "-Wp,"):
			flags = append(strings.Split(flag, ",")[1:], flags...)
		case flag == "-Xclang", flag == "-Xpreprocessor": // the next flag is read as any other
			flags = slices.DeleteFunc(slices.Clone(flags), func(other string) bool { return other == flag })
		case flag == "-include-pch" && len(flags) > 0:
			flags = flags[1:]
		case dialect.MatchString(flag):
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
	case "-D", "-U":
		c.Macros = append(c.Macros, flag+value)
	case "-include", "-imacros":
		if _, err := os.Stat(path); err != nil {
			path = value
		}
		c.Forced = append(c.Forced, path)
	case "-target":
		c.Dialect = append(c.Dialect, "--target="+value)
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

// setCompiler finds the compiler among the first words of a command, behind any such as ccache.
func (c *Command) setCompiler(dir string, words []string) {
	for _, word := range words {
		if strings.HasPrefix(word, "-") {
			return
		}
		if compilerName.MatchString(filepath.Base(word)) && !strings.Contains(word, "=") {
			if c.Compiler = word; strings.Contains(word, "/") {
				c.Compiler = Identity(resolve(dir, filepath.Dir(word))) + "/" + filepath.Base(word)
			}
			return
		}
	}
}

// Flags returns the flags to preprocess with. Each file and directory is passed through locate.
func (c Command) Flags(locate func(string) string) []string {
	flags := slices.Concat(c.Dialect, c.Macros)
	add := func(flag string, paths []string) {
		for _, path := range paths {
			if _, err := os.Stat(path); err == nil {
				path = locate(path)
			}
			flags = append(flags, flag, path)
		}
	}
	add("-iquote", c.Quote)
	add("-I", c.Include)
	add("-isystem", c.System)
	add("-idirafter", c.After)
	add("-include", c.Forced)
	return flags
}

// HasTarget reports whether a flag chooses the machine to compile for.
func (c Command) HasTarget() bool {
	return slices.ContainsFunc(c.Dialect, func(flag string) bool {
		return strings.HasPrefix(flag, "-m") || strings.HasPrefix(flag, "--target=")
	})
}

// DropFlagIn removes and returns the flag that a compiler's message rejects, or returns "".
func (c *Command) DropFlagIn(message string) string {
	for i, flag := range c.Dialect {
		name, _, _ := strings.Cut(flag, "=")
		if strings.Contains(message, "'"+name+"'") || strings.Contains(message, "'"+name+"=") {
			c.Dialect = slices.Concat(c.Dialect[:i], c.Dialect[i+1:])
			return flag
		}
	}
	return ""
}

func readResponseFile(name string) ([]string, error) {
	flags, err := text.Read(name)
	if err != nil {
		return nil, fmt.Errorf("cannot read the response file: %w", err)
	}
	return shellwords.Parse(string(flags))
}

func resolve(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}
