package mem

// A Watcher is told when memory changes hands, on behalf of a sanitizer that cannot see it happen.
type Watcher interface {
	Mapped(start Addr, size uint64)
	Unmapping(start Addr, size uint64)
	// Giving and Taken stand on each side of a pool through which mapped memory passes between heaps.
	Giving()
	Taken()
}

// Watch may be set before the first heap is made.
var Watch Watcher = unwatched{}

type unwatched struct{}

func (unwatched) Mapped(Addr, uint64)    {}
func (unwatched) Unmapping(Addr, uint64) {}
func (unwatched) Giving()                {}
func (unwatched) Taken()                 {}
