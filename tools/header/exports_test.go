package main

import "testing"

// The library that is really built is compared by the test install.symbols of the C suite.

func TestTheVersionScriptExportsTheHeadersCallsAndNoOthers(t *testing.T) {
	s := newScratch(t)
	s.passes(s.checkLibrary(true, "tn_make", "tn_drop", "tn_private", "helper"))
}

func TestALibraryThatDiffersFromTheHeaderFails(t *testing.T) {
	s := newScratch(t)
	s.fails(s.checkLibrary(true, "tn_make"), "does not export tn_drop")
	s.fails(s.checkLibrary(false, "tn_make", "tn_drop", "helper"), "exports helper, which")
	s.fails(s.checkLibrary(false, "tn_make", "tn_drop"), `exports tn_make with version ""`)
}

func TestACallAddedInALaterVersionGetsALaterNode(t *testing.T) {
	s := newScratch(t)
	s.write(headerPath, smallHeader+newCall)
	s.edit(headerPath, "MINOR = 0", "MINOR = 1")
	s.passes(s.generate())
	s.holds(exportsPath, "TENURE_1.1 {\n  global:\n    tn_new;\n} TENURE_1.0;\n")
	s.passes(s.checkLibrary(true, "tn_make", "tn_drop", "tn_new"))
}
