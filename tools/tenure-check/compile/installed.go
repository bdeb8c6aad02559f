// Where headers are installed on this machine.

package compile

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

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

// HostIncludes returns the directories that a compiler searches when no flag chooses a target.
func HostIncludes(compiler []string) []string {
	cmd := exec.Command(compiler[0], slices.Concat(compiler[1:], []string{"-E", "-v", "-x", "c", os.DevNull})...)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	out, _ := cmd.CombinedOutput() // a compiler that fails lists none
	_, list, _ := strings.Cut(string(out), "#include <...> search starts here:")
	list, _, _ = strings.Cut(list, "End of search list.")
	return strings.Fields(list)
}
