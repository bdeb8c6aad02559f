package symbol

import (
	"bytes"
	"encoding/binary"
)

// The forms in which compilers write the directories of a line table.
const (
	formString   = 0x08
	formStrp     = 0x0e
	formLineStrp = 0x1f
)

// lineCountsFit reports whether the header at the start of table counts no more
// directories and files than there are bytes left. debug/dwarf allocates by those
// DWARF 5 counts unchecked, and running out of memory cannot be recovered from.
func lineCountsFit(table []byte, order binary.ByteOrder) bool {
	const longLength = "\xff\xff\xff\xff"
	h, offsetSize := header{rest: table}, 4
	if string(h.take(4)) == longLength {
		offsetSize = 8
		h.take(8)
	}
	if version := h.take(2); h.damaged || order.Uint16(version) < 5 {
		return !h.damaged
	}
	h.take(2 + offsetSize + 5) // address sizes, header length, parameters of the program
	h.take(h.byte() - 1)       // opcode lengths
	forms := h.forms()
	for directories := h.count(); directories > 0 && !h.damaged; directories-- {
		for _, form := range forms {
			h.skipString(form, offsetSize)
		}
	}
	h.forms()
	h.count()
	return !h.damaged
}

// header is a cursor in a line table. Damage is sticky, so it is tested once.
type header struct {
	rest    []byte
	damaged bool
}

func (h *header) take(n int) (taken []byte) {
	if n < 0 || n > len(h.rest) {
		h.damaged = true
		return nil
	}
	taken, h.rest = h.rest[:n], h.rest[n:]
	return taken
}

func (h *header) byte() int {
	if b := h.take(1); len(b) == 1 {
		return int(b[0])
	}
	return 0
}

func (h *header) number() uint64 {
	value, size := binary.Uvarint(h.rest)
	h.damaged = h.damaged || size == 0
	h.take(size)
	return value
}

func (h *header) count() uint64 {
	n := h.number()
	h.damaged = h.damaged || n > uint64(len(h.rest))
	return n
}

// forms reads pairs of content type and form.
func (h *header) forms() []uint64 {
	forms := make([]uint64, h.byte())
	for i := range forms {
		h.number()
		forms[i] = h.number()
	}
	return forms
}

func (h *header) skipString(form uint64, offsetSize int) {
	switch form {
	case formString:
		h.take(bytes.IndexByte(h.rest, 0))
		h.take(1)
	case formStrp, formLineStrp:
		h.take(offsetSize)
	default:
		h.damaged = true
	}
}
