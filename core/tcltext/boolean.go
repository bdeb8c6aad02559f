package tcltext

// ParseBool reads a boolean as Tcl_GetBooleanFromObj does: any number, which is
// true unless it is zero, or an unambiguous prefix of true, false, yes, no, on or
// off, in any case. Only a number may have white space around it. The error is
// [ErrSyntax] or [ErrNaN].
func ParseBool(s []byte) (bool, error) {
	yes := abbreviates(s, "true") || abbreviates(s, "yes") || abbreviates(s, "on")
	no := abbreviates(s, "false") || abbreviates(s, "no") || abbreviates(s, "off")
	if yes != no {
		return yes, nil
	}
	f, err := ParseDouble(s)
	return f != 0, err
}
