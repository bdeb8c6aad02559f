package compile

import (
	"os"
	"os/exec"
	"path/filepath"

	"github.com/mattn/go-shellwords"
)

// InstalledIncludes returns where to look for a header that the flags do not lead to: the
// directories that pkg-config gives for the packages, then include/ under the executable's prefix.
func InstalledIncludes(packages []string) []string {
	var c Command
	for _, name := range packages {
		// A missing pkg-config or package is no error: if the header is needed, its #include fails.
		out, err := exec.Command("pkg-config", "--cflags-only-I", name).Output()
		if err != nil {
			continue
		}
		if flags, err := shellwords.Parse(string(out)); err == nil {
			_ = c.Add("", flags)
		}
	}
	if exe, err := os.Executable(); err == nil {
		return append(c.Include, filepath.Join(filepath.Dir(Identity(exe)), "..", "include"))
	}
	return c.Include
}
