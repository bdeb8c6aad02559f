package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const repository = "../.."

// A small header of its own keeps these tests apart from changes to the API.
const smallHeader = `/* A small API. */
#include <stddef.h>
#include <stdint.h>

/* == All of it == */

/* Marks. */
#define TN_OWNED __attribute__((tn_owned))
#define TN_BORROWED __attribute__((tn_borrowed))
#define TN_TAKES __attribute__((tn_takes))

/* The version. */
enum { TN_VERSION_MAJOR = 1, TN_VERSION_MINOR = 0 };

/* Kinds. */
enum { TN_KIND_A, TN_KIND_B };

/* A value. */
typedef struct {
  uint64_t bits;
} tn_value;

/* Options. */
typedef struct {
  size_t size;
  void (*hook)(void *data);
  uint32_t flags;
} tn_options;

/* A callback. */
typedef int (*tn_handler)(tn_value value);

/* Makes one; see tn_drop. */
TN_OWNED tn_value tn_make(int64_t number);

/* Drops one. */
void tn_drop(TN_TAKES tn_value value);

/* Not exported. */
static inline int tn_one(void) { return 1; }
`

const newCall = "\n/* New. */\nvoid tn_new(void);\n"

// scratch is a repository that holds the small header and all that is generated from it.
type scratch struct {
	*testing.T
	root string
}

func newScratch(t *testing.T) scratch {
	s := scratch{t, t.TempDir()}
	s.write(headerPath, smallHeader)
	s.write(baselinePath, "")
	s.passes(s.generate())
	s.passes(s.check())
	return s
}

func (s scratch) generate() error { return run(s.root, false, "") }
func (s scratch) check() error    { return run(s.root, true, "") }

func (s scratch) read(path string) string {
	s.Helper()
	text, err := os.ReadFile(filepath.Join(s.root, path))
	s.passes(err)
	return string(text)
}

func (s scratch) write(path, text string) {
	s.Helper()
	path = filepath.Join(s.root, path)
	s.passes(os.MkdirAll(filepath.Dir(path), 0o755))
	s.passes(os.WriteFile(path, []byte(text), 0o644))
}

func (s scratch) edit(path, old, replacement string) {
	s.Helper()
	s.holds(path, old)
	s.write(path, strings.Replace(s.read(path), old, replacement, 1))
}

func (s scratch) holds(path, text string) {
	s.Helper()
	if got := s.read(path); !strings.Contains(got, text) {
		s.Fatalf("%s lacks %q:\n%s", path, text, got)
	}
}

func (s scratch) passes(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s scratch) fails(err error, message string) {
	s.Helper()
	if err == nil || !strings.Contains(err.Error(), message) {
		s.Fatalf("got %v, want an error with %q", err, message)
	}
}

// checkLibrary builds a library that defines these calls, and compares it with the header.
func (s scratch) checkLibrary(versioned bool, calls ...string) error {
	s.Helper()
	s.write("library.c", "void "+strings.Join(calls, "(void) {}\nvoid ")+"(void) {}\n")
	compile := exec.Command("cc", "-shared", "-fPIC", "library.c", "-o", "library.so")
	if versioned {
		compile.Args = append(compile.Args, "-Wl,--undefined-version,--version-script="+exportsPath)
	}
	compile.Dir = s.root
	if output, err := compile.CombinedOutput(); err != nil {
		s.Fatalf("%v\n%s", err, output)
	}
	return run(s.root, true, filepath.Join(s.root, "library.so"))
}

func TestTheRepositoryKeepsEveryRuleAndIsFresh(t *testing.T) {
	if err := run(repository, true, ""); err != nil {
		t.Fatal(err)
	}
}

func TestAStaleFileFailsUntilItIsGenerated(t *testing.T) {
	for _, path := range []string{baselinePath, exportsPath, loaderPath, referencePath} {
		s := newScratch(t)
		s.write(path, s.read(path)+"\n")
		s.fails(s.check(), path+" is stale")
		s.passes(s.generate())
		s.passes(s.check())
	}
}

func TestAChangedCommentMakesTheReferenceStale(t *testing.T) {
	s := newScratch(t)
	s.edit(headerPath, "Drops one.", "Releases one.")
	s.fails(s.check(), referencePath+" is stale")
}
