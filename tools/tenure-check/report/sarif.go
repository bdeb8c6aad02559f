package report

import (
	"encoding/json"
	"io"
	"net/url"
	"path/filepath"

	"tenure/tools/tenure-check/ir"
)

type object = map[string]any

// WriteSARIF prints findings as a SARIF 2.1.0 log. A path is a code flow, and what was not
// checked is a notification of an invocation that did not succeed.
func WriteSARIF(w io.Writer, findings []Finding) error {
	rules, results, notifications := []object{}, []object{}, []object{}
	for _, r := range Rules {
		rules = append(rules, object{"id": r.Rule, "shortDescription": text(r.Summary)})
	}
	for _, f := range findings {
		entry := object{"message": text(f.Message), "locations": []object{location(f.Pos)}}
		if f.Rule == NotChecked {
			entry["level"] = "error"
			notifications = append(notifications, entry)
			continue
		}
		entry["ruleId"], entry["level"] = f.Rule, "warning"
		if len(f.Notes) > 0 {
			entry["codeFlows"] = []object{codeFlow(f.Notes)}
		}
		results = append(results, entry)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object{
		"$schema": "https://json.schemastore.org/sarif-2.1.0.json",
		"version": "2.1.0",
		"runs": []object{{
			"tool":    object{"driver": object{"name": "tenure-check", "rules": rules}},
			"results": results,
			"invocations": []object{{
				"executionSuccessful":        len(notifications) == 0,
				"toolExecutionNotifications": notifications,
			}},
		}},
	})
}

func codeFlow(notes []Note) object {
	var steps []object
	for _, n := range notes {
		at := location(n.Pos)
		at["message"] = text(n.Message)
		steps = append(steps, object{"location": at})
	}
	return object{"threadFlows": []object{{"locations": steps}}}
}

func text(s string) object { return object{"text": s} }

func location(pos ir.Pos) object {
	uri := url.URL{Path: filepath.ToSlash(pos.File)}
	if filepath.IsAbs(pos.File) {
		uri.Scheme = "file"
	}
	physical := object{"artifactLocation": object{"uri": uri.String()}}
	if pos.Line > 0 {
		physical["region"] = object{"startLine": pos.Line, "startColumn": max(pos.Col, 1)}
	}
	return object{"physicalLocation": physical}
}
