package main

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"

	"tenure/tools/translate"
)

// hitPaths is package hit, in C.
type hitPaths struct {
	*translate.Unit
	methods map[string]*translate.Function // of hit.Heap
}

// translateHits translates all of package layout's constants and types, and each exported method of hit.Heap that C can
// use.
func (p *project) translateHits() (*hitPaths, error) {
	if p.hits != nil {
		return p.hits, nil
	}
	program, err := translate.Load(p.root, "./core/hit")
	if err != nil {
		return nil, err
	}
	hits := &hitPaths{translate.NewUnit(program, "tenure/core/layout"), map[string]*translate.Function{}}
	for _, object := range inOrder(hits.Home.Scope()) {
		if _, isFunction := object.(*types.Func); object.Exported() && !isFunction {
			if err := hits.Declare(object); err != nil {
				return nil, err
			}
		}
	}
	if err := hits.Declare(program.Package("tenure/core/store").Scope().Lookup("MaxLength")); err != nil {
		return nil, err
	}
	for _, name := range []string{"HostEdge", "RefEdge"} {
		if _, err := hits.Add(hits.Home.Scope().Lookup(name).(*types.Func)); err != nil {
			return nil, err
		}
	}
	for method := range program.Package("tenure/core/hit").Scope().Lookup("Heap").Type().(*types.Named).Methods() {
		if method.Exported() && !goOnly[method.Name()] {
			if hits.methods[method.Name()], err = hits.Add(method); err != nil {
				return nil, err
			}
		}
	}
	p.hits = hits
	return hits, nil
}

// goOnly are the methods of hit.Heap that serve only the general path.
var goOnly = map[string]bool{"Init": true, "Call": true}

func inOrder(scope *types.Scope) (objects []types.Object) {
	for _, name := range scope.Names() {
		objects = append(objects, scope.Lookup(name))
	}
	slices.SortFunc(objects, func(a, b types.Object) int { return cmp.Compare(a.Pos(), b.Pos()) })
	return objects
}

// translated wraps a part of the translation. Its lines follow Go's, so no formatter may touch them.
func (p *project) translated(guard, include string, part func(*translate.Unit) string) func() ([]byte, error) {
	return func() ([]byte, error) {
		hits, err := p.translateHits()
		if err != nil {
			return nil, err
		}
		text := "#pragma GCC diagnostic push\n"
		if include != "" {
			text = fmt.Sprintf("#include %q\n%sGO_DIAGNOSTICS\n", include, text)
		}
		text += part(hits.Unit) + "#pragma GCC diagnostic pop\n"
		if guard != "" {
			text = fmt.Sprintf("#ifndef %s\n#define %[1]s\n\n%s\n#endif\n", guard, text)
		}
		return fmt.Appendf(nil, "/* %s */\n/* clang-format off */\n%s", notice, text), nil
	}
}
