/* Hit paths of temporaries, scopes, locks and polling. */
#ifndef TENURE_HIT_SCOPE_H
#define TENURE_HIT_SCOPE_H

#include "frame.h"

HIT bool hit_temp(tn_heap *h, Mode mode, tn_value value, tn_value *result) {
  Slot *slot = owned_slot(h, value.bits);
  if (slot)
    slot->state ^= SLOT_OWNED | SLOT_TEMP;
  else if (is_plain(value.bits) && h->s.free_slot)
    value.bits = take_slot(h, mode, value.bits, SLOT_TEMP);
  else
    return false;
  result->bits = push_temp(h, current_frame(h), value.bits);
  return true;
}

HIT bool hit_scope_open(tn_heap *h, Mode mode, tn_scope *result) {
  if (!h->s.free_slot)
    return false;
  Frame *frame = current_frame(h);
  result->id = push_temp(h, frame, take_slot(h, mode, frame->scope, SLOT_SCOPE));
  frame->scope = offset_of(result->id);
  return true;
}

HIT bool hit_scope_close(tn_heap *h, Mode mode, tn_scope scope) {
  Frame *frame = current_frame(h);
  Slot *slot = find_slot(h, scope.id);
  if (!slot || slot->state != SLOT_SCOPE || frame->scope != offset_of(scope.id) || frame->scratch)
    return false;
  release_temps(h, mode, frame, slot->next);
  if (h->s.dying)
    settle_or_unwind(h);
  return true;
}

HIT bool hit_gc_lock(tn_heap *h, Mode mode, int *result) {
  (void)mode;
  return h->s.locks < INT32_MAX && (*result = (int)h->s.locks++, true);
}

HIT bool hit_gc_unlock(tn_heap *h, Mode mode, int token) {
  (void)mode;
  return (uint32_t)token <= h->s.locks && !h->s.owed && (h->s.locks = (uint32_t)token, true);
}

HIT bool hit_heap_poll(tn_heap *h, Mode mode, tn_value *result) {
  return is_in_time(h) && done(h, mode, result);
}

#endif
