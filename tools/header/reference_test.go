package main

import "testing"

func TestTheReferenceGivesEachEntryItsSourceAndComment(t *testing.T) {
	s := newScratch(t)
	s.holds(referencePath, "- [All of it](#all-of-it)\n")
	s.holds(referencePath, "### `tn_make`\n\n```c decl\nTN_OWNED tn_value tn_make(int64_t number);\n```\n\n"+
		"Makes one; see `tn_drop`.\n")
	s.holds(referencePath, "### `TN_KIND_*`\n\n```c excerpt\nenum { TN_KIND_A, TN_KIND_B };\n```\n\nKinds.\n")
	s.holds(referencePath, "### `TN_OWNED`, `TN_BORROWED`, `TN_TAKES`\n")
}

func TestStarsInACommentDoNotBecomeEmphasis(t *testing.T) {
	got := prose("A TN_KIND_* in *out, `tn_x` or a FILE * here.")
	if want := "A `TN_KIND_*` in `*out`, `tn_x` or a `FILE *` here."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
