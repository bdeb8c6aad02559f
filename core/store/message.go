package store

import (
	"strconv"

	"tenure/core/tcltext"
)

// Message is the text of an error that is being worded. Its methods return it, so that they chain.
type Message struct {
	length int
	isLost bool // a hit path could not word it
	bytes  [maxMessage]byte
}

// maxMessage is room for a quotation in which every byte is escaped. What is longer is cut.
const maxMessage = 640

// Add adds a text.
func (m *Message) Add(text string) *Message {
	m.length += copy(m.bytes[m.length:], text)
	return m
}

// AddBytes adds a text that is known to be safe.
func (m *Message) AddBytes(text []byte) *Message {
	m.length += copy(m.bytes[m.length:], text)
	return m
}

// AddInt adds an integer.
//
//translate:outline
func (m *Message) AddInt(n int64) *Message {
	if n < 0 {
		return m.Add("-").AddDigits(-uint64(n), 10, 1, lowerDigits)
	}
	return m.AddDigits(uint64(n), 10, 1, lowerDigits)
}

// AddSize adds an unsigned integer.
func (m *Message) AddSize(n uint64) *Message { return m.AddDigits(n, 10, 1, lowerDigits) }

// The digits for AddDigits.
const (
	lowerDigits = "0123456789abcdef"
	UpperDigits = "0123456789ABCDEF"
)

// AddDigits adds a number in a base of ten or more, with at least `width` digits.
//
//translate:outline
func (m *Message) AddDigits(n, base uint64, width int, digits string) *Message {
	var buffer [tcltext.MaxIntSize]byte
	start := len(buffer)
	for ; n != 0 || len(buffer)-start < width; n /= base {
		start--
		buffer[start] = digits[n%base]
	}
	return m.AddBytes(buffer[start:])
}

// Cut gives at most `limit` bytes of a text, ending on a whole character, and "..." if there is more.
func Cut(text []byte, limit int) (start []byte, ellipsis string) {
	if len(text) <= limit {
		return text, ""
	}
	for i := 0; i < tcltext.MaxCharSize-1 && limit > 0 && text[limit]&0xc0 == 0x80; i++ {
		limit--
	}
	return text[:limit], "..."
}

// AddEscaped adds the first character of a text that is not empty, made safe for one line of a terminal, and
// returns its size. What does not print, and invalid UTF-8, is written as in Go or C source.
func (m *Message) AddEscaped(text []byte, prints bool) (size int) {
	const controls = "abtnvfr"
	char, size := tcltext.Decode(text)
	switch {
	case prints && (char < 0x80 || size > 1):
		m.AddBytes(text[:size])
	case char-'\a' < uint32(len(controls)):
		m.Add(`\`).Add(controls[char-'\a':][:1])
	case size == 1:
		m.Add(`\x`).AddDigits(uint64(char), 16, 2, lowerDigits)
	case char <= 0xffff:
		m.Add(`\u`).AddDigits(uint64(char), 16, 4, lowerDigits)
	default:
		m.Add(`\U`).AddDigits(uint64(char), 16, 8, lowerDigits)
	}
	return size
}

// Take empties a message, and gives what it had.
func (m *Message) Take() []byte {
	text := m.bytes[:m.length]
	m.length = 0
	return text
}

// AddQuotation adds the start of one of the host's texts, in quotes. Only Go knows which characters print, so the
// general path notes what it has found for the hit path.
//
//translate:outline
func (s *Store) AddQuotation(m *Message, text []byte) *Message {
	const prints, doesNot = 1, 2
	text, ellipsis := Cut(text, 100)
	for m.Add(`"`); len(text) > 0; {
		char, size := tcltext.Decode(text)
		verdict := uint64(doesNot)
		switch known := s.Printable.Find(uint64(char)); {
		case size == 1 && char-' ' <= '~'-' ':
			verdict = prints
		case size == 1:
		case known != nil:
			verdict = known.Value
		case s.InHit():
			m.isLost = true
		default:
			if strconv.IsPrint(rune(char)) {
				verdict = prints
			}
			if s.MakeRoom(&s.Printable) {
				s.Printable.Add(uint64(char), verdict)
			}
		}
		text = text[m.AddEscaped(text, verdict == prints):]
	}
	return m.Add(ellipsis).Add(`"`)
}
