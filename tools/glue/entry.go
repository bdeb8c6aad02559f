package main

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"tenure/tools/header/api"
)

// entries writes each entry point in one shape: check, hit, or call Go. See Mode in capi/side.h.
func (p *project) entries() ([]byte, error) {
	var out bytes.Buffer
	fmt.Fprintf(&out, "/* %s */\n#include \"hit_dual.h\"\n#include \"hit_object.h\"\n#include \"hit_scope.h\"\n#include \"hit_value.h\"\n", notice)
	for _, f := range p.header.Exported() {
		if !p.written[f.Name] && p.methods[camel(f.Name)] {
			p.entry(&out, f)
		}
	}
	return p.formatC(out.Bytes())
}

func (p *project) entry(out *bytes.Buffer, f *api.Function) {
	name := strings.TrimPrefix(f.Name, "tn_")
	var params, names, words []string
	for _, param := range f.Params {
		params, names = append(params, api.Declare(param.Type, param.Name)), append(names, param.Name)
		words = append(words, toWord(param))
	}
	var declare, result, hitResult, give string
	if f.Result != "void" {
		declare, result, hitResult, give = api.Declare(f.Result, "outcome")+";\n", " outcome", ", &outcome", "return "
	}
	hit := func(mode string) string {
		return fmt.Sprintf("hit_%s(%s%s)", name, strings.Join(append([]string{"heap", mode}, names[1:]...), ", "), hitResult)
	}
	failed := "0"
	if f.Result == "tn_value" {
		failed = "REFUSED"
	}
	fmt.Fprintf(out, "\nSLOW %s(%s, void *caller) {\nEntry entry;\nstart_op(&entry.op, OP_%s, %s);\n",
		api.Declare(f.Result, "slow_"+name), strings.Join(params, ", "), strings.ToUpper(name),
		cmp.Or(failedResults[f.Name], failed))
	out.WriteString("if (enter(heap, &entry, caller)) {\n")
	if p.hits[name] {
		fmt.Fprintf(out, "%sif (may_hit(heap, &entry) && %s) {\nleave(heap, &entry);\nreturn%s;\n}\n", declare, hit("mode_of(heap)"), result)
	}
	for i, word := range words[1:] {
		fmt.Fprintf(out, "entry.op.args[%d] = %s;\n", i, word)
	}
	fmt.Fprintf(out, "complete(heap, &entry, %t);\n}\n%s}\n\n", f.Ownership == api.Owned, fromWord(f.Result))

	fmt.Fprintf(out, "EXPORT %s(%s) {\n", api.Declare(f.Result, f.Name), strings.Join(params, ", "))
	if p.hits[name] {
		fmt.Fprintf(out, "%sif (LIKELY(is_fast(heap) && %s))\nreturn%s;\n", declare, hit("FAST"), result)
	}
	fmt.Fprintf(out, "%sslow_%s(%s, CALLER);\n}\n", give, name, strings.Join(names, ", "))
}

func toWord(param api.Param) string {
	switch param.Type {
	case "tn_value":
		return param.Name + ".bits"
	case "tn_scope":
		return param.Name + ".id"
	case "double":
		return "double_bits(" + param.Name + ")"
	}
	return "(uint64_t)" + param.Name
}

func fromWord(result string) string {
	switch result {
	case "void":
		return ""
	case "tn_value", "tn_scope":
		return "return (" + result + "){entry.op.result};\n"
	case "double":
		return "return bits_double(entry.op.result);\n"
	}
	return "return (" + result + ")entry.op.result;\n"
}
