package main

import "testing"

func TestTheLoadersTableGrowsOnlyAtItsEnd(t *testing.T) {
	s := newScratch(t)
	s.edit(headerPath, "/* Makes one;", newCall+"\n/* Makes one;")
	s.edit(headerPath, "MINOR = 0", "MINOR = 1")
	s.passes(s.generate())
	s.holds(loaderPath, "(*tn_make)(int64_t);\n  void (*tn_drop)(TN_TAKES tn_value);\n  void (*tn_new)(void);\n")
}
