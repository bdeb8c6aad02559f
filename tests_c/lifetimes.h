/* Native functions in few words, and objects that record how they die. */
#ifndef LIFETIMES_H
#define LIFETIMES_H

#include "check.h"

#define UNUSED __attribute__((unused))
#define HANDLER(name)                                                                              \
  static UNUSED TN_OWNED tn_value name(UNUSED tn_heap *heap, UNUSED const tn_call_info *info,      \
                                       UNUSED const tn_value *argv, UNUSED size_t argc)

/* Calls a handler once, with no arguments. */
static inline TN_OWNED tn_value call_once(tn_heap *heap, tn_handler handler, void *data) {
  tn_value function = MUST(tn_function(heap, handler, data));
  tn_value result = tn_call(heap, function, NO_VALUE, NULL, 0);
  tn_value_free(heap, function);
  return result;
}

static inline void finalize_with(tn_heap *heap, tn_value object, tn_handler handler, void *data) {
  tn_value function = MUST(tn_function(heap, handler, data));
  CHECK_OK(tn_object_set_finalizer(heap, object, function));
  tn_value_free(heap, function);
}

static inline TN_OWNED tn_value finalized_by(tn_heap *heap, tn_handler handler, void *data) {
  tn_value object = MUST(tn_object(heap));
  finalize_with(heap, object, handler, data);
  return object;
}

static inline TN_OWNED tn_value hooked_by(tn_heap *heap, const tn_native_info *info, void *data) {
  tn_value object = MUST(tn_object(heap));
  CHECK_OK(tn_object_set_native(heap, object, info, data));
  return object;
}

typedef struct {
  int finalized, forced, freed; /* calls of the finalizer, the forced ones, and the free hook's */
  int rescues;                  /* how many more times the finalizer stores its object in `saved` */
  tn_value saved;
} fate;

HANDLER(record_finalizer) {
  fate *f = info->data;
  CHECK_EQ(argc, 2);
  CHECK_EQ(tn_value_kind(heap, argv[1]), TN_KIND_BOOLEAN);
  CHECK_EQ(f->freed, 0);
  f->finalized++;
  f->forced += tn_value_is_true(heap, argv[1]);
  if (f->rescues > 0) {
    f->rescues--;
    f->saved = tn_value_copy(heap, argv[0]);
  }
  return NO_VALUE;
}

static inline void record_free(void *f, UNUSED tn_heap *heap) { ((fate *)f)->freed++; }

static const tn_native_info FATE = {sizeof FATE, "fate", NULL, record_free};

/* An object with a free hook. */
static inline TN_OWNED tn_value watched(tn_heap *heap, fate *f) {
  return hooked_by(heap, &FATE, f);
}

/* An object with a free hook and a finalizer. */
static inline TN_OWNED tn_value mortal(tn_heap *heap, fate *f) {
  tn_value object = watched(heap, f);
  finalize_with(heap, object, record_finalizer, f);
  return object;
}

#define CHECK_FATE(f, finalizer_calls, hook_calls)                                                 \
  (CHECK_EQ((f).finalized, finalizer_calls), CHECK_EQ((f).freed, hook_calls))

/* Releases an object that holds itself, so that only the collector can free it. */
static inline void drop_as_cycle(tn_heap *heap, TN_TAKES tn_value object) {
  set_named(heap, object, "self", object);
  tn_value_free(heap, object);
}

/* The two ways to die. A rule that holds for both is tested in a loop over them. */
enum { BY_COUNT, BY_CYCLE, WAYS };

static inline void let_die(tn_heap *heap, TN_TAKES tn_value object, int way) {
  if (way == BY_COUNT) {
    tn_value_free(heap, object);
  } else {
    drop_as_cycle(heap, object);
    tn_gc_collect(heap);
  }
}

#endif
