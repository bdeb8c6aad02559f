/* Native calls and panics. Every callback runs in a Call, and a panic jumps to the innermost one,
 * so no jump ever crosses a Go frame. */
#include "frame.h"
#include <stdlib.h>

__attribute__((noinline)) Call *innermost(tn_heap *h) {
  Call *call = h->top;
  uintptr_t here = (uintptr_t)__builtin_frame_address(0);
  while (call && ((uintptr_t)call < here || call->thread != this_thread()))
    call = call->outer;
  /* A call above the thread's own stack is a suspended fiber's. */
  return here >= h->stack_end && here < h->stack_top && (uintptr_t)call >= h->stack_top ? NULL
                                                                                        : call;
}

/* A callback that forks returns twice, and the child's copy of the heap has been wiped. */
HIT void check_not_forked(void) {
  if (UNLIKELY(runtime_lost))
    abort_in_child();
}

/* Runs a callback, and tells whether it returned. If not, its panic is in the call. */
bool protect(tn_heap *h, Call *call, void (*body)(tn_heap *, void *), void *argument) {
  if (_setjmp(call->jump)) {
    h->s.locks = call->frame.locks;
    return false;
  }
  body(h, argument);
  check_not_forked();
  return true;
}

/* Runs the handler of a frame that is ready, and returns its result or its panic. */
Ref run_handler(tn_heap *h, Call *call) {
  Frame *frame = &call->frame;
  if (_setjmp(call->jump)) {
    h->s.locks = frame->locks;
    return call->panic;
  }
  Ref result = ((tn_handler)frame->handler)(h, &frame->info, frame->argv, frame->argc).bits;
  check_not_forked();
  if (LIKELY(!call->panic))
    return result;
  step(h, STEP_RELEASE, result);
  return call->panic;
}

void end_frame(tn_heap *h, Call *call) {
  if (LIKELY(h->s.hits && !call->frame.scratch))
    release_temps(h, mode_of(h), &call->frame, 0);
  else if (call->frame.temps || call->frame.scratch)
    step(h, STEP_END_FRAME, 0);
  pop_call(h, call);
}

/* Takes the panic of a callback that the library had to see through. The first goes on afterwards.
 */
void keep_panic(tn_heap *h, Ref *kept, Ref panic) {
  if (!panic)
    return;
  if (!innermost(h))
    step(h, STEP_STRAY_PANIC, panic);
  else if (*kept)
    step(h, STEP_RELEASE, panic);
  else
    *kept = panic;
}

static TN_NORETURN void unwind(tn_heap *h, Ref exception) {
  Call *call = innermost(h);
  if (call->panic)
    step(h, STEP_RELEASE, call->panic);
  call->panic = exception;
  defers = call->defers;
  _longjmp(call->jump, 1);
}

/* Goes on with a callback's panic: now, or when a shielded handler has returned. */
void pass_on(tn_heap *h, Ref panic) {
  Call *call = innermost(h);
  if (!call->frame.shield)
    unwind(h, panic);
  keep_panic(h, &call->panic, panic);
}

HIT bool hit_begin_call(tn_heap *h, Mode mode, Frame *frame, tn_value function, tn_value self,
                        const tn_value *argv, size_t argc) {
  Val callee = cell_value(h, function), receiver;
  if (UNLIKELY(!is_callable(callee) || !read_value(h, self, &receiver) || argc > FRAME_ARGS ||
               (argc && !argv) || !has_slots(h, argc + 2) || h->s.depth > h->s.max_depth ||
               is_tight(h, frame) || !is_in_time(h)))
    return false;
  for (size_t i = 0; i < argc; i++)
    if (UNLIKELY(!read_value(h, argv[i], &frame->args[i])))
      return false;
  lend_function(h, mode, frame, callee, receiver, argc);
  for (size_t i = 0; i < argc; i++)
    frame->args[i] = lend(h, mode, frame, frame->args[i]);
  return true;
}

/* The caller gets the result under other bits, so that any that the handler has kept are dead. */
HIT bool hit_end_call(tn_heap *h, Mode mode, Frame *frame, Ref *result) {
  if (UNLIKELY(frame->scratch))
    return false;
  if (!is_plain(*result)) {
    Slot *slot = owned_slot(h, *result);
    if (!slot || !h->s.free_slot)
      return false;
    uint32_t state = slot->state;
    *result = take_slot(h, mode, drop_slot(h, mode, slot, offset_of(*result)), state);
  }
  release_temps(h, mode, frame, 0);
  return true;
}

SLOW Ref slow_begin_call(tn_heap *h, const Op *cause, Ref function, Ref self, const tn_value *argv,
                         size_t argc) {
  Op op = {.code = OP_CALL,
           .call = cause->call,
           .site = cause->site,
           .args = {function, self, (uint64_t)argv, argc}};
  perform(h, &op);
  if (op.panic && op.result)
    step(h, STEP_RELEASE, op.result);
  return op.panic ? op.panic : op.result;
}

/* The frame has ended, so the panic of a callback that this makes due is the call's own result. */
SLOW Ref slow_end_call(tn_heap *h, const Op *cause, Ref result, bool ended) {
  Op op = {.code = STEP_RETURN,
           .call = cause->call,
           .site = cause->site,
           .args = {result},
           .result = result};
  if (!ended)
    perform(h, &op);
  keep_panic(h, &op.panic, settle(h));
  if (!op.panic)
    return op.result;
  step(h, STEP_RELEASE, op.result);
  keep_panic(h, &op.panic, settle(h));
  return op.panic;
}

HIT Ref call_in_mode(tn_heap *h, bool hits, Mode mode, const Op *cause, Ref function, Ref self,
                     const tn_value *argv, size_t argc) {
  Call call;
  Ref result;
  push_call(h, &call);
  if (LIKELY(hits && hit_begin_call(h, mode, &call.frame, (tn_value){function}, (tn_value){self},
                                    argv, argc)) ||
      !(result = slow_begin_call(h, cause, function, self, argv, argc)))
    result = run_handler(h, &call);
  if (mode == CHECKED)
    h->s.site = cause->site;
  bool ended = hits && hit_end_call(h, mode, &call.frame, &result);
  if (UNLIKELY(!ended || h->s.dying))
    result = slow_end_call(h, cause, result, ended);
  pop_call(h, &call);
  return result;
}

Ref call_function(tn_heap *h, const Op *cause, Ref function, Ref self, const tn_value *argv,
                  size_t argc) {
  return call_in_mode(h, h->s.hits, mode_of(h), cause, function, self, argv, argc);
}

SLOW tn_value slow_call(tn_heap *h, uint32_t code, tn_value function, tn_value self,
                        const tn_value *argv, size_t argc, void *caller) {
  Entry entry;
  start_op(&entry.op, code, REFUSED);
  if (enter(h, &entry, caller)) {
    bool unprotected = code == OP_CALL_UNPROTECTED;
    /* What the last such call left owing is paid first, while there is no result to lose. */
    if (unprotected && h->s.owed && !h->s.unprotected) {
      entry.op.code = STEP_PACE;
      perform(h, &entry.op);
    }
    h->s.unprotected += unprotected;
    entry.op.result = entry.op.panic
                          ? entry.op.panic
                          : call_function(h, &entry.op, function.bits, self.bits, argv, argc);
    h->s.unprotected -= unprotected;
    leave(h, &entry);
  }
  return (tn_value){entry.op.result};
}

EXPORT tn_value tn_call(tn_heap *h, tn_value function, tn_value self, const tn_value *argv,
                        size_t argc) {
  static const Op cause = {.call = OP_CALL};
  if (UNLIKELY(!is_fast(h)))
    return slow_call(h, OP_CALL, function, self, argv, argc, CALLER);
  return (tn_value){call_in_mode(h, true, FAST, &cause, function.bits, self.bits, argv, argc)};
}

static TN_NORETURN void panic_from(tn_heap *h, uint32_t call, tn_value thrown, void *caller) {
  Entry entry = {.op = {.code = call, .args = {thrown.bits}}};
  if (!enter(h, &entry, caller)) {
    /* It was reported, and cannot return. Only a leaf callback has a place to go. */
    if (h && LOAD(h->owner) == this_thread() && h->visitor.buffer && !is_reporting())
      unwind(h, 0);
    abort();
  }
  entry.op.code = OP_PANIC;
  perform(h, &entry.op);
  if (entry.op.panic)
    step(h, STEP_RELEASE, entry.op.panic);
  Ref exception = entry.op.result;
  bool caught = innermost(h);
  tn_fatal_handler fatal = h->s.fatal_handler;
  void *data = h->s.fatal_data;
  if (!caught && fatal)
    exception = step(h, STEP_TEMP, exception);
  else if (!caught)
    step(h, STEP_UNCAUGHT, exception);
  leave(h, &entry);
  if (caught)
    unwind(h, exception);
  if (fatal)
    fatal(h, (tn_value){exception}, data);
  abort();
}

EXPORT void tn_panic(tn_heap *h, tn_value thrown) { panic_from(h, OP_PANIC, thrown, CALLER); }

EXPORT tn_value tn_call_unprotected(tn_heap *h, tn_value function, tn_value self,
                                    const tn_value *argv, size_t argc) {
  tn_value result = slow_call(h, OP_CALL_UNPROTECTED, function, self, argv, argc, CALLER);
  if (is_slot_ref(result.bits) ? tn_value_is_exception(h, result) : !is_plain(result.bits))
    panic_from(h, OP_CALL_UNPROTECTED, result, CALLER);
  return result;
}
