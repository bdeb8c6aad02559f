// Package source reads, preprocesses, parses and types C files.
package source

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"sync"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/compile"
)

// expansionLimit stops runaway macros after some seconds; real files stay far below it.
const expansionLimit = 200_000_000

// File is a parsed translation unit.
type File struct {
	Name     string
	AST      *cc.AST
	Included []string
	system   []string
}

// IsSystem reports whether a header is in one of the compiler's or the -isystem directories.
func (f *File) IsSystem(header string) bool {
	return header != f.Name &&
		slices.ContainsFunc(f.system, func(dir string) bool { return strings.HasPrefix(header, dir+"/") })
}

// Parser parses files, several at a time, and shares the work on their headers.
type Parser struct {
	Defines  []string // macros for every file
	Fallback []string // include directories to try last

	cache   cc.SourceCache
	mu      sync.Mutex
	configs map[string]*cc.Config
}

// Parse parses the file that c compiles. An error gives the cause in one line.
func (p *Parser) Parse(c compile.Command) (file *File, err error) {
	if c.IsCXX() {
		return nil, errors.New("it is C++, and only C is checked")
	}
	text, err := Read(c.File)
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return nil, pathErr.Err
	} else if err != nil {
		return nil, err
	}
	host, err := p.hostConfig(c.Dialect)
	if err != nil {
		return nil, err
	}
	included := &headers{}
	config := *host
	config.FS, config.FSOnly = included, true
	config.SysIncludePaths = slices.Concat(c.Include, c.System, host.SysIncludePaths, c.After, p.Fallback)
	config.IncludePaths = slices.Concat([]string{""}, c.Quote, config.SysIncludePaths, []string{"/"})

	defer func() {
		if r := recover(); r != nil {
			file, err = nil, fmt.Errorf("the parser failed: %s", firstCause(fmt.Sprint(r)))
		}
	}()
	translate := func(text []byte) (*cc.AST, error) {
		config.PragmaHandler = pragmaOnce()
		return cc.Translate(&config, []cc.Source{
			{Name: "<predefined>", Value: config.Predefined},
			{Name: "<builtin>", Value: cc.Builtin + extensions},
			{Name: "<command line>", Value: p.prelude(c)},
			{Name: c.File, Value: withoutStandardAttributes(text)},
		})
	}
	ast, err := translate(text)
	if err != nil && (literalPrefix.Match(text) || included.haveLiteralPrefix()) {
		*included, config.SourceCache = headers{plain: true}, nil // the cache has them as they are written
		if plain, again := translate(withPlainLiterals(text)); again == nil {
			ast, err = plain, nil
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot parse it: %s", firstCause(err.Error()))
	}
	return &File{c.File, ast, included.opened, slices.Concat(c.System, host.SysIncludePaths)}, nil
}

// prelude puts every -include after all the macros, as a compiler does.
func (p *Parser) prelude(c compile.Command) string {
	var macros, includes strings.Builder
	for _, name := range p.Defines {
		fmt.Fprintf(&macros, "#define %s 1\n", name)
	}
	for _, line := range c.Prelude {
		if strings.HasPrefix(line, "#include") {
			includes.WriteString(line + "\n")
		} else {
			macros.WriteString(line + "\n")
		}
	}
	return macros.String() + includes.String()
}

// hostConfig asks the system's compiler for its macros and paths, once for each dialect.
func (p *Parser) hostConfig(dialect []string) (*cc.Config, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	key := strings.Join(dialect, "\x00")
	if config := p.configs[key]; config != nil {
		return config, nil
	}
	config, err := cc.NewConfig("", "", dialect...)
	if err != nil {
		return nil, errors.New("no C compiler ($CC, cc or gcc) told where the system's headers are")
	}
	config.SourceCache = &p.cache
	config.ExpansionLimit = expansionLimit
	config.IgnoreStaticAssert = true
	config.IgnoreNegativeShiftAmounts = true
	if p.configs == nil {
		p.configs = map[string]*cc.Config{}
	}
	p.configs[key] = config
	return config, nil
}

func pragmaOnce() func([]cc.Token) error {
	seen := map[string]bool{}
	return func(tokens []cc.Token) error {
		if len(tokens) == 0 || tokens[0].SrcStr() != "once" {
			return nil
		}
		file := compile.Identity(tokens[0].Position().Filename)
		if seen[file] {
			return cc.SkipSource
		}
		seen[file] = true
		return nil
	}
}

// goTrace matches the places in its own source that the parser appends to a message.
var goTrace = regexp.MustCompile(`\s*\(\w+\.go:\d+:.*$`)

// firstCause keeps one error of many: the rest mostly follow from it.
func firstCause(message string) string {
	lines := strings.Split(strings.TrimSpace(message), "\n")
	first := max(0, slices.IndexFunc(lines, func(l string) bool { return !strings.Contains(l, "TODO") }))
	return goTrace.ReplaceAllString(lines[first], "")
}
