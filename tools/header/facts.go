package main

import (
	"fmt"
	"strings"

	"tenure/tools/header/api"
)

// The kinds of fact.
const (
	functionFact = "function"
	inlineFact   = "inline"
	typedefFact  = "typedef"
	structFact   = "struct"
	fieldFact    = "field"
	constantFact = "constant"
)

// A fact is one thing about the header that a compiled host relies on. Parameter names and
// comments are not among them; ownership marks are.
type fact struct {
	kind, name, detail string
}

func (f fact) key() string { return f.kind + " " + f.name }

func factsOf(h *api.Header) []fact {
	var facts []fact
	for _, c := range h.Constants {
		if !strings.HasPrefix(c.Name, "TN_VERSION_") || c.Name == "TN_VERSION_MAJOR" {
			facts = append(facts, fact{constantFact, c.Name, fmt.Sprint(c.Value)})
		}
	}
	for _, t := range h.Typedefs {
		facts = append(facts, fact{typedefFact, t.Name, t.Type})
	}
	for _, s := range h.Structs {
		facts = append(facts, structFacts(s)...)
	}
	for _, f := range h.Functions {
		kind := functionFact
		if f.Inline {
			kind = inlineFact
		}
		signature := api.Declare(markedResult(f), "("+api.ParamTypes(f.Params)+")")
		facts = append(facts, fact{kind, f.Name, signature})
	}
	return facts
}

// structFacts leaves out the size of a size-first struct, which may grow.
func structFacts(s *api.Struct) []fact {
	size := fmt.Sprintf("%d bytes", s.Size)
	if s.SizeFirst() {
		size = "size-first"
	}
	facts := []fact{{structFact, s.Name, fmt.Sprintf("%s, aligned to %d", size, s.Align)}}
	for _, f := range s.Fields {
		detail := fmt.Sprintf("%d bytes at %d: %s", f.Size, f.Offset, f.Type)
		facts = append(facts, fact{fieldFact, s.Name + "." + f.Name, detail})
	}
	return facts
}

func markedResult(f *api.Function) string {
	result := f.Result
	if f.Ownership != api.Unmarked {
		result = string(f.Ownership) + " " + result
	}
	if f.NoReturn {
		result = "TN_NORETURN " + result
	}
	return result
}
