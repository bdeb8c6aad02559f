package main

import (
	"bytes"
	"fmt"
	"go/format"
	"strings"

	"tenure/tools/header/api"
)

// mirrored are the header's structs that the core reads or writes.
var mirrored = map[string]bool{
	"tn_options": true, "tn_call_info": true, "tn_behaviours": true, "tn_native_info": true, "tn_form_info": true,
}

// wordTypes are the Go types of the C types that are not pointers.
var wordTypes = map[string]string{
	"tn_value": "Ref", "tn_scope": "Ref", "size_t": "uint64", "uint64_t": "uint64", "uint32_t": "uint32",
	"int64_t": "int64", "int": "int32", "double": "float64", "bool": "bool",
}

func goType(cType string) string {
	if name, found := wordTypes[cType]; found {
		return name
	}
	return "mem.Addr"
}

func opName(f *api.Function) string { return "Op" + camel(f.Name) }

// mirror is Go's view of the header.
func (p *project) mirror() ([]byte, error) {
	var out bytes.Buffer
	fmt.Fprintf(&out, "// %s\n\npackage layout\n\nimport \"tenure/core/mem\"\n\n// The constants of tenure.h.\nconst (\n", notice)
	for _, c := range p.header.Constants {
		fmt.Fprintf(&out, "%s = %d\n", camel(c.Name), c.Value)
	}
	out.WriteString(")\n\n// The codes of its calls.\nconst (\n")
	for i, f := range p.header.Exported() {
		fmt.Fprintf(&out, "%s = FirstOp + %d\n", opName(f), i)
	}
	out.WriteString(")\n")
	for _, s := range p.header.Structs {
		if !mirrored[s.Name] {
			continue
		}
		fmt.Fprintf(&out, "\n// %s is %s.\ntype %[1]s struct {\n", camel(s.Name), s.Name)
		for _, field := range s.Fields {
			fmt.Fprintf(&out, "%s %s\n", camel(field.Name), goType(field.Type))
		}
		out.WriteString("}\n")
	}
	return format.Source(out.Bytes())
}

// dispatch gives each method its arguments as Go values, and so does all the checks for NULL.
func (p *project) dispatch() ([]byte, error) {
	var out, table bytes.Buffer
	fmt.Fprintf(&out, "// %s\n\npackage core\n\nimport (\n\"math\"\n\n\"tenure/core/layout\"\n\"tenure/core/mem\"\n)\n\n", notice)
	out.WriteString("func (h *Heap) dispatchCall(op *layout.Op) {\nswitch a := &op.Args; op.Code {\n")
	for _, f := range p.header.Exported() {
		fmt.Fprintf(&table, "layout.%s: {%q, %s},\n", opName(f), f.Name, callInfo(f))
		if p.methods[camel(f.Name)] {
			call := fmt.Sprintf("h.%s(%s)", camel(f.Name), strings.Join(goArguments(f), ", "))
			fmt.Fprintf(&out, "case layout.%s:\n%s\n", opName(f), storeResult(f, call))
		}
	}
	fmt.Fprintf(&out, "}\n}\n\nvar calls = [...]callInfo{\n%s}\n", &table)
	return format.Source(out.Bytes())
}

func callInfo(f *api.Function) string {
	switch failed := failedResults[f.Name]; {
	case f.Ownership == api.Owned || f.NoReturn:
		return "ownedResult, 0"
	case f.Ownership == api.Borrowed:
		return "borrowedResult, 0"
	case strings.HasPrefix(failed, "TN_"):
		return "plainResult, layout." + camel(failed)
	case failed != "":
		return "plainResult, " + failed
	}
	return "plainResult, 0"
}

func storeResult(f *api.Function, call string) string {
	switch {
	case f.Result == "void" && !f.NoReturn:
		return call
	case f.Result == "bool":
		return "op.Result = boolWord(" + call + ")"
	case f.Result == "double":
		return "op.Result = math.Float64bits(" + call + ")"
	case goType(f.Result) == "uint64":
		return "op.Result = " + call
	}
	return "op.Result = uint64(" + call + ")"
}

// goArguments spells the arguments after the heap. A pointer and the length after it make one slice.
func goArguments(f *api.Function) (args []string) {
	params := f.Params[1:]
	for i := 0; i < len(params); i++ {
		param, word := params[i], fmt.Sprintf("a[%d]", i)
		pointee := strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(param.Type, "const "), "*"))
		counted := i+1 < len(params) && (params[i+1].Name == "length" || params[i+1].Name == "count" || params[i+1].Name == "argc")
		element, isWord := wordTypes[pointee]
		if pointee == "void *" {
			element, isWord = "uint64", true
		}
		switch isPointer := strings.HasSuffix(param.Type, "*"); {
		case isPointer && counted:
			if i++; !isWord {
				element = "byte"
			}
			word = fmt.Sprintf("sliceArg[%s](%s, a[%d], %q)", element, word, i, param.Name)
		case param.Type == "const char *":
			word = fmt.Sprintf("textArg(%s, %q)", word, param.Name)
		case isPointer && param.Name == "length": // the one output that may be NULL
			word = fmt.Sprintf("mem.At[%s](mem.Addr(%s))", element, word)
		case isPointer && isWord:
			word = fmt.Sprintf("outArg[%s](%s, %q)", element, word, param.Name)
		case param.Type == "bool":
			word += " != 0"
		case param.Type == "double":
			word = "math.Float64frombits(" + word + ")"
		case goType(param.Type) != "uint64":
			word = goType(param.Type) + "(" + word + ")"
		}
		args = append(args, word)
	}
	return args
}
