package symbol

import (
	"debug/dwarf"
	"slices"
	"strings"
)

// declaration is the part of an entry that names a function, type or namespace.
// No entry is at offset 0, so that means none.
type declaration struct {
	tag   dwarf.Tag
	name  string
	scope dwarf.Offset
	// origin is the entry that this one is an instance or the definition of. A
	// method's definition stands outside its class, so only the end of this
	// chain is in the right scope.
	origin dwarf.Offset
}

func declare(entry *dwarf.Entry, scope dwarf.Offset) declaration {
	d := declaration{tag: entry.Tag, scope: scope}
	d.name, _ = entry.Val(dwarf.AttrName).(string)
	if d.origin, _ = entry.Val(dwarf.AttrAbstractOrigin).(dwarf.Offset); d.origin == 0 {
		d.origin, _ = entry.Val(dwarf.AttrSpecification).(dwarf.Offset)
	}
	return d
}

// maxNameLinks is far above any real nesting, and ends a cycle in damaged input.
const maxNameLinks = 128

// qualifiedName returns a function's name with its scopes, or "" if it has none.
func (d *debugInfo) qualifiedName(offset dwarf.Offset) string {
	var parts []string
	name := ""
	for links := 0; offset != 0 && links < maxNameLinks; links++ {
		decl := d.declarationAt(offset)
		if name == "" {
			name = decl.name
		}
		if decl.origin != 0 {
			offset = decl.origin
			continue
		}
		switch {
		case name != "":
			parts = append(parts, name)
		case len(parts) == 0:
			return ""
		case decl.tag == dwarf.TagNamespace:
			parts = append(parts, "(anonymous namespace)")
		default:
			parts = append(parts, "(unnamed)")
		}
		offset, name = decl.scope, ""
	}
	slices.Reverse(parts)
	return strings.Join(parts, "::")
}
