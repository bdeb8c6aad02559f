// Package source reads, preprocesses, parses and types C files.
package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/compile"
	"tenure/tools/tenure-check/text"
)

// Parser parses files, several at a time, and shares the work on their headers.
type Parser struct {
	Defines  []string // macros for every file
	Fallback []string // include directories to try last
	Marks    []string // attributes to keep
	// API returns a test for the headers that a profile describes, in a file that includes these.
	API func(included []string) func(header string) bool

	sources sync.Map
}

// sourceFile is a file as the user wrote it.
type sourceFile struct {
	tokens    []token
	converted []byte // its text, if the compiler cannot read it as it is
	err       error
}

func (p *Parser) source(name string) *sourceFile {
	read, _ := p.sources.LoadOrStore(name, sync.OnceValue(func() *sourceFile {
		raw, err := os.ReadFile(name)
		if err != nil {
			return &sourceFile{err: err}
		}
		s := &sourceFile{}
		plain, err := text.Decode(raw)
		if s.err = err; text.IsUTF16(raw) {
			s.converted = plain
		}
		scan(string(plain), func(t token) {
			if !t.directive {
				s.tokens = append(s.tokens, t)
			}
		})
		return s
	}))
	return read.(func() *sourceFile)()
}

// Parse parses as much as it can of the file that c compiles. An error gives, in one line, the
// reason why nothing could be.
func (p *Parser) Parse(c compile.Command) (*File, error) {
	if c.IsCXX() {
		return nil, errors.New("it is C++, and only C is checked")
	}
	defer p.sources.Delete(c.File) // only headers are needed again
	err := p.source(c.File).err
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return nil, pathErr.Err
	} else if err != nil {
		return nil, err
	}
	file := &File{Name: c.File, functions: map[string]bool{}}
	out, err := p.preprocess(c, file)
	if err != nil {
		return nil, err
	}
	out.align()
	t := &translation{File: file, items: split(rewrite(out, p.Marks))}
	if t.config, err = configure(out.macros, c.Dialect); err != nil {
		return nil, err
	}
	file.files = out.files
	for _, it := range t.items {
		if it.name >= 0 {
			file.functions[it.words[it.name].text] = true
		}
	}
	prune(t.items, p.API(file.Included()))
	return file, t.translate()
}

// parserMacros are those that the parser and its prelude ask about.
var parserMacros = strings.Fields(`__STDC_VERSION__ __SIZE_TYPE__ __WCHAR_TYPE__ __PTRDIFF_TYPE__
	__UINT16_TYPE__ __UINT32_TYPE__ __UINT64_TYPE__`)

// configure gives the parser the type sizes of the compiler's target.
func configure(macros map[string]macro, dialect []string) (*cc.Config, error) {
	has := func(name string) bool { _, ok := macros[name]; return ok }
	system, machine := "linux", "amd64"
	switch narrow := macros["__SIZEOF_POINTER__"].body != "8"; {
	case has("__i386__"):
		machine = "386"
	case narrow:
		machine = "arm"
	case macros["__SIZEOF_LONG__"].body == "4":
		system = "windows"
	case has("__aarch64__"):
		machine = "arm64"
	}
	abi, err := cc.NewABI(system, machine)
	if err != nil {
		return nil, err
	}
	abi.SignedChar = !has("__CHAR_UNSIGNED__")
	config := &cc.Config{ABI: abi, IgnoreNegativeShiftAmounts: true}
	for _, name := range parserMacros {
		if has(name) {
			config.Predefined += fmt.Sprintf("#define %s %s\n", name, macros[name].body)
		}
	}
	standard := slices.DeleteFunc(slices.Clone(dialect), func(flag string) bool {
		return flag != "-ansi" && !strings.HasPrefix(flag, "-std=")
	})
	return config, config.ApplyOptions(standard...)
}
