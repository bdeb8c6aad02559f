/* Tenure: objects with a few named fields. */
#include "common.h"

static int64_t churn(tn_heap *heap, const trial *run) {
  key_set keys = common_keys(heap);
  tn_value shared = tn_object(heap);
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value object = tn_object(heap);
    set_integer(heap, object, keys.value, i);
    set(heap, object, keys.owner, shared);
    if (is_sampled(i))
      sum += digest(heap, &keys, object, shared);
    tn_value_free(heap, object);
  }
  end(heap, run, before);
  tn_value_free(heap, shared);
  return sum;
}
PROVIDE(CHURN, churn)

static int64_t field(tn_heap *heap, const trial *run) {
  tn_value object = tn_object(heap), names[FIELD_COUNT];
  for (int i = 0; i < FIELD_COUNT; i++) {
    names[i] = tn_key(heap, field_names[i]);
    set_integer(heap, object, names[i], 0);
  }
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value name = names[i % FIELD_COUNT];
    int64_t next = take_integer(heap, tn_object_get(heap, object, name)) + 1;
    set_integer(heap, object, name, next);
    sum += next;
  }
  end(heap, run, before);
  for (int i = 0; i < FIELD_COUNT; i++)
    tn_value_free(heap, names[i]);
  tn_value_free(heap, object);
  return sum;
}
PROVIDE(FIELD, field)
