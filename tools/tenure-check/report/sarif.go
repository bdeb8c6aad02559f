// SARIF 2.1.0, the form in which code scanning services take findings.

package report

import (
	"encoding/json"
	"io"
	"net/url"
	"path/filepath"
	"strings"
	"unicode/utf16"

	"tenure/tools/tenure-check/compile"
	"tenure/tools/tenure-check/ir"
)

type object = map[string]any

// sourceRoot is the name of the directory that relative URIs start from: the working directory.
const sourceRoot = "%SRCROOT%"

// WriteSARIF prints a run as a SARIF log. A path is a code flow, and what was not checked is a
// notification of an invocation that did not succeed.
func WriteSARIF(w io.Writer, run *Run, version string) error {
	rules, results, notifications := []object{}, []object{}, []object{}
	for _, r := range Rules {
		rules = append(rules, object{"id": r.Rule, "shortDescription": message(r.Summary)})
	}
	notify := func(level string, n Note) {
		entry := object{"level": level, "message": message(n.Message)}
		if n.Pos.File != "" {
			entry["locations"] = []object{run.location(n.Pos)}
		}
		notifications = append(notifications, entry)
	}
	for _, f := range run.Findings {
		if f.Rule == NotChecked {
			notify("error", Note{f.Pos, f.Message})
			continue
		}
		entry := object{
			"ruleId": f.Rule, "level": "warning", "message": message(f.Message), "locations": []object{run.location(f.Pos)},
			"partialFingerprints": object{"tenureCheck/v1": f.fingerprint},
		}
		if len(f.Notes) > 0 {
			entry["codeFlows"] = []object{run.codeFlow(f.Notes)}
		}
		results = append(results, entry)
	}
	for _, cause := range run.Errors {
		notify("error", Note{Message: cause})
	}
	for _, n := range run.Notes {
		notify("note", n)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object{
		"$schema": "https://json.schemastore.org/sarif-2.1.0.json",
		"version": "2.1.0",
		"runs": []object{{
			"tool":               object{"driver": object{"name": "tenure-check", "version": version, "semanticVersion": version, "rules": rules}},
			"columnKind":         "utf16CodeUnits",
			"originalUriBaseIds": object{sourceRoot: object{"uri": fileURI(compile.Identity(".")) + "/"}},
			"results":            results,
			"invocations": []object{{
				"executionSuccessful":        run.IsComplete(),
				"toolExecutionNotifications": notifications,
			}},
		}},
	})
}

func (run *Run) codeFlow(notes []Note) object {
	var steps []object
	for _, n := range notes {
		at := run.location(n.Pos)
		at["message"] = message(n.Message)
		steps = append(steps, object{"location": at})
	}
	return object{"threadFlows": []object{{"locations": steps}}}
}

func message(s string) object { return object{"text": s} }

func fileURI(path string) string {
	return strings.TrimSuffix((&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String(), "/")
}

func (run *Run) location(pos ir.Pos) object {
	artifact := object{"uri": fileURI(compile.Identity(pos.File))}
	if name := Relative(".", pos.File); filepath.IsLocal(name) {
		artifact = object{"uri": (&url.URL{Path: name}).String(), "uriBaseId": sourceRoot}
	}
	physical := object{"artifactLocation": artifact}
	if pos.Line > 0 {
		line := run.Sources.line(pos)
		before := line[:min(len(line), max(pos.Col, 1)-1)]
		physical["region"] = object{"startLine": pos.Line, "startColumn": 1 + len(utf16.Encode([]rune(before)))}
	}
	return object{"physicalLocation": physical}
}
