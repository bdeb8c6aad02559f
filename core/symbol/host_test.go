package symbol

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func runTool(t testing.TB, name string, args ...string) {
	t.Helper()
	if _, err := exec.LookPath("gcc"); err != nil {
		t.Skip("gcc is not installed")
	}
	if out, err := exec.Command(name, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
}

// compile builds into a directory with spaces, so that every test covers those.
func compile(t testing.TB, name, args string) string {
	t.Helper()
	dir := filepath.Join(must(filepath.EvalSymlinks(t.TempDir())), "a  b")
	check(os.Mkdir(dir, 0o755))
	path := filepath.Join(dir, name)
	runTool(t, "gcc", append(strings.Fields(args), "-o", path)...)
	return path
}

func buildHost(t testing.TB, source, flags string) string {
	return compile(t, "host", flags+" testdata/host.c testdata/"+source+" -Wl,--export-dynamic-symbol=probe_at -ldl")
}

func buildPlugin(t testing.TB, name, flags string) string {
	return compile(t, name, flags+" -shared -fPIC testdata/calls.c")
}

// probe is a return address, and the line of its call as the compiler saw it.
type probe struct {
	line    int
	address uintptr
}

// host is a running testdata/host.c, with a resolver for its address space.
type host struct {
	*Resolver
	input  io.Writer
	output *bufio.Scanner
	probes map[string]probe
}

func start(t testing.TB, path string) *host {
	cmd := exec.Command(path)
	input, output := must(cmd.StdinPipe()), must(cmd.StdoutPipe())
	check(cmd.Start())
	t.Cleanup(func() {
		input.Close()
		if err := cmd.Wait(); err != nil {
			t.Error(err)
		}
	})
	h := &host{
		Resolver: newResolver(fmt.Sprint("/proc/", cmd.Process.Pid), t.TempDir()),
		input:    input,
		output:   bufio.NewScanner(output),
	}
	h.readProbes()
	return h
}

func (h *host) readProbes() {
	h.probes = map[string]probe{}
	for h.output.Scan() && h.output.Text() != "" {
		var label string
		var p probe
		must(fmt.Sscanf(h.output.Text(), "%s %d %v", &label, &p.line, &p.address))
		h.probes[label] = p
	}
}

// load replaces the plug-in. An empty path only unloads it.
func (h *host) load(path string) {
	must(fmt.Fprintln(h.input, path))
	h.readProbes()
}

func (h *host) resolve(label string) []Frame { return h.Resolve(h.probes[label].address) }

func (h *host) capture(label string) Address { return h.Capture(h.probes[label].address) }

func callLine(callee string) int {
	before, _, _ := strings.Cut(string(must(os.ReadFile("testdata/calls.c"))), "call of "+callee)
	return strings.Count(before, "\n") + 1
}

func expectFrames(t *testing.T, frames []Frame, want ...string) {
	t.Helper()
	var got []string
	for _, f := range frames {
		got = append(got, f.String())
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// expectLines checks every probe of calls.c, which was built into module.
func (h *host) expectLines(t *testing.T, module string) {
	t.Helper()
	for label, function := range map[string]string{"exported": "run", "hidden": "hidden", "rare": "rare"} {
		expectFrames(t, h.resolve(label), fmt.Sprintf("calls.c:%d (%s)", h.probes[label].line, function))
	}
	expectFrames(t, h.resolve("inlined"),
		fmt.Sprintf("probe.h:%d (from_header)", h.probes["inlined"].line),
		fmt.Sprintf("calls.c:%d (middle)", callLine("from_header")),
		fmt.Sprintf("calls.c:%d (run)", callLine("middle")))
	if f := h.resolve("hidden")[0]; f.Module != module || f.File != must(filepath.Abs("testdata/calls.c")) {
		t.Errorf("got %#v, want full paths in %s", f, module)
	}
}

func expectOnlyModule(t *testing.T, frames []Frame, module string) {
	t.Helper()
	expectFrames(t, frames, fmt.Sprintf("%s+%#x", filepath.Base(module), frames[0].Offset))
}
