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

static int64_t wide(tn_heap *heap, const trial *run) {
  tn_value keys[WIDE_FIELD_COUNT];
  field_keys(heap, keys, WIDE_FIELD_COUNT);
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value object = tn_object(heap);
    for (int f = 0; f < WIDE_FIELD_COUNT; f++)
      set_integer(heap, object, keys[f], i + f);
    if (is_sampled(i))
      for (int f = 0; f < WIDE_FIELD_COUNT; f++)
        sum += take_integer(heap, tn_object_get(heap, object, keys[f]));
    tn_value_free(heap, object);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(WIDE, wide)

/* A temporary in which field f holds f + 1. */
static TN_BORROWED tn_value numbered_object(tn_heap *heap, tn_value keys[FIELD_COUNT]) {
  field_keys(heap, keys, FIELD_COUNT);
  tn_value object = tn_temp(heap, tn_object(heap));
  for (int f = 0; f < FIELD_COUNT; f++)
    set_integer(heap, object, keys[f], f + 1);
  return object;
}

static int64_t walk(tn_heap *heap, const trial *run) {
  tn_value keys[FIELD_COUNT], object = numbered_object(heap, keys);
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i += FIELD_COUNT) {
    tn_cursor cursor = {0};
    tn_value key, value;
    while (tn_value_next(heap, object, &cursor, &key, &value)) {
      sum += take_integer(heap, value);
      tn_value_free(heap, key);
    }
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(WALK, walk)

static tn_value count_and_get(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                              size_t argc) {
  (void)argc;
  ++*(int64_t *)info->data;
  return tn_object_get(heap, argv[0], argv[1]);
}

static int64_t proxy(tn_heap *heap, const trial *run) {
  int64_t sum = 0, reads = 0;
  tn_value keys[FIELD_COUNT], target = numbered_object(heap, keys);
  tn_value traps = tn_temp(heap, tn_object(heap));
  set(heap, traps, tn_temp(heap, tn_key(heap, "get")),
      tn_temp(heap, tn_function(heap, count_and_get, &reads)));
  tn_value front = tn_temp(heap, tn_proxy(heap, target, traps));
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++)
    sum += take_integer(heap, tn_object_get(heap, front, keys[i % FIELD_COUNT]));
  end(heap, run, before);
  return sum + reads;
}
PROVIDE(PROXY, proxy)
