/* Running callbacks and what they own, as far as hit paths go. */
#ifndef TENURE_FRAME_H
#define TENURE_FRAME_H

#include "slot.h"

/* The list is sorted by address, which is the order of nesting on one stack. So with fibers or
 * threads too, the innermost call of the running code is the first one above its stack pointer. */
HIT void push_call(tn_heap *h, Call *call) {
  Call **link = &h->top;
  while (UNLIKELY(*link && *link < call))
    link = &(*link)->outer;
  call->outer = *link;
  *link = call;
  call->thread = this_thread();
  call->frame.temps = call->frame.scope = call->frame.scratch = 0;
  call->defers = defers;
  call->frame.locks = h->s.locks;
  call->frame.shield = call->panic = 0;
  h->s.depth++;
}

HIT void pop_call(tn_heap *h, Call *call) {
  Call **link = &h->top;
  while (UNLIKELY(*link != call))
    link = &(*link)->outer;
  *link = call->outer;
  h->s.depth--;
}

HIT Frame *current_frame(tn_heap *h) {
  Call *call = h->top;
  if (call && ((void *)call < __builtin_frame_address(0) || call->thread != this_thread() ||
               (uintptr_t)call >= h->stack_top))
    call = innermost(h);
  return call ? &call->frame : &h->s.base;
}

HIT Ref push_temp(tn_heap *h, Frame *frame, Ref r) {
  slot_at(h, offset_of(r))->next = frame->temps;
  frame->temps = offset_of(r);
  return r;
}

HIT Ref lend(tn_heap *h, Mode mode, Frame *frame, Val v) {
  return mode == CHECKED || is_cell(v)
             ? push_temp(h, frame, take_slot(h, mode, retain(v), SLOT_LENT))
             : v;
}

HIT bool is_callable(Val v) {
  return is_kind(v, TN_KIND_FUNCTION) && object_of(v)->body[BODY_HANDLER];
}

/* Makes a frame ready to call a function. Slots must be free for it and for `self`. */
HIT void lend_function(tn_heap *h, Mode mode, Frame *frame, Val function, Val self, size_t argc) {
  frame->handler = (void *)object_of(function)->body[BODY_HANDLER];
  frame->shield = object_of(function)->body[BODY_SHIELD];
  frame->info.data = (void *)object_of(function)->body[BODY_DATA];
  frame->info.function.bits = lend(h, mode, frame, function);
  frame->info.self.bits = lend(h, mode, frame, self);
  frame->argv = frame->args;
  frame->argc = argc;
}

/* Releases a frame's slots down to the one at `until`, and closes the scopes among them. */
HIT void release_temps(tn_heap *h, Mode mode, Frame *frame, uint32_t until) {
  for (uint32_t offset = frame->temps; offset != until;) {
    Slot *slot = slot_at(h, offset);
    uint32_t next = slot->next;
    if (LIKELY(!(slot->state & (SLOT_ROOTED | SLOT_SCOPE))))
      release(h, drop_slot(h, mode, slot, offset));
    else if (slot->state & SLOT_SCOPE)
      frame->scope = (uint32_t)drop_slot(h, mode, slot, offset);
    else
      slot->state &= ~(SLOT_LENT | SLOT_TEMP);
    offset = next;
  }
  frame->temps = until;
}

HIT bool is_in_time(tn_heap *h) {
  uint32_t timeout = LOAD(h->s.timeout);
  return LIKELY(!timeout) || (timeout == TIMEOUT_ARMED && monotonic_now() < h->s.deadline);
}

#endif
