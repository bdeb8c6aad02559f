// The system's compiler does the preprocessing, so every macro, built-in and search path means
// what it means in the build.

package source

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"tenure/tools/tenure-check/compile"
	"tenure/tools/tenure-check/ir"
)

// These stop a runaway macro or a header that includes itself; real files stay far below them.
const (
	maxOutput  = 64 << 20
	maxTime    = time.Minute
	maxRetries = 200
)

var (
	diagnostic    = regexp.MustCompile(`(?m)^(.*?):(?:(\d+):(?:(\d+):)?)? (fatal )?error: (.*)$`)
	missingHeader = regexp.MustCompile(`^(?:(.+): No such file or directory|'(.+)' file not found.*)$`)
)

// preprocessor runs the compiler on one file, again after each obstacle that it can remove.
type preprocessor struct {
	*Parser
	command  compile.Command
	compiler []string
	overlay  overlay
	file     *File
	missing  []Problem
}

func (p *Parser) preprocess(c compile.Command, file *File) (*output, error) {
	pp := &preprocessor{Parser: p, command: c, file: file}
	defer pp.overlay.remove()
	var err error
	if pp.compiler, err = pp.chooseCompiler(); err != nil {
		return nil, err
	}
	for range maxRetries {
		text, messages, err := pp.run()
		if err != nil {
			return nil, err
		}
		out := readOutput(text, pp.overlay.original)
		if again, err := pp.readSources(out); err != nil {
			return nil, err
		} else if again {
			continue
		}
		if again, err := pp.diagnose(out, messages); !again || err != nil {
			return out, err
		}
	}
	return nil, errors.New("too many of its headers are missing")
}

// chooseCompiler prefers the compile command's own, since that knows its target's headers.
func (pp *preprocessor) chooseCompiler() ([]string, error) {
	for i, name := range []string{pp.command.Compiler, os.Getenv("CC"), "cc", "gcc", "clang"} {
		words := []string{name}
		if _, err := exec.LookPath(name); err != nil {
			words = strings.Fields(name)
		}
		if len(words) == 0 {
			continue
		}
		if _, err := exec.LookPath(words[0]); err == nil {
			if i > 0 && pp.command.Compiler != "" {
				pp.note("the compiler %s is not installed, so %s is used", pp.command.Compiler, name)
			}
			return words, nil
		}
	}
	return nil, errors.New("no C compiler ($CC, cc, gcc or clang) is installed to preprocess it")
}

func (pp *preprocessor) note(format string, args ...any) {
	pp.file.Notes = append(pp.file.Notes, fmt.Sprintf(format, args...))
}

// run returns the compiler's output, and its messages if it failed.
func (pp *preprocessor) run() (text, messages string, err error) {
	args := slices.Concat(pp.compiler[1:], []string{"-E", "-dD", "-w"})
	for _, name := range pp.Defines {
		args = append(args, "-D"+name)
	}
	args = append(args, pp.command.Flags(pp.overlay.path)...)
	for _, dir := range slices.Concat(pp.Fallback, pp.overlay.stubDirectories()) {
		args = append(args, "-idirafter", dir)
	}
	name := pp.overlay.path(pp.command.File)
	if name[0] == '-' || name[0] == '@' {
		name = "./" + name
	}
	ctx, stop := context.WithTimeout(context.Background(), maxTime)
	defer stop()
	var stdout limited
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, pp.compiler[0], append(args, "-x", "c", name)...)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = append(os.Environ(), "LC_ALL=C"), &stdout, &stderr, time.Second
	switch err := cmd.Run(); {
	case stdout.full || ctx.Err() != nil:
		return "", "", errors.New("its macros or includes expand without end")
	case err == nil:
		return stdout.text.String(), "", nil
	case stderr.Len() == 0:
		return "", "", fmt.Errorf("%s failed: %w", pp.compiler[0], err)
	}
	return stdout.text.String(), stderr.String(), nil
}

type limited struct {
	text strings.Builder
	full bool
}

func (l *limited) Write(b []byte) (int, error) {
	if l.full = l.text.Len() > maxOutput; l.full {
		return 0, errors.New("too much output")
	}
	return l.text.Write(b)
}

// readSources reads the files that the output names. It reports whether one of them is in an
// encoding that the compiler does not read, and has now been converted.
func (pp *preprocessor) readSources(out *output) (again bool, err error) {
	for _, f := range out.files {
		if f.system || strings.HasPrefix(f.name, "<") {
			continue
		}
		s := pp.source(f.name)
		if f.source = s.tokens; s.converted != nil && !pp.overlay.has(f.name) {
			again, err = true, errors.Join(err, pp.overlay.replace(f.name, s.converted))
		}
	}
	return again, err
}

// diagnose deals with the compiler's errors, and reports whether it should run again.
func (pp *preprocessor) diagnose(out *output, messages string) (again bool, err error) {
	var problems []Problem
	for _, m := range diagnostic.FindAllStringSubmatch(messages, -1) {
		line, _ := strconv.Atoi(m[2]) // 0 for the command line
		col, _ := strconv.Atoi(m[3])
		pos := ir.Pos{File: filepath.Clean(pp.overlay.original(m[1])), Line: line, Col: max(col, 1)}
		if line == 0 || strings.HasPrefix(m[1], "<") {
			pos = ir.Pos{File: pp.file.Name}
		}
		if header := missingHeader.FindStringSubmatch(m[5]); header != nil {
			return true, pp.doWithout(out, header[1]+header[2], pos)
		}
		if flag := pp.command.DropFlagIn(m[0]); flag != "" {
			pp.note("%s does not accept %s, so it is left out", pp.compiler[0], flag)
			return true, nil
		}
		if m[4] != "" || line == 0 {
			return false, fmt.Errorf("cannot preprocess it: %s", strings.ReplaceAll(m[0], "error: ", ""))
		}
		problems = append(problems, Problem{Pos: pos, Cause: m[5]})
	}
	if messages != "" && problems == nil {
		first, _, _ := strings.Cut(messages, "\n")
		return false, fmt.Errorf("cannot preprocess it: %s", first)
	}
	pp.file.Problems = slices.Concat(pp.missing, problems[:min(len(problems), 1)])
	pp.file.incomplete = len(pp.missing) > 0
	return false, nil
}

// doWithout stands an empty header in for one that is missing. If it is the system's own headers
// that lack it, they are not installed for this target, and the host's are the next best.
func (pp *preprocessor) doWithout(out *output, header string, at ir.Pos) error {
	if !slices.ContainsFunc(out.files, func(f *origin) bool { return f.system && f.name == at.File }) ||
		!pp.command.HasTarget() {
		pp.missing = append(pp.missing, Problem{Pos: at, Cause: "include file not found: <" + header + ">"})
		return pp.overlay.stub(header)
	}
	pp.note("the system's headers for this target are not all installed, so the host's stand in")
	if host := compile.HostIncludes(pp.compiler); len(host) > 0 && !slices.Contains(pp.command.After, host[0]) {
		pp.command.After = slices.Concat(pp.command.After, host)
		return nil
	}
	return pp.overlay.stub(header)
}
