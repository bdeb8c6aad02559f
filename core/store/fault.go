package store

import (
	"fmt"

	"tenure/core/layout"
)

// NoMemory is the panic when the limit or the system refuses memory.
type NoMemory struct{}

// Misuse is the panic when the host has broken a rule.
type Misuse struct {
	Kind  int // layout.Report*
	Cause string
	Ref   Ref // the reference at fault, if there is one
}

// Failure is the panic that becomes an exception with a new error.
type Failure struct {
	Kind    int // layout.Error*
	Message string
}

// Thrown is the panic that passes on an exception, which something else keeps alive.
type Thrown struct{ Exception Val }

// Misusef makes a Misuse that is not about one reference.
func Misusef(kind int, format string, args ...any) Misuse {
	return Misuse{Kind: kind, Cause: fmt.Sprintf(format, args...)}
}

// Failf makes a Failure.
func Failf(kind int, format string, args ...any) Failure {
	return Failure{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

// WrongType makes the Misuse of passing r, whose value is v, where `wanted` is expected.
func WrongType(r Ref, v Val, wanted string) Misuse {
	return Misuse{layout.ReportType, "expected " + wanted + ", got " + Describe(v.Kind()), r}
}

var kindNames = [...]string{
	layout.KindUndefined: "undefined", layout.KindNull: "null", layout.KindBoolean: "boolean",
	layout.KindInt: "integer", layout.KindNumber: "number", layout.KindString: "string",
	layout.KindBytes: "byte array", layout.KindList: "list", layout.KindDict: "dict",
	layout.KindCustom: "custom value", layout.KindObject: "object", layout.KindArray: "array",
	layout.KindFunction: "function", layout.KindProxy: "proxy", layout.KindError: "error",
	layout.KindHost: "host object", layout.KindWeak: "weak reference",
	layout.KindException: "exception", layout.KindRecord: "host object",
	layout.KindIndex: "character index",
}

// KindName is the word for a kind.
func KindName(kind uint8) string { return kindNames[kind] }

// Describe is the word for a kind, with its article.
func Describe(kind uint8) string {
	switch name := kindNames[kind]; {
	case kind <= layout.KindNull:
		return name
	case name[0] == 'a' || name[0] == 'e' || name[0] == 'i' || name[0] == 'o':
		return "an " + name
	default:
		return "a " + name
	}
}
