package main

import "testing"

func TestADepartureFromTheBaselineIsRefusedAndNotRecorded(t *testing.T) {
	for _, c := range []struct{ name, old, replacement, message string }{
		{"parameter type", "int64_t number", "int32_t number", "function tn_make was"},
		{"added parameter", "int64_t number", "int64_t number, int more", "function tn_make was"},
		{"result", "void tn_drop", "int tn_drop", "function tn_drop was"},
		{"result mark", "TN_OWNED tn_value tn_make", "TN_BORROWED tn_value tn_make", "function tn_make was"},
		{"parameter mark", "(TN_TAKES tn_value", "(tn_value", "function tn_drop was"},
		{"renamed call", "void tn_drop", "void tn_free", "function tn_drop is gone"},
		{"inline call", "tn_one(void)", "tn_one(int n)", "inline tn_one was"},
		{"callback typedef", "int (*tn_handler)", "void (*tn_handler)", "typedef tn_handler was"},
		{"callback field", "(void *data)", "(void *data, int more)", "field tn_options.hook was"},
		{"constant", "TN_KIND_A,", "TN_KIND_A, TN_KIND_BETWEEN,", "constant TN_KIND_B was `1` and is now `2`"},
		{"removed constant", ", TN_KIND_B", "", "constant TN_KIND_B is gone"},
		{"major version", "MAJOR = 1", "MAJOR = 2", "constant TN_VERSION_MAJOR was"},
		{"field type", "uint32_t flags", "float flags", "field tn_options.flags was"},
		{"removed field", "  uint32_t flags;\n", "", "field tn_options.flags is gone"},
		{"inserted field", "size_t size;", "size_t size, more;", "field tn_options.hook was"},
		{"field in old padding", "uint32_t flags;", "uint32_t flags, more;", "tn_options.more is new"},
		{"growth without a size", "uint64_t bits;", "uint64_t bits, more;", "struct tn_value was"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newScratch(t)
			recorded := s.read(baselinePath)
			s.edit(headerPath, c.old, c.replacement)
			s.fails(s.check(), c.message)
			s.fails(s.generate(), c.message)
			if s.read(baselinePath) != recorded {
				t.Error("the baseline changed")
			}
		})
	}
}

func TestAnAdditionPassesOnceItIsRecorded(t *testing.T) {
	for _, c := range []struct{ old, replacement, line string }{
		{"uint32_t flags;", "uint32_t flags;\n  size_t more;", "field tn_options.more 8 bytes at 24: size_t"},
		{"TN_KIND_B", "TN_KIND_B, TN_KIND_C", "constant TN_KIND_C 2"},
		{"\n/* Drops", newCall + "\n/* Drops", "function tn_new void (void)"},
	} {
		s := newScratch(t)
		s.edit(headerPath, c.old, c.replacement)
		s.fails(s.check(), baselinePath+" is stale")
		s.passes(s.generate())
		s.passes(s.check())
		s.holds(baselinePath, c.line)
	}
}

func TestAParameterMayBeRenamed(t *testing.T) {
	s := newScratch(t)
	s.edit(headerPath, "int64_t number", "int64_t integer")
	s.passes(s.generate())
}

func TestTheVersionCannotGoBack(t *testing.T) {
	s := newScratch(t)
	s.edit(headerPath, "MINOR = 0", "MINOR = 1")
	s.passes(s.generate())
	s.edit(headerPath, "MINOR = 1", "MINOR = 0")
	s.fails(s.generate(), "has reached TENURE_1.1")
}

func TestADamagedBaselineNamesItsLine(t *testing.T) {
	s := newScratch(t)
	s.write(baselinePath, "[TENURE_1.0]\nfunction\n")
	s.fails(s.check(), baselinePath+":2:")
}
