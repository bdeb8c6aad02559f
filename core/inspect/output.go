package inspect

import (
	"strconv"

	"tenure/core/layout"
	"tenure/core/store"
)

// piece is about how many bytes a writer gets at once.
const piece = 64 << 10

// Sink takes the next piece of a file, which is never empty. It fails by panicking.
type Sink func(bytes []byte)

// output gathers a file into pieces, and stands guard over the Graph while the host's writer runs.
type output struct {
	s      *store.Store
	sink   Sink
	buffer []byte
}

// traffic moves whenever a cell or a block comes or goes. While it stands still, all that a Graph
// points to is there; a change in place can make a file wrong, but cannot lead a read astray.
func traffic(s *store.Store) [3]uint64 { return [...]uint64{s.Died, s.Arena.Allocated, s.Arena.Freed} }

func heapChanged() store.Misuse {
	return store.Misusef(layout.ReportState, "the writer changed the heap, so the file is incomplete")
}

func (o *output) flush() {
	if len(o.buffer) == 0 {
		return
	}
	before := traffic(o.s)
	if o.sink(o.buffer); traffic(o.s) != before {
		panic(heapChanged())
	}
	o.buffer = o.buffer[:0]
}

// endLine is the only place where the writer may run before the end.
func (o *output) endLine() {
	if o.buffer = append(o.buffer, '\n'); len(o.buffer) >= piece {
		o.flush()
	}
}

func (o *output) text(parts ...string) {
	for _, part := range parts {
		o.buffer = append(o.buffer, part...)
	}
}

func (o *output) number(n int) { o.buffer = strconv.AppendInt(o.buffer, int64(n), 10) }
