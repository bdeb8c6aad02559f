/* Native calls and panics. Every callback runs in a Call, and a panic jumps to the innermost one,
 * so no jump ever crosses a Go frame. */
#include "../entry.h"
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
    h->s.Locks = call->frame.Locks;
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
    h->s.Locks = frame->Locks;
    return call->panic;
  }
  Ref result = ((tn_handler)frame->Handler)(h, (tn_call_info *)&frame->Info,
                                            (tn_value *)frame->Argv, frame->Argc)
                   .bits;
  check_not_forked();
  if (LIKELY(!call->panic))
    return result;
  discard(h, result);
  return call->panic;
}

void end_frame(tn_heap *h, Call *call) {
  bool owns = call->frame.Temps || call->frame.Scratch;
  if (owns && UNLIKELY(!h->s.Hits || !Heap_EndFrame(&h->s, &call->frame)))
    step(h, StepEndFrame, 0);
  pop_call(h, call);
}

/* Takes the panic of a callback that the library had to see through. The first goes on afterwards.
 */
void keep_panic(tn_heap *h, Ref *kept, Ref panic) {
  if (!panic)
    return;
  if (!innermost(h))
    step(h, StepStrayPanic, panic);
  else if (*kept)
    discard(h, panic);
  else
    *kept = panic;
}

static TN_NORETURN void unwind(tn_heap *h, Ref exception) {
  Call *call = innermost(h);
  if (call->panic)
    discard(h, call->panic);
  call->panic = exception;
  defers = call->defers;
  _longjmp(call->jump, 1);
}

/* Goes on with a callback's panic: now, or when a shielded handler has returned. */
void pass_on(tn_heap *h, Ref panic) {
  Call *call = innermost(h);
  if (!call->frame.Shield)
    unwind(h, panic);
  keep_panic(h, &call->panic, panic);
}

HIT bool begin_call(tn_heap *h, bool quick, Frame *frame, Ref function, Ref self,
                    const tn_value *argv, size_t argc) {
  return is_array(argv, argc) && Heap_BeginCall(quick, &h->s, frame, is_tight(h, frame), function,
                                                self, slice_Ref_of((Ref *)argv, argc));
}

/* Returns 0 if the frame is ready, and else the call's result. */
SLOW Ref slow_begin_call(tn_heap *h, const Op *cause, Frame *frame, Ref function, Ref self,
                         const tn_value *argv, size_t argc) {
  if (may_hit(h) && begin_call(h, false, frame, function, self, argv, argc))
    return 0;
  Op op = {.Code = OpCall,
           .Call = cause->Call,
           .Site = cause->Site,
           .Args = {function, self, (uint64_t)argv, argc}};
  resolve(h, &op, true);
  if (op.Panic && op.Result)
    discard(h, op.Result);
  return op.Panic ? op.Panic : op.Result;
}

/* The frame has ended, so the panic of a callback that this makes due is the call's own result. */
SLOW Ref settle_call(tn_heap *h, Ref result, Ref panic) {
  keep_panic(h, &panic, settle(h));
  if (!panic)
    return result;
  discard(h, result);
  keep_panic(h, &panic, settle(h));
  return panic;
}

/* Tasks may be due with nothing dying, if a panic has had the handler's result discarded. */
HIT Ref ended(tn_heap *h, Ref result) {
  return UNLIKELY(h->s.Dying || Heap_TasksDue(&h->s)) ? settle_call(h, result, 0) : result;
}

SLOW Ref slow_end_call(tn_heap *h, const Op *cause, Frame *frame, Ref result) {
  h->s.Site = cause->Site;
  if (h->s.Hits) {
    tuple_Ref_bool end = Heap_EndCall(false, &h->s, frame, result);
    if (LIKELY(end.r1))
      return ended(h, end.r0);
  }
  Op op;
  start_op(&op, StepReturn, result);
  op.Call = cause->Call;
  op.Site = cause->Site;
  op.Args[0] = result;
  perform(h, &op);
  return settle_call(h, op.Result, op.Panic);
}

/* A panic has undone what its callee locked or deferred, and so the step that this put off is due.
 */
SLOW Ref take_owed_step(tn_heap *h, const Op *cause, Ref result) {
  if (h->s.Locks || h->s.Unprotected || h->s.Draining || h->s.GoDepth || defers)
    return result;
  Op op = {.Code = StepPace, .Call = cause->Call, .Site = cause->Site};
  perform(h, &op);
  return settle_call(h, result, op.Panic);
}

HIT Ref call_in_frame(tn_heap *h, bool quick, const Op *cause, Ref function, Ref self,
                      const tn_value *argv, size_t argc) {
  Call call;
  Ref result;
  push_call(h, &call);
  if (LIKELY(quick && begin_call(h, true, &call.frame, function, self, argv, argc)) ||
      !(result = slow_begin_call(h, cause, &call.frame, function, self, argv, argc)))
    result = run_handler(h, &call);
  tuple_Ref_bool end = quick ? Heap_EndCall(true, &h->s, &call.frame, result) : (tuple_Ref_bool){0};
  result = LIKELY(end.r1) ? ended(h, end.r0) : slow_end_call(h, cause, &call.frame, result);
  if (UNLIKELY(call.panic) && h->s.Owed)
    result = take_owed_step(h, cause, result);
  pop_call(h, &call);
  return result;
}

Ref call_function(tn_heap *h, const Op *cause, Ref function, Ref self, const tn_value *argv,
                  size_t argc) {
  if (is_fast(h))
    return call_in_frame(h, true, cause, function, self, argv, argc);
  return call_in_frame(h, false, cause, function, self, argv, argc);
}

SLOW tn_value slow_call(tn_heap *h, uint32_t code, tn_value function, tn_value self,
                        const tn_value *argv, size_t argc, void *caller) {
  Entry entry;
  start_op(&entry.op, code, REFUSED);
  if (enter(h, &entry, caller)) {
    bool unprotected = code == OpCallUnprotected;
    /* What the last such call left owing is paid first, while there is no result to lose. */
    if (unprotected && h->s.Owed && !h->s.Unprotected) {
      entry.op.Code = StepPace;
      perform(h, &entry.op);
    }
    h->s.Unprotected += unprotected;
    entry.op.Result = entry.op.Panic
                          ? entry.op.Panic
                          : call_function(h, &entry.op, function.bits, self.bits, argv, argc);
    h->s.Unprotected -= unprotected;
    leave(h, &entry);
  }
  return (tn_value){entry.op.Result};
}

EXPORT tn_value tn_call(tn_heap *h, tn_value function, tn_value self, const tn_value *argv,
                        size_t argc) {
  static const Op cause = {.Call = OpCall};
  if (UNLIKELY(!is_fast(h)))
    return slow_call(h, OpCall, function, self, argv, argc, CALLER);
  return (tn_value){call_in_frame(h, true, &cause, function.bits, self.bits, argv, argc)};
}

static TN_NORETURN void panic_from(tn_heap *h, uint32_t call, tn_value thrown, void *caller) {
  Entry entry = {.op = {.Code = call, .Args = {thrown.bits}}};
  if (!enter(h, &entry, caller)) {
    /* It was reported, and cannot return. Only a leaf callback has a place to go. */
    if (h && LOAD(h->owner) == this_thread() && h->visitor.buffer && !is_reporting())
      unwind(h, 0);
    abort();
  }
  tuple_Ref_Outcome hit = may_hit(h) ? Heap_Panic(&h->s, thrown.bits) : (tuple_Ref_Outcome){0};
  entry.op.Code = OpPanic;
  entry.op.Result = hit.r0;
  if (hit.r1 == Missed)
    resolve(h, &entry.op, true);
  else
    entry.op.Panic = settle(h);
  if (entry.op.Panic)
    discard(h, entry.op.Panic);
  Ref exception = entry.op.Result;
  bool caught = innermost(h);
  tn_fatal_handler fatal = (tn_fatal_handler)h->s.FatalHandler;
  void *data = (void *)h->s.FatalData;
  if (!caught && fatal)
    exception = step(h, StepTemp, exception);
  else if (!caught)
    step(h, StepUncaught, exception);
  leave(h, &entry);
  if (caught)
    unwind(h, exception);
  if (fatal)
    fatal(h, (tn_value){exception}, data);
  abort();
}

EXPORT void tn_panic(tn_heap *h, tn_value thrown) { panic_from(h, OpPanic, thrown, CALLER); }

EXPORT tn_value tn_call_unprotected(tn_heap *h, tn_value function, tn_value self,
                                    const tn_value *argv, size_t argc) {
  tn_value result = slow_call(h, OpCallUnprotected, function, self, argv, argc, CALLER);
  if (Ref_IsSlot(result.bits) ? tn_value_is_exception(h, result) : !Ref_IsPlain(result.bits))
    panic_from(h, OpCallUnprotected, result, CALLER);
  return result;
}
