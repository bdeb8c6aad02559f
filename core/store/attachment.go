package store

import (
	"iter"

	"tenure/core/arena"
	"tenure/core/layout"
	"tenure/core/mem"
)

// firstAttachment is the place where a cell's attachments start, or nil if its kind has none.
func firstAttachment(v Val) *mem.Addr {
	switch c := v.Cell(); {
	case c.IsObject():
		return &v.Object().Extra
	case c.Kind == layout.KindCustom:
		return OwnBlock(v)
	}
	return nil
}

// Attachments yields a cell's attachments.
func Attachments(v Val) iter.Seq[*layout.Attachment] {
	return func(yield func(*layout.Attachment) bool) {
		for link := firstAttachment(v); link != nil && *link != 0; {
			a := mem.At[layout.Attachment](*link)
			if !yield(a) {
				return
			}
			link = &a.Next
		}
	}
}

// FindAttachment gives a cell's attachment of a kind and info, or nil.
func FindAttachment(v Val, kind uint64, info mem.Addr) *layout.Attachment {
	for a := range Attachments(v) {
		if a.Kind == kind && a.Info == info {
			return a
		}
	}
	return nil
}

// Attach adds an attachment to a cell.
func (s *Store) Attach(v Val, a layout.Attachment) {
	block := s.Arena.Block(mem.SizeOf[layout.Attachment]())
	if block == 0 {
		panic(NoMemory{})
	}
	first := firstAttachment(v)
	a.Next, *first = *first, block
	*mem.At[layout.Attachment](block) = a
	if a.Trace != 0 {
		s.MarkTraced(v)
	}
}

// MarkTraced makes a cell a candidate for good: no count falls when the host stores a reference in the
// cell's data, though that may close a cycle. Its card is touched, so that a round in progress traces it:
// the data may be shared with a node, and keep that node's references alive.
func (s *Store) MarkTraced(v Val) {
	arena.MarkCard(v.Addr(), layout.SetTouched, &s.Sets[layout.SetTouched])
	c := v.Cell()
	c.Flags |= layout.FlagTraced
	if c.GC &^= layout.GCLeaf; c.GC&layout.GCCandidate == 0 {
		s.Suspect(v)
	}
}

// Remove takes one attachment off a cell, and makes its callback due.
func (s *Store) Remove(v Val, a *layout.Attachment) {
	link := firstAttachment(v)
	for *link != mem.Of(a) {
		link = &mem.At[layout.Attachment](*link).Next
	}
	*link = a.Next
	s.discard(v, a)
}

// Detach takes the native data off a cell, or all attachments, and returns the work that this makes.
func (s *Store) Detach(v Val, all bool) (work int) {
	for link := firstAttachment(v); link != nil && *link != 0; {
		a := mem.At[layout.Attachment](*link)
		if !all && a.Kind != layout.AttachNative {
			link = &a.Next
			continue
		}
		*link = a.Next
		s.discard(v, a)
		work += TaskCost
	}
	return work
}

func (s *Store) discard(v Val, a *layout.Attachment) {
	// Another hook may still call a function whose own hook has run, and its handler must not see freed data.
	if body := &v.Object().Body; v.Kind() == layout.KindFunction && a.Free != 0 && Val(a.Data) == body[layout.BodyData] {
		body[layout.BodyHandler] = 0
	}
	if a.Kind == layout.AttachFinalizer {
		s.Finalizers--
		s.Release(Val(a.Data))
	}
	if a.Free == 0 {
		s.Arena.FreeSmall(mem.Of(a))
	} else {
		a.Next, s.Hooks = s.Hooks, mem.Of(a)
	}
}

// NextHook takes the first of Hooks, as a task.
func (s *Store) NextHook() layout.Task {
	a := *mem.At[layout.Attachment](s.Hooks)
	s.Arena.FreeSmall(s.Hooks)
	s.Hooks = a.Next
	if a.Kind == layout.AttachHost {
		return layout.Task{Kind: layout.TaskCall, Fn: a.Free, Data: a.Data}
	}
	return layout.Task{Kind: layout.TaskCallHeap, Fn: a.Free, Data: a.Data}
}

// NativeName is the name in the info of some native data.
func NativeName(info mem.Addr) string {
	if name := mem.At[layout.NativeInfo](info).Name; name != 0 {
		return string(mem.CString(name))
	}
	return "native data"
}

// FormName is the name of a registered form, which is the heap's copy of its info.
func FormName(form mem.Addr) string { return string(mem.CString(mem.At[layout.FormInfo](form).Name)) }

// HasAttachments tells whether a cell has any.
func HasAttachments(v Val) bool {
	first := firstAttachment(v)
	return first != nil && *first != 0
}
