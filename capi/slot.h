/* References, as far as hit paths go. */
#ifndef TENURE_SLOT_H
#define TENURE_SLOT_H

#include "cell.h"

HIT uint32_t offset_of(Ref r) { return (uint32_t)r - TAG_CELL; }
HIT bool is_slot_ref(Ref r) { return offset_of(r) % SLOT_SIZE == 0; }
HIT Slot *slot_at(tn_heap *h, uint32_t offset) { return (Slot *)((char *)h->s.slots + offset); }
HIT bool has_slots(tn_heap *h, size_t count) { return h->s.capacity - h->s.references >= count; }

/* An immediate, other than an exception. */
HIT bool is_plain(Ref r) { return is_small_int(r) || !(r & ~(Ref)VAL_TRUE) || is_small_double(r); }

/* The slot whose generation a reference has, in any state, or NULL. */
HIT Slot *find_slot(tn_heap *h, Ref r) {
  if (UNLIKELY(!is_slot_ref(r) || offset_of(r) >= h->s.slot_bytes))
    return NULL;
  Slot *slot = slot_at(h, offset_of(r));
  return LIKELY(slot->gen == (uint32_t)(r >> 32)) ? slot : NULL;
}

/* The slot of a live reference that is not an exception, or NULL. */
HIT Slot *value_slot(tn_heap *h, tn_value r) {
  Slot *slot = find_slot(h, r.bits);
  return LIKELY(slot && slot->state - 1 < SLOT_LIVE) ? slot : NULL;
}

/* The slot of a reference that is owned and nothing else, or NULL. */
HIT Slot *owned_slot(tn_heap *h, Ref r) {
  Slot *slot = find_slot(h, r);
  return LIKELY(slot && (slot->state & ~SLOT_EXCEPTION) == SLOT_OWNED) ? slot : NULL;
}

/* The value of a reference that should be to a cell; undefined if it is anything else. */
HIT Val cell_value(tn_heap *h, tn_value r) {
  Slot *slot = value_slot(h, r);
  return slot ? slot->val : VAL_UNDEFINED;
}

/* The value of a live reference, unless it is an exception. */
HIT bool read_value(tn_heap *h, tn_value r, Val *v) {
  if (!is_slot_ref(r.bits)) {
    *v = r.bits;
    return is_plain(r.bits);
  }
  Slot *slot = value_slot(h, r);
  if (slot)
    *v = slot->val;
  return slot;
}

/* Takes a count and puts it in a slot. There must be a free one. */
HIT Ref take_slot(tn_heap *h, Mode mode, Val v, uint32_t state) {
  uint32_t offset = h->s.free_slot;
  Slot *slot = slot_at(h, offset);
  h->s.free_slot = slot->next;
  h->s.references++;
  slot->state = state;
  slot->val = v;
  if (mode == CHECKED) {
    slot->site = h->s.site;
    slot->mark = h->s.mark;
  }
  return (Ref)slot->gen << 32 | offset | TAG_CELL;
}

/* Frees a slot, and gives the caller its count. */
HIT Val drop_slot(tn_heap *h, Mode mode, Slot *slot, uint32_t offset) {
  if (mode == CHECKED)
    ((Release *)h->s.history)[h->s.history_next++ % HISTORY_LENGTH] =
        (Release){(Ref)slot->gen << 32 | offset | TAG_CELL, slot->site, h->s.site};
  h->s.references--;
  if (LIKELY(++slot->gen != h->s.salt)) {
    slot->state = 0;
    slot->next = h->s.free_slot;
    h->s.free_slot = offset;
  } else {
    slot->state = SLOT_RETIRED;
    h->s.capacity--;
  }
  return slot->val;
}

/* Makes an owned reference to a borrowed value. */
HIT bool share(tn_heap *h, Mode mode, Val v, tn_value *result) {
  if (mode != CHECKED && !is_cell(v)) {
    result->bits = v;
    return true;
  }
  if (UNLIKELY(!h->s.free_slot))
    return false;
  result->bits = take_slot(h, mode, retain(v), SLOT_OWNED);
  return true;
}

/* Makes a cell and an owned reference to it, or returns 0. */
HIT Val give_cell(tn_heap *h, Mode mode, uint8_t kind, uint8_t gc, tn_value *result) {
  Val v = LIKELY(h->s.free_slot) ? new_cell(h, kind, gc) : 0;
  if (LIKELY(v))
    result->bits = take_slot(h, mode, v, SLOT_OWNED);
  return v;
}

/* The result of a call that has done its work, and so can no longer miss. */
HIT bool done(tn_heap *h, Mode mode, tn_value *result) {
  if (!share(h, mode, VAL_TRUE, result))
    result->bits = VAL_TRUE;
  return true;
}

#endif
