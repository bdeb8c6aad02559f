package tcltext

// ParseBool reads a boolean as Tcl_GetBooleanFromObj does: any number, which is
// true unless it is zero, or an unambiguous prefix of true, false, yes, no, on or
// off, in any case. Only a number may have white space around it. The flaw is
// [ErrSyntax] or [ErrNaN].
func ParseBool(s []byte) (bool, Flaw) {
	if truth, known := ParseSimpleBool(s); known {
		return truth, Flawless
	}
	f, flaw := ParseDouble(s)
	return f != 0, flaw
}

// ParseSimpleBool is ParseBool for the words and the integers, which need no double.
func ParseSimpleBool(s []byte) (truth, known bool) {
	yes := abbreviates(s, "true") || abbreviates(s, "yes") || abbreviates(s, "on")
	no := abbreviates(s, "false") || abbreviates(s, "no") || abbreviates(s, "off")
	if yes != no {
		return yes, true
	}
	n, flaw := ParseInt(s)
	return n != 0, flaw == Flawless
}

// CouldBeDouble tells whether a text starts as a double does. If not, ParseDouble gives [ErrSyntax].
func CouldBeDouble(s []byte) bool {
	s, _ = cutSign(trimSpace(s))
	return len(s) > 0 && (digitValue(s[0]) < 10 || s[0] == '.' || len(s) >= 3 && (abbreviates(s[:3], "inf") || abbreviates(s[:3], "nan")))
}
