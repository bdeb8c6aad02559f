/* The calls that any thread may make without the heap's lock. */
#include "_cgo_export.h"
#include "slot.h"

/* The behaviours of a registered type with TN_TYPE_GC, or NULL. */
HIT const tn_behaviours *tracked_type(Inbox *inbox, const tn_type *type) {
  uint64_t bytes = __atomic_load_n(&inbox->type_bytes, __ATOMIC_ACQUIRE);
  uint64_t offset = bytes ? (uint64_t)type - (uint64_t)inbox->types : 0;
  const tn_behaviours *behaviours = (const tn_behaviours *)type;
  return offset < bytes && offset % sizeof(Type) == 0 && behaviours->flags & TN_TYPE_GC ? behaviours
                                                                                        : NULL;
}

HIT bool hit_track(Inbox *inbox, const tn_type *type, void *object) {
  if (!inbox->size)
    return false;
  uint64_t a = (uint64_t)object / GRANULE,
           i = (a + ((a >> HASH_LOW_BITS) * HASH_MULTIPLIER >> 16)) & inbox->mask;
  Val *bucket = (Val *)inbox->buckets + (i < inbox->size ? i : i & inbox->mask >> 1);
  for (Val v = *bucket; v; v = ((Record *)cell_of(v))->chain)
    if (((Record *)cell_of(v))->object == object)
      return false;
  Record *record = take_block(&inbox->arena, 0, CELL_SIZE);
  if (!record)
    return false;
  *record =
      (Record){{.kind = KIND_RECORD}, object, (void *)type, *bucket, inbox->newest, 0, 0, false};
  *bucket = (Val)record + TAG_CELL;
  if (inbox->newest)
    ((Record *)cell_of(inbox->newest))->newer = *bucket;
  inbox->newest = *bucket;
  inbox->records++;
  return true;
}

/* Does in the heap what only its own thread may, and tells whether this is that thread. */
static bool perform_as_owner(tn_heap *h, uint32_t call, uint32_t code, uint64_t argument,
                             void *caller) {
  Entry entry = {.op = {.code = call, .args = {argument}}};
  if (!hold_as_owner(h))
    return false;
  if (!enter(h, &entry, caller)) {
    unhold(h);
    return true;
  }
  entry.op.code = code;
  entry.locked = true;
  complete(h, &entry, false);
  return true;
}

EXPORT bool tn_gc_notify(tn_heap *h, const tn_type *type, void *object) {
  Op op;
  start_op(&op, OP_GC_NOTIFY, 0);
  if (!is_usable(h, &op, CALLER))
    return false;
  /* The step comes first, so that it never sees this object, and its panic leaves nothing half
   * done. */
  if (UNLIKELY(LOAD(h->notified)) && LOAD(h->owner) == this_thread()) {
    STORE(h->notified, false);
    perform_as_owner(h, OP_GC_NOTIFY, STEP_PACE, 0, CALLER);
    if (defers && h->s.owed)
      STORE(h->notified, true);
  }
  const tn_behaviours *behaviours = object ? tracked_type(&h->s.inbox, type) : NULL;
  if (behaviours) {
    behaviours->add_ref(object);
    pthread_mutex_lock(&h->inbox_lock);
    bool hit = h->s.hits && hit_track(&h->s.inbox, type, object);
    pthread_mutex_unlock(&h->inbox_lock);
    if (LIKELY(hit))
      return true;
  }
  STORE(h->notified, true);
  bool tracked = tenureTrack(h->token, (uintptr_t)type, (uintptr_t)object, (uintptr_t)CALLER);
  if (behaviours && !tracked)
    behaviours->release(object);
  return tracked;
}

EXPORT void tn_value_free_later(tn_heap *h, tn_value value) {
  Op op = {.code = OP_VALUE_FREE_LATER};
  if (is_usable(h, &op, CALLER) && !is_plain(value.bits) &&
      !perform_as_owner(h, op.code, op.code, value.bits, CALLER)) {
    hand_over(HANDOVER_VALUE);
    tenurePost(h->token, value.bits);
  }
}
