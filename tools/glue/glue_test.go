package main

import (
	"bytes"
	"os"
	"testing"
)

func TestGeneratedFilesAreCurrent(t *testing.T) {
	err := generate("../..", func(path string, text []byte) error {
		committed, err := os.ReadFile(path)
		if err == nil && !bytes.Equal(committed, text) {
			t.Errorf("%s is stale: run make generate", path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestNamesAreSpelledForEachLanguage(t *testing.T) {
	for from, to := range map[string]string{"tn_object_get": "ObjectGet", "TN_KIND_INT": "KindInt"} {
		if got := camel(from); got != to {
			t.Errorf("camel(%q) = %q, want %q", from, got, to)
		}
	}
}
