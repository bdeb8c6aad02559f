/* The way from a call of the API into Go, and back. */
#include "entry.h"
#include "_cgo_export.h"

bool refuse(tn_heap *h, Op *op, uint32_t reason, void *caller) {
  op->Result = tenureRefuse(h ? h->core : 0, reason, op->Code, (uintptr_t)caller);
  return false;
}

bool is_usable(tn_heap *h, Op *op, void *caller) {
  return (h && h->magic == HEAP_MAGIC && !runtime_lost) ||
         (runtime_ready() && refuse(NULL, op, h ? RefuseDeadHeap : RefuseNullHeap, caller));
}

bool enter_in_full(tn_heap *h, Entry *entry, void *caller) {
  Op *op = &entry->op;
  uint64_t self = identify_thread();
  if (!is_usable(h, op, caller))
    return false;
  bool arriving = LOAD(h->owner) != self;
  if (arriving && !hold_for_call(h))
    return refuse(h, op, RefuseThread, caller);
  if (h->s.Checked && !claim(h, entry, self)) {
    if (arriving)
      unhold(h);
    return refuse(h, op, RefuseThread, caller);
  }
  if (arriving) {
    set_owner(h, self);
    /* Beside a background collector, a call keeps the lock to its end. */
    if (!(entry->locked = LOAD(h->background)))
      unhold(h);
  }
  if (h->visitor.buffer) {
    leave(h, entry);
    return refuse(h, op, RefuseLeaf, caller);
  }
  if (h->s.Checked && caller)
    h->s.Site = op->Site = find_site(h, op->Call, caller);
  return true;
}

/* Runs an operation in Go, and the tasks that it makes due here, with no Go frame beneath them. */
void perform(tn_heap *h, Op *op) {
  op->Frame = (mem_Addr)current_frame(h);
  op->Tight = is_tight(h, __builtin_frame_address(0));
  op->Defers = defers > 0;
  do {
    tenurePerform(h->core, op);
    if (can_run_tasks(h))
      keep_panic(h, &op->Panic, run_tasks(h));
  } while (op->Again);
}

/* One of this side's own slow paths. It leaves the tasks that fall due to its caller. */
uint64_t step(tn_heap *h, uint32_t code, uint64_t argument) {
  Op op;
  start_op(&op, code, 0);
  op.Call = 0;
  op.Site = h->s.Site;
  op.Frame = (mem_Addr)current_frame(h);
  op.Args[0] = argument;
  tenurePerform(h->core, &op);
  /* Only a report handler can have panicked, and no step can pass that on. */
  if (op.Panic)
    step(h, StepRelease, op.Panic);
  return op.Result;
}

static void spring_trap(tn_heap *h, Op *op) {
  op->Result =
      call_function(h, op, op->Args[0], op->Args[1], (tn_value *)&op->Args[2], op->Trap - 1u);
  for (int i = 0; i <= op->Trap; i++)
    discard(h, op->Args[i]);
  keep_panic(h, &op->Panic, settle(h));
}

/* Gives a call its result after its hit path has missed. That may have said how the call ends. If
 * not, or if its exception has no slot to go in, the call is Go's. */
void resolve(tn_heap *h, Op *op, bool owned_result) {
  bool has_failed = h->s.Thrown && h->s.FreeSlot;
  if (h->s.Thrown) {
    Ref exception = Heap_TakeThrown(&h->s, has_failed && owned_result);
    op->Result = exception ? exception : op->Result;
  }
  if (has_failed)
    keep_panic(h, &op->Panic, settle(h));
  else if (h->s.Trap.Count)
    Heap_TakeTrap(&h->s, op);
  else
    perform(h, op);
  if (op->Trap)
    spring_trap(h, op);
}

/* A result would leak if a panic went past its caller. */
static void forgo(tn_heap *h, Ref result, Ref *panic) {
  if (current_frame(h)->Shield)
    return;
  discard(h, result);
  keep_panic(h, panic, settle(h));
}

/* The end of a call that has entered. A callback's panic goes on from here. */
void complete(tn_heap *h, Entry *entry, bool owned_result) {
  Op *op = &entry->op;
  if (entry->has_hit)
    op->Panic = settle(h);
  else
    resolve(h, op, owned_result);
  if (op->Panic && owned_result)
    forgo(h, op->Result, &op->Panic);
  leave(h, entry);
  if (op->Panic)
    pass_on(h, op->Panic);
}

/* The same for a quick try, by its kind of result. */
tn_value settled_value(tn_heap *h, Ref result) {
  Ref panic = settle(h);
  if (UNLIKELY(panic)) {
    forgo(h, result, &panic);
    pass_on(h, panic);
  }
  return (tn_value){result};
}

bool settled_bool(tn_heap *h, bool result) {
  settle_or_unwind(h);
  return result;
}
