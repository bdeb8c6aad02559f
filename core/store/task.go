package store

import "tenure/core/layout"

// keptQueue is the largest queue whose memory is used again, so that steps make no garbage for Go.
const keptQueue = 4 * layout.TaskBatch

// Queue makes a task due that comes from no dead cell: one of the collector's, or a cleanup.
func (s *Store) Queue(task layout.Task) {
	s.queue = append(s.queue, task)
	s.Queued = 1
}

// QueueFinalizer takes a count of an object, spends its finalizer and makes that due.
func (s *Store) QueueFinalizer(v Val) {
	v.Cell().Flags |= layout.FlagFinalized
	s.Queue(layout.Task{Kind: layout.TaskFinalize, Data: uint64(v)})
}

// HasQueue tells whether any queued task is still to be handed out.
func (s *Store) HasQueue() bool { return len(s.queue) > 0 }

// TasksDue tells whether the host side has something to run.
func (s *Store) TasksDue() bool { return s.Queued != 0 || s.Hooks != 0 || s.Waiting != 0 }

// FillTasks hands the host side its next batch. Finalizers and hooks of dead cells are drawn from
// the allowance.
func (s *Store) FillTasks() {
	n := copy(s.Tasks[:], s.queue)
	if n == len(s.queue) && cap(s.queue) <= keptQueue {
		s.queue = s.queue[:0]
	} else {
		s.queue = s.queue[n:]
	}
	for ; n < layout.TaskBatch && s.Allowance > 0 && (s.Hooks != 0 || s.Waiting != 0); n++ {
		if s.Allowance--; s.Hooks != 0 {
			s.Tasks[n] = s.NextHook()
		} else {
			s.Tasks[n] = layout.Task{Kind: layout.TaskFinalize, Data: uint64(s.NextWaiting())}
			s.Tasks[n].Object().Cell().Flags |= layout.FlagFinalized
		}
	}
	s.TaskNext, s.TaskCount, s.Queued = 0, uint32(n), uint32(min(len(s.queue), 1))
}
