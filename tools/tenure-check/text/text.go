// Package text reads the files that users write, however their editor saved them.
package text

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"unicode/utf16"
	"unicode/utf8"
)

// ErrBinary is for a file that is not text.
var ErrBinary = errors.New("it has NUL bytes: it is binary, or UTF-16 without a byte-order mark")

// Read returns a file as UTF-8 with LF line ends and no byte-order mark. A byte of a legacy code
// page becomes '?': it belongs in a comment or a string, where it does not matter.
func Read(name string) ([]byte, error) {
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	return Decode(text)
}

// IsUTF16 reports whether a file starts with the byte-order mark of UTF-16.
func IsUTF16(raw []byte) bool {
	return bytes.HasPrefix(raw, []byte{0xff, 0xfe}) || bytes.HasPrefix(raw, []byte{0xfe, 0xff})
}

// Decode is Read for the bytes of a file.
func Decode(text []byte) ([]byte, error) {
	if IsUTF16(text) {
		text = fromUTF16(text)
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, ErrBinary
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

func fromUTF16(text []byte) []byte {
	var order binary.ByteOrder = binary.LittleEndian
	if text[0] == 0xfe {
		order = binary.BigEndian
	}
	units := make([]uint16, len(text)/2)
	for i := range units {
		units[i] = order.Uint16(text[2*i:])
	}
	return []byte(string(utf16.Decode(units)))
}

// Unmarshal decodes JSON, and gives the line of a syntax error.
func Unmarshal(content []byte, into any) error {
	err := json.Unmarshal(content, into)
	if syntax := (*json.SyntaxError)(nil); errors.As(err, &syntax) {
		return fmt.Errorf("line %d: %w", 1+bytes.Count(content[:min(int(syntax.Offset), len(content))], []byte("\n")), err)
	}
	return err
}
