package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"tenure/tools/header/api"
)

const (
	headerPath    = "include/tenure.h"
	baselinePath  = "capi/abi.baseline"
	exportsPath   = "capi/exports.map"
	loaderPath    = "include/tenure/dlopen.h"
	referencePath = "docs/reference.md"
	callsPath     = "tests_c/declared_calls_gen.h"
)

// project is a header that keeps the rules and its baseline, with the additions recorded.
type project struct {
	root     string
	header   *api.Header
	baseline baseline
}

type generatedFile struct{ path, text string }

func loadProject(root string) (*project, error) {
	header, err := api.Parse(filepath.Join(root, headerPath))
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(filepath.Join(root, baselinePath))
	if err != nil {
		return nil, err
	}
	recorded, err := parseBaseline(string(text))
	if err != nil {
		return nil, err
	}
	extended, err := recorded.extend(header)
	if err := errors.Join(checkRules(header), checkEntries(header), err); err != nil {
		return nil, err
	}
	return &project{root, header, extended}, nil
}

func (p *project) generated() []generatedFile {
	return []generatedFile{
		{baselinePath, p.baseline.String()},
		{exportsPath, versionScript(p.baseline)},
		{loaderPath, loader(p.header, p.baseline)},
		{referencePath, reference(p.header)},
		{callsPath, declaredCalls(p.header)},
	}
}

func (p *project) fresh(file generatedFile) bool {
	text, err := os.ReadFile(filepath.Join(p.root, file.path))
	return err == nil && string(text) == file.text
}

func (p *project) checkFresh() error {
	var stale []error
	for _, file := range p.generated() {
		if !p.fresh(file) {
			stale = append(stale, fmt.Errorf("%s is stale: run `make generate`", file.path))
		}
	}
	return errors.Join(stale...)
}

// write leaves fresh files alone, so that nothing is rebuilt on their account.
func (p *project) write() error {
	for _, file := range p.generated() {
		if p.fresh(file) {
			continue
		}
		path := filepath.Join(p.root, file.path)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(file.text), 0o644); err != nil {
			return err
		}
	}
	return nil
}
