package main

import "testing"

func TestAHeaderThatBreaksARuleIsRefused(t *testing.T) {
	for _, c := range []struct{ addition, message string }{
		{"/* Doc. */\ntn_value tn_bare(void);", "tn_bare returns a tn_value without"},
		{"/* Doc. */\nstatic inline tn_value tn_same(tn_value v) { return v; }", "tn_same returns a tn_value without"},
		{"void tn_mute(void);", "tn_mute has no comment"},
		{"/* Apart. */\n\nvoid tn_mute(void);", "tn_mute has no comment"},
		{"/* == A section == */\nvoid tn_mute(void);", "tn_mute has no comment"},
		{"/* Doc. */\nvoid tn_first(void);\nvoid tn_second(void);", "tn_second has no comment"},
		{"typedef int tn_mute;", "tn_mute has no comment"},
		{"/* Doc. */\nvoid stray(void);", "stray does not start with tn_"},
	} {
		s := newScratch(t)
		s.write(headerPath, smallHeader+"\n"+c.addition+"\n")
		s.fails(s.generate(), c.message)
	}
}
