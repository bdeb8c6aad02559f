// A temporary directory that shows the compiler files which are not on the disk: converted copies
// of sources, and empty stand-ins for missing headers.

package source

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"tenure/tools/tenure-check/compile"
)

// stubRoot is deep, so that the stand-in for "../../x.h" stays inside the overlay.
const stubRoot = "stubs/1/2/3/4/5/6/7/8"

// overlay mirrors the whole file system with links, except on the way to each replaced file. That
// way an #include finds the replacement wherever it would have found the original.
type overlay struct {
	dir      string
	replaced map[string]bool
	stubbed  bool
}

func (o *overlay) create() (err error) {
	if o.dir == "" {
		o.dir, err = os.MkdirTemp("", "tenure-check-")
	}
	return err
}

func (o *overlay) remove() {
	if o.dir != "" {
		_ = os.RemoveAll(o.dir) // it is among the temporary files
	}
}

func (o *overlay) mirror() string { return filepath.Join(o.dir, "root") }

// base is the working directory's place in the mirror. The dot tells relative names apart.
func (o *overlay) base() string {
	dir, _ := os.Getwd() // without one, no relative name can be read anyway
	return o.mirror() + compile.Identity(dir) + "/./"
}

// path returns the name under which the compiler is to see a file or a directory.
func (o *overlay) path(name string) string {
	switch {
	case o.replaced == nil:
		return name
	case filepath.IsAbs(name):
		return o.mirror() + compile.Identity(name)
	}
	return o.base() + name
}

// original undoes path.
func (o *overlay) original(name string) string {
	if o.replaced == nil {
		return name
	}
	return strings.TrimPrefix(strings.TrimPrefix(name, o.base()), o.mirror())
}

func (o *overlay) has(name string) bool { return o.replaced[compile.Identity(name)] }

func (o *overlay) replace(name string, text []byte) error {
	if o.replaced == nil {
		o.replaced = map[string]bool{}
	}
	name = compile.Identity(name)
	o.replaced[name] = true
	if err := o.create(); err != nil {
		return err
	}
	// The working directory is opened too, since ".." must not lead out of the mirror.
	if err := errors.Join(o.open(compile.Identity(".")), o.open(filepath.Dir(name)), os.Remove(o.mirror()+name)); err != nil {
		return err
	}
	return os.WriteFile(o.mirror()+name, text, 0o600)
}

// open turns the link to a directory into a directory of links.
func (o *overlay) open(dir string) error {
	at := filepath.Join(o.mirror(), dir)
	if dir != "/" {
		if err := o.open(filepath.Dir(dir)); err != nil {
			return err
		}
	}
	if info, err := os.Lstat(at); err == nil && info.IsDir() {
		return nil
	}
	_ = os.Remove(at) // the root has no link
	entries, err := os.ReadDir(dir)
	err = errors.Join(err, os.Mkdir(at, 0o700))
	for _, e := range entries {
		err = errors.Join(err, os.Symlink(filepath.Join(dir, e.Name()), filepath.Join(at, e.Name())))
	}
	return err
}

func (o *overlay) stubDirectories() []string {
	if !o.stubbed {
		return nil
	}
	return []string{filepath.Join(o.dir, stubRoot)}
}

// stub makes an empty header, where the compiler looks last.
func (o *overlay) stub(header string) error {
	name := filepath.Join(stubRoot, header)
	if filepath.IsAbs(header) || !strings.HasPrefix(name, "stubs/") {
		return fmt.Errorf("include file not found: <%s>", header)
	}
	if err := o.create(); err != nil {
		return err
	}
	o.stubbed, name = true, filepath.Join(o.dir, name)
	return errors.Join(os.MkdirAll(filepath.Join(o.dir, stubRoot), 0o700), os.MkdirAll(filepath.Dir(name), 0o700),
		os.WriteFile(name, nil, 0o600))
}
