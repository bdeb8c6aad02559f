package symbol

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// fileVersion tells a file from a later one at the same path, whose lines would
// be wrong for the old code. The zero value means that the file is out of reach.
type fileVersion struct {
	device, inode  uint64
	size, modified int64
}

func versionOf(info os.FileInfo, err error) fileVersion {
	if err != nil || !info.Mode().IsRegular() {
		return fileVersion{}
	}
	stat := info.Sys().(*syscall.Stat_t)
	return fileVersion{stat.Dev, stat.Ino, info.Size(), info.ModTime().UnixNano()}
}

// process knows which files are mapped where, from a directory like /proc/self.
type process struct {
	dir string

	mu       sync.Mutex
	mappings spans[mapping]
	// The executable is never unloaded or rewritten, so it needs no checking.
	exeName    string
	exeVersion fileVersion
}

// locate returns the mapping that holds address now, and the version of its file.
func (p *process) locate(address uint64) (mapping, fileVersion, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	found, ok := p.mappings.find(address)
	if !ok || !p.isCurrent(found.value) {
		p.refresh()
		if found, ok = p.mappings.find(address); !ok {
			return mapping{}, fileVersion{}, false
		}
	}
	return found.value, p.version(found.value), true
}

// refresh keeps the old mappings if it cannot read new ones, as after a chroot.
func (p *process) refresh() {
	text, err := os.ReadFile(filepath.Join(p.dir, "maps"))
	if err != nil {
		return
	}
	p.mappings = parseMaps(string(text))
	exe := filepath.Join(p.dir, "exe")
	p.exeName, _ = os.Readlink(exe)
	p.exeVersion = versionOf(os.Stat(exe))
	// Valgrind lets open and readlink reach the host through this link, but stat finds Valgrind.
	if file := openRegular(exe); file != nil {
		p.exeVersion = versionOf(file.Stat())
		file.Close()
	}
}

func (p *process) isExecutable(m mapping) bool {
	return m.name() == p.exeName && p.exeVersion != fileVersion{}
}

// isCurrent asks the kernel about one mapping, which is far cheaper than reading
// them all. dlopen commonly reuses the addresses that dlclose has just freed.
func (p *process) isCurrent(m mapping) bool {
	if p.isExecutable(m) {
		return true
	}
	name, err := os.Readlink(p.link(m))
	return err == nil && name == m.name()
}

// link names the kernel's link to the mapped file. It reaches a deleted file
// too, though for a shared object only a privileged process may follow it.
func (p *process) link(m mapping) string {
	if p.isExecutable(m) {
		return filepath.Join(p.dir, "exe")
	}
	return fmt.Sprintf("%s/map_files/%x-%x", p.dir, m.start, m.end)
}

func (p *process) version(m mapping) fileVersion {
	switch {
	case p.isExecutable(m):
		return p.exeVersion
	case m.deleted:
		return versionOf(os.Stat(p.link(m)))
	case filepath.IsAbs(m.path):
		return versionOf(os.Stat(m.path))
	}
	return fileVersion{}
}

// open returns that very version of the file that was mapped from path, or nil.
func (p *process) open(path string, version fileVersion) *os.File {
	if version == (fileVersion{}) {
		return nil
	}
	if file := openVersion(path, version); file != nil {
		return file
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.refresh()
	// The file may have been renamed, so any mapping may be the one.
	for _, m := range p.mappings {
		if file := openVersion(p.link(m.value), version); file != nil {
			return file
		}
	}
	return nil
}

func openVersion(path string, version fileVersion) *os.File {
	file := openRegular(path)
	if file != nil && versionOf(file.Stat()) != version {
		file.Close()
		return nil
	}
	return file
}

// openRegular refuses pipes and devices, which could block or never end.
func openRegular(path string) *os.File {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	return file
}
