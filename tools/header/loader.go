package main

import (
	_ "embed"
	"fmt"
	"strings"

	"tenure/tools/header/api"
)

//go:embed dlopen.h.in
var loaderTemplate string

// loader fills in tenure/dlopen.h. The lists are one call a line, and closed to clang-format, so
// that generating needs no formatter.
func loader(h *api.Header) string {
	var members, symbols, names strings.Builder
	for _, f := range h.Exported() {
		pointer := fmt.Sprintf("(*%s)(%s)", f.Name, api.ParamTypes(f.Params))
		fmt.Fprintf(&members, "  %s;\n", api.Declare(markedResult(f), pointer))
		fmt.Fprintf(&symbols, "      {%q, offsetof(tn_library, %[1]s)},\n", f.Name)
		names.WriteString(plainName(f))
	}
	return strings.NewReplacer(
		"@MEMBERS@\n", members.String(),
		"@SYMBOLS@\n", symbols.String(),
		"@NAMES@\n", names.String(),
	).Replace(loaderTemplate)
}

// plainName sends a call's own name through the table. One that does not return needs a function
// in between, or g++ warns of a missing return after it.
func plainName(f *api.Function) string {
	if !f.NoReturn {
		return fmt.Sprintf("#define %s TN_LIBRARY.%[1]s\n", f.Name)
	}
	var params, arguments []string
	for _, p := range f.Params {
		param := api.Declare(p.Type, p.Name)
		if p.Takes {
			param = "TN_TAKES " + param
		}
		params, arguments = append(params, param), append(arguments, p.Name)
	}
	wrapper := "tn_library_" + strings.TrimPrefix(f.Name, "tn_")
	return fmt.Sprintf("TN_NORETURN static inline void %s(%s) {\n  TN_LIBRARY.%s(%s);\n"+
		"  __builtin_unreachable();\n}\n#define %[3]s %[1]s\n",
		wrapper, strings.Join(params, ", "), f.Name, strings.Join(arguments, ", "))
}
