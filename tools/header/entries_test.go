package main

import "testing"

func headerWithEntries(list string) string {
	return smallHeader + "\n/* == " + entriesTitle + " ==\n *\n * These do:\n *\n" + list + " */\n" + newCall
}

func TestTheReferenceAndTheTestsShareOneListOfCallsThatEnterGo(t *testing.T) {
	s := newScratch(t)
	s.write(headerPath, headerWithEntries(" *   - Always, for JSON: tn_new.\n *   - To parse: tn_new,\n *     tn_make."))
	s.write(baselinePath, "")
	if err := s.generate(); err != nil {
		t.Fatal(err)
	}
	s.holds(referencePath, "New.\n\n**[Enters Go](#calls-that-enter-go)** always, for JSON; to parse.\n")
	s.holds(callsPath, `{"tn_make", "to parse"},`+"\n"+`{"tn_drop", ""},`+"\n"+`{"tn_new", "always, for JSON; to parse"},`)
}

func TestOnlyACallCanBeListedAsEnteringGo(t *testing.T) {
	s := newScratch(t)
	s.write(headerPath, headerWithEntries(" *   - To parse: tn_gone."))
	s.fails(s.generate(), "tn_gone is listed under")
}
