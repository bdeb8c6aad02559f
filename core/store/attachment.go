package store

import (
	"iter"
	"math"
	"slices"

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
func FindAttachment(v Val, kind uint8, info mem.Addr) *layout.Attachment {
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
	if s.Site <= math.MaxUint16 {
		a.Site = uint16(s.Site)
	}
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

// unlink takes one attachment off a cell.
func (s *Store) unlink(v Val, a *layout.Attachment) {
	if v.Cell().GC&layout.GCInGraph != 0 {
		s.BeforeDetach(v, a)
	}
	link := firstAttachment(v)
	for *link != mem.Of(a) {
		link = &mem.At[layout.Attachment](*link).Next
	}
	*link = a.Next
	switch body := &v.Object().Body; {
	case a.Kind == layout.AttachFinalizer:
		s.Finalizers--
		s.Release(Val(a.Data))
	case a.Kind == layout.AttachHost:
		s.forgetHostValue(v)
	case v.Kind() == layout.KindFunction && a.Free != 0 && Val(a.Data) == body[layout.BodyData]:
		body[layout.BodyHandler] = 0 // another hook may still call it, and its handler must not see freed data
	}
}

// Remove takes one attachment off a cell, and makes its callback due.
func (s *Store) Remove(v Val, a *layout.Attachment) {
	s.unlink(v, a)
	s.insertHook(s.endOfHooks(), a)
}

// Detach takes all attachments off a cell, and returns the work that this makes. Their callbacks are due in
// the order in which they were attached.
func (s *Store) Detach(v Val) (work int) {
	end := s.endOfHooks()
	for first := firstAttachment(v); first != nil && *first != 0; work += TaskCost {
		a := mem.At[layout.Attachment](*first)
		s.unlink(v, a)
		s.insertHook(end, a)
	}
	return work
}

// endOfHooks is the link after the last hook that is due.
func (s *Store) endOfHooks() *mem.Addr {
	if s.Hooks == 0 {
		return &s.Hooks
	}
	return &mem.At[layout.Attachment](s.LastHook).Next
}

func (s *Store) insertHook(link *mem.Addr, a *layout.Attachment) {
	if a.Free == 0 {
		s.Arena.FreeSmall(mem.Of(a))
		return
	}
	if a.Next, *link = *link, mem.Of(a); a.Next == 0 {
		s.LastHook = mem.Of(a)
	}
}

// MakeDue adds a list of detached attachments to Hooks.
func (s *Store) MakeDue(hooks mem.Addr) {
	for hooks != 0 {
		a := mem.At[layout.Attachment](hooks)
		hooks = a.Next
		s.insertHook(s.endOfHooks(), a)
	}
}

// NextHook takes the first of Hooks, as a task.
func (s *Store) NextHook() layout.Task {
	a := mem.At[layout.Attachment](s.Hooks)
	s.Hooks = a.Next
	return s.spendHook(a)
}

func (s *Store) spendHook(a *layout.Attachment) layout.Task {
	task := layout.Task{Kind: layout.TaskCallHeap, Fn: a.Free, Data: a.Data}
	if a.Kind == layout.AttachHost {
		task.Kind = layout.TaskCall
	}
	s.Arena.FreeSmall(mem.Of(a))
	return task
}

// QueueHooks makes the free hooks of a cell due, and with `all` a host value's release too. It returns the work
// that this makes. Each stays attached until its turn, so that the hooks of its referrers can still use it; the
// caller keeps the cell alive until then.
func (s *Store) QueueHooks(v Val, all bool) (work int) {
	first := len(s.queue)
	for a := range Attachments(v) {
		if a.Kind == layout.AttachNative || all && a.Kind == layout.AttachHost {
			s.Queue(layout.Task{Kind: layout.TaskUnhook, Fn: a.Info, Data: uint64(v)})
			work += TaskCost
		}
	}
	slices.Reverse(s.queue[first:])
	return work
}

// Unhook turns a TaskUnhook into the task of its hook, and tells whether there is one to run.
func (s *Store) Unhook(task *layout.Task) bool {
	v, kind := task.Object(), uint8(layout.AttachNative)
	if task.Fn == 0 {
		kind = layout.AttachHost
	}
	a := FindAttachment(v, kind, task.Fn)
	if a == nil {
		return false
	}
	s.unlink(v, a)
	*task = s.spendHook(a)
	return task.Fn != 0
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

// HasNativeData tells whether a cell has an attachment of that kind.
func HasNativeData(v Val) bool {
	for a := range Attachments(v) {
		if a.Kind == layout.AttachNative {
			return true
		}
	}
	return false
}
