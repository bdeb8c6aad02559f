package main

import (
	"errors"
	"fmt"
	"strings"

	"tenure/tools/header/api"
)

// checkRules holds the header to what it promises: every name is Tenure's, everything is
// documented, and ownership shows in every prototype.
func checkRules(h *api.Header) error {
	var broken []error
	complain := func(name, what string) {
		broken = append(broken, fmt.Errorf("%s: %s %s", headerPath, name, what))
	}
	for _, section := range h.Sections {
		for _, entry := range section.Entries {
			if entry.Doc == "" {
				complain(strings.Join(entry.Names, ", "), "has no comment")
			}
			for _, name := range entry.Names {
				if !strings.HasPrefix(name, "tn_") && !strings.HasPrefix(name, "TN_") {
					complain(name, "does not start with tn_ or TN_")
				}
			}
		}
	}
	for _, f := range h.Functions {
		if f.Result == "tn_value" && f.Ownership == api.Unmarked {
			complain(f.Name, "returns a tn_value without TN_OWNED or TN_BORROWED")
		}
	}
	return errors.Join(broken...)
}
