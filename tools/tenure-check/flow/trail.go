// The events of a path, from which a finding gets its notes.

package flow

import (
	"fmt"
	"slices"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/report"
)

// maxTurns is how many of the latest branches a finding's notes show.
const maxTurns = 8

// event is one step of a path, linked to the one before: a branch, or something that happened
// to the reference about.
type event struct {
	before *event
	about  symbol
	first  bool // the reference's story starts here
	pos    ir.Pos
	format string
	text   string
}

func (st *state) record(v value, pos ir.Pos, format, text string) {
	st.trail = &event{before: st.trail, about: v.sym, pos: pos, format: format, text: text}
}

func (st *state) begin(v value, pos ir.Pos, format, text string) {
	if !v.isConst() {
		st.record(v, pos, format, text)
		st.trail.first = true
	}
}

// restate starts the story of an owned reference that has been given another symbol.
func (st *state) restate(v value) {
	if in := st.facts.get(v.sym).ref.acquired; in != nil {
		st.begin(v, in.Pos, "%s() gives an owned reference", in.Call.Text)
	}
}

// turn records that the path chose one way of a branch.
func (st *state) turn() {
	st.forks++
	st.unsettle()
}

func (st *state) recordTurn(pos ir.Pos, condition string, is bool) {
	format := "when '%s' is false"
	if is {
		format = "when '%s' is true"
	}
	st.record(value{}, pos, format, condition)
}

// story tells what happened to a reference on this path, and the branches taken meanwhile.
func (st *state) story(about symbol) (notes []report.Note) {
	turns := 0
	for e := st.trail; e != nil; e = e.before {
		if e.about == 0 {
			turns++
		}
		if e.about == about || e.about == 0 && turns <= maxTurns {
			notes = append(notes, report.Note{Pos: e.pos, Message: fmt.Sprintf(e.format, e.text)})
		}
		if e.about == about && e.first {
			break
		}
	}
	slices.Reverse(notes)
	return notes
}

// describe names a reference: as the source spells it at this point, if it does.
func (st *state) describe(v value, spelled string) string {
	r := st.facts.get(v.sym).ref
	switch {
	case spelled != "":
		return "'" + spelled + "'"
	case r.name != "":
		return "'" + r.name + "'"
	case r.acquired != nil:
		return "the result of " + r.acquired.Call.Text + "()"
	}
	return "the value"
}

func quoted(text string) string {
	if text == "" {
		return ""
	}
	return "'" + text + "'"
}
