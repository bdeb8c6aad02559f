package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// NewError makes an owned error.
func (s *Store) NewError(kind int, message []byte) Val {
	text := s.Hold(s.NewString(message))
	v := s.NewObject(layout.KindError)
	o := v.Object()
	o.Body[layout.BodyMessage], o.Body[layout.BodyError], o.Cell.Len = Retain(text), Val(kind), 1
	return v
}

// NewException makes an owned exception that throws a value.
func (s *Store) NewException(thrown Val) Val {
	v := s.NewCell(layout.KindException, 0)
	v.Box().Held = Retain(thrown)
	return v
}

// ErrorOf gives the error kind and the message of any value, as tn_error_kind and tn_error_message
// define them. The message is outside Go's memory and ends in a NUL, unless it is nil.
func ErrorOf(v Val) (kind int, message []byte) {
	switch {
	case v.IsFault():
		kind, _ = v.FaultKinds()
		return kind, faultMessages[v]
	case v.Kind() == layout.KindException:
		if kind, v = layout.ErrorGeneral, v.Box().Held; v.Kind() == layout.KindString {
			return kind, Text(v)
		}
	}
	if v.Kind() == layout.KindError {
		body := &v.Object().Body
		if kind = int(body[layout.BodyError]); body[layout.BodyMessage].IsCell() {
			message = Text(body[layout.BodyMessage])
		}
	}
	return kind, message
}

func misuseFault(report int) Val { return layout.Fault(layout.ErrorMisuse, report) }

var faultMessages = func() map[Val][]byte {
	messages := map[Val][]byte{}
	for fault, text := range map[Val]string{
		layout.Fault(layout.ErrorMemory, 0):  "out of memory",
		layout.Fault(layout.ErrorTimeout, 0): "timeout: the deadline has passed, or the heap was interrupted",
		misuseFault(layout.ReportFreed):      "misuse: a reference was already freed",
		misuseFault(layout.ReportForeign):    "misuse: a reference is forged, or from another heap",
		misuseFault(layout.ReportBorrowed):   "misuse: a borrowed reference was treated as owned",
		misuseFault(layout.ReportType):       "misuse: a value has the wrong type",
		misuseFault(layout.ReportArgument):   "misuse: an argument is NULL or invalid",
		misuseFault(layout.ReportState):      "misuse: the call is not allowed at this point",
		misuseFault(layout.ReportThread):     "misuse: two threads are in one heap",
		misuseFault(layout.ReportEdge):       "misuse: enum_refs reported an edge that does not exist",
		misuseFault(layout.ReportInternal):   "internal error",
	} {
		messages[fault] = mem.Slice[byte](mem.Constant(text), len(text))
	}
	return messages
}()
