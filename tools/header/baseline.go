package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"tenure/tools/header/api"
)

const baselineHeading = `# What compiled hosts rely on, by the version that added it. Layouts are those of 64-bit Linux.
# "make generate" adds to this file. A released line never changes, moves or goes:
# the order of the functions is the layout of tn_library.
`

// version is a major and a minor number. Each has its own node in the version script.
type version struct{ major, minor int64 }

func (v version) node() string { return fmt.Sprintf("TENURE_%d.%d", v.major, v.minor) }

// release is the facts that one version added.
type release struct {
	version version
	facts   []fact
}

// baseline is every release, oldest first.
type baseline []release

func parseBaseline(text string) (baseline, error) {
	var b baseline
	for i, line := range strings.Split(text, "\n") {
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		var v version
		if _, err := fmt.Sscanf(line, "[TENURE_%d.%d]", &v.major, &v.minor); err == nil {
			b = append(b, release{version: v})
			continue
		}
		parts := strings.SplitN(line, " ", 3)
		if len(parts) < 3 || len(b) == 0 {
			return nil, fmt.Errorf("%s:%d: expected [TENURE_x.y], or a kind, a name and a detail under one",
				baselinePath, i+1)
		}
		last := &b[len(b)-1]
		last.facts = append(last.facts, fact{parts[0], parts[1], parts[2]})
	}
	return b, nil
}

func (b baseline) String() string {
	var out strings.Builder
	out.WriteString(baselineHeading)
	for _, r := range b {
		fmt.Fprintf(&out, "\n[%s]\n", r.version.node())
		for _, f := range r.facts {
			fmt.Fprintf(&out, "%s %s\n", f.key(), f.detail)
		}
	}
	return out.String()
}

func (b baseline) facts() []fact {
	var all []fact
	for _, r := range b {
		all = append(all, r.facts...)
	}
	return all
}

func byKey(facts []fact) map[string]fact {
	index := make(map[string]fact, len(facts))
	for _, f := range facts {
		index[f.key()] = f
	}
	return index
}

// extend returns the baseline with what is new in the header filed under the header's version.
// It fails if the header would break a host that was compiled against the baseline.
func (b baseline) extend(h *api.Header) (baseline, error) {
	current, recorded := factsOf(h), byKey(b.facts())
	if err := errors.Join(b.checkKept(byKey(current)), checkGrowth(h, recorded)); err != nil {
		return nil, err
	}
	major, hasMajor := h.Constant("TN_VERSION_MAJOR")
	minor, hasMinor := h.Constant("TN_VERSION_MINOR")
	if !hasMajor || !hasMinor {
		return nil, fmt.Errorf("%s lacks TN_VERSION_MAJOR or TN_VERSION_MINOR", headerPath)
	}
	added := slices.DeleteFunc(current, func(f fact) bool { return recorded[f.key()] == f })
	return b.with(release{version{major, minor}, added})
}

func (b baseline) with(r release) (baseline, error) {
	extended := slices.Clone(b)
	if len(b) == 0 || b[len(b)-1].version.minor < r.version.minor {
		return append(extended, r), nil
	}
	last := &extended[len(b)-1]
	if last.version != r.version {
		return nil, fmt.Errorf("%s is %s, but %s has reached %s",
			headerPath, r.version.node(), baselinePath, last.version.node())
	}
	last.facts = slices.Concat(last.facts, r.facts)
	return extended, nil
}

func (b baseline) checkKept(current map[string]fact) error {
	var broken []error
	for _, was := range b.facts() {
		switch now, kept := current[was.key()]; {
		case !kept:
			broken = append(broken, fmt.Errorf("%s: %s is gone from the header", baselinePath, was.key()))
		case now != was:
			broken = append(broken, fmt.Errorf("%s: %s was `%s` and is now `%s`",
				baselinePath, was.key(), was.detail, now.detail))
		}
	}
	return errors.Join(broken...)
}

// checkGrowth allows a new field only past the old size of a size-first struct. One that fills
// old padding would be read from hosts that never set it.
func checkGrowth(h *api.Header, recorded map[string]fact) error {
	var broken []error
	for _, s := range h.Structs {
		var added []api.Field
		var oldEnd int64
		for _, f := range s.Fields {
			if _, old := recorded[fact{kind: fieldFact, name: s.Name + "." + f.Name}.key()]; old {
				oldEnd = f.Offset + f.Size
			} else {
				added = append(added, f)
			}
		}
		oldSize := (oldEnd + s.Align - 1) / s.Align * s.Align
		for _, f := range added {
			if oldSize > 0 && (!s.SizeFirst() || f.Offset < oldSize) {
				broken = append(broken, fmt.Errorf("%s: field %s.%s is new, and not past the end of a size-first struct",
					baselinePath, s.Name, f.Name))
			}
		}
	}
	return errors.Join(broken...)
}
