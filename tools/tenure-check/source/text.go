package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

// Read returns a source file as UTF-8 with LF line ends and no byte-order mark. A byte of a
// legacy code page becomes '?': it can only be in a comment or a string, where it does not matter.
func Read(name string) ([]byte, error) {
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(text, []byte{0xff, 0xfe}):
		text = fromUTF16(text, binary.LittleEndian)
	case bytes.HasPrefix(text, []byte{0xfe, 0xff}):
		text = fromUTF16(text, binary.BigEndian)
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, errors.New("it has NUL bytes: it is binary, or UTF-16 without a byte-order mark")
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	text = bytes.TrimSuffix(text, []byte("\x1a"))
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	if !utf8.Valid(text) {
		for i := 0; i < len(text); {
			r, size := utf8.DecodeRune(text[i:])
			if r == utf8.RuneError && size == 1 {
				text[i] = '?'
			}
			i += size
		}
	}
	return text, nil
}

func fromUTF16(text []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(text)/2)
	for i := range units {
		units[i] = order.Uint16(text[2*i:])
	}
	return []byte(string(utf16.Decode(units)))
}

// headers is the file system that the preprocessor sees. It notes what is included.
type headers struct {
	opened []string
	plain  bool // they are given with plain literals
}

func (h *headers) Open(name string) (fs.File, error) {
	text, err := Read(name)
	if err != nil {
		return nil, err
	}
	if replacement, ok := replacedHeaders[filepath.Base(name)]; ok {
		text = []byte(replacement)
	}
	if h.plain {
		text = withPlainLiterals(text)
	}
	h.opened = append(h.opened, name)
	return header{bytes.NewReader(withoutStandardAttributes(text)), name}, nil
}

func (h *headers) haveLiteralPrefix() bool {
	return slices.ContainsFunc(h.opened, func(name string) bool {
		text, err := Read(name)
		return err == nil && literalPrefix.Match(text)
	})
}

type header struct {
	*bytes.Reader
	name string
}

func (h header) Stat() (fs.FileInfo, error) { return os.Stat(h.name) }
func (h header) Close() error               { return nil }
