package profile

import (
	"strings"
	"testing"
)

func TestMistakeInAProfileIsNamedWithItsLine(t *testing.T) {
	for line, cause := range map[string]string{
		"colour red":                            "unknown setting",
		"value a b":                             "takes one name",
		"mark stolen x":                         "owned, borrowed or takes",
		"zero nothing":                          "kind that is declared",
		"headers [":                             "malformed pattern",
		"f: takes 0":                            "from 1",
		"f: takes 1 if":                         "from 1",
		"value * a":                             "takes one name",
		"count refs":                            "takes a member",
		"f: takes 1 if result = 0":              "takes ==",
		"f: takes each 1 counted by":            "from 1",
		"f: frees each 1":                       "cannot be for",
		"f: format 1 holds O":                   "keeps LETTERS",
		"f: returns 1 to 0":                     "LOW to HIGH",
		"f: pure,":                              "missing",
		"f: steals 1":                           "unknown effect",
		"f: makes widget":                       "not declared",
		"immediate " + strings.Repeat("k ", 17): "too many kinds",
	} {
		_, err := Parse("p", "# comment\r\n"+line)
		if err == nil || !strings.HasPrefix(err.Error(), "p:2: ") || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func TestHeaderPatternMatchesTheEndOfAPath(t *testing.T) {
	p := Profile{Headers: []string{"api.h", "api/*.h"}}
	for file, want := range map[string]bool{
		"api.h": true, "/usr/include/api.h": true, "x/api/more.h": true,
		"my-api.h": false, "more.h": false, "api/deep/more.h": false,
	} {
		if p.Owns(file) != want {
			t.Errorf("Owns(%s) is not %v", file, want)
		}
	}
}
