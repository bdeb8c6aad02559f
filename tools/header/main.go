// Command header makes, from include/tenure.h, the linker's export list, the dlopen loader, the
// reference page and the tests' list of calls, and holds the header against the ABI baseline. Run it
// at the top of the repository:
//
//	go run ./tools/header                      write the generated files
//	go run ./tools/header -check               write nothing, and fail if one is stale
//	go run ./tools/header -check -library FILE also compare the header with a built library
//
// Writing records additions in the baseline, and refuses any other departure from it.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
)

func main() {
	root := flag.String("root", ".", "the top of the repository")
	check := flag.Bool("check", false, "write nothing, and fail if a generated file is stale")
	library := flag.String("library", "", "a built libtenure.so.1 to compare with the header")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(*root, *check, *library); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(root string, check bool, library string) error {
	p, err := loadProject(root)
	if err != nil {
		return err
	}
	if check {
		err = p.checkFresh()
	} else {
		err = p.write()
	}
	if library != "" {
		err = errors.Join(err, p.checkLibrary(library))
	}
	return err
}
