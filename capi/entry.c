/* The way from a call of the API into Go, and back. */
#include "_cgo_export.h"
#include "frame.h"

bool refuse(tn_heap *h, Op *op, uint32_t reason, void *caller) {
  op->result = tenureRefuse(h ? h->token : NULL, reason, op->code, (uintptr_t)caller);
  return false;
}

bool is_usable(tn_heap *h, Op *op, void *caller) {
  return (h && h->magic == HEAP_MAGIC && !runtime_lost) ||
         (runtime_ready() && refuse(NULL, op, h ? REFUSE_DEAD_HEAP : REFUSE_NULL_HEAP, caller));
}

bool enter_in_full(tn_heap *h, Entry *entry, void *caller) {
  Op *op = &entry->op;
  uint64_t self = identify_thread();
  if (!is_usable(h, op, caller))
    return false;
  bool arriving = LOAD(h->owner) != self;
  if (arriving && !hold_for_call(h))
    return refuse(h, op, REFUSE_THREAD, caller);
  if (h->s.checked && !claim(h, entry, self)) {
    if (arriving)
      unhold(h);
    return refuse(h, op, REFUSE_THREAD, caller);
  }
  if (arriving) {
    set_owner(h, self);
    /* Beside a background collector, a call keeps the lock to its end. */
    if (!(entry->locked = LOAD(h->background)))
      unhold(h);
  }
  if (h->visitor.buffer) {
    leave(h, entry);
    return refuse(h, op, REFUSE_LEAF, caller);
  }
  if (h->s.checked && caller)
    h->s.site = op->site = find_site(h, op->call, caller);
  return true;
}

/* Runs an operation in Go, and the tasks that it makes due here, with no Go frame beneath them. */
void perform(tn_heap *h, Op *op) {
  op->frame = current_frame(h);
  op->tight = is_tight(h, __builtin_frame_address(0));
  op->defers = defers > 0;
  do {
    tenurePerform(h->token, op);
    if (can_run_tasks(h))
      keep_panic(h, &op->panic, run_tasks(h));
  } while (op->again);
}

/* One of this side's own slow paths. It leaves the tasks that fall due to its caller. */
uint64_t step(tn_heap *h, uint32_t code, uint64_t argument) {
  Op op;
  start_op(&op, code, 0);
  op.call = 0;
  op.site = h->s.site;
  op.frame = current_frame(h);
  op.args[0] = argument;
  tenurePerform(h->token, &op);
  /* Only a report handler can have panicked, and no step can pass that on. */
  if (op.panic)
    step(h, STEP_RELEASE, op.panic);
  return op.result;
}

static void spring_trap(tn_heap *h, Op *op) {
  op->result =
      call_function(h, op, op->args[0], op->args[1], (tn_value *)&op->args[2], op->trap - 1u);
  for (int i = 0; i <= op->trap; i++)
    step(h, STEP_RELEASE, op->args[i]);
  keep_panic(h, &op->panic, settle(h));
}

/* The slow path of a call that has entered. A callback's panic goes on from here. */
void complete(tn_heap *h, Entry *entry, bool owned_result) {
  Op *op = &entry->op;
  perform(h, op);
  if (op->trap)
    spring_trap(h, op);
  if (op->panic && owned_result && !((Frame *)op->frame)->shield) {
    step(h, STEP_RELEASE, op->result);
    keep_panic(h, &op->panic, settle(h));
  }
  leave(h, entry);
  if (op->panic)
    pass_on(h, op->panic);
}
