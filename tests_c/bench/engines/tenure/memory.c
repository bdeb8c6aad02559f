/* Tenure: the workloads whose figure is resident memory. */
#include <stdlib.h>

#include "common.h"

static int64_t idle(tn_heap *heap, const trial *run) {
  (void)heap;
  tn_heap **heaps = calloc((size_t)run->size, sizeof *heaps);
  REQUIRE(heaps != NULL);
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->size; i++) {
    heaps[i] = tn_heap_new(NULL);
    REQUIRE(heaps[i] != NULL);
    sum += tn_ok(heaps[i], tn_object(heaps[i]));
  }
  clock_stop(run);
  for (int64_t i = 0; i < run->size; i++)
    REQUIRE(tn_heap_destroy(heaps[i]) == 0);
  free(heaps);
  return sum;
}
PROVIDE(IDLE, idle)

static int64_t shrink(tn_heap *heap, const trial *run) {
  key_set keys = common_keys(heap);
  baseline before = begin(heap, run);
  tn_value live = make_live_set(heap, &keys, run->size, true);
  int64_t sum = (int64_t)tn_array_length(heap, live);
  tn_value_free(heap, live);
  end_collected(heap, run, before);
  return sum;
}
PROVIDE(SHRINK, shrink)

/* The array is filled before the clock starts, so that only the objects count. */
static int64_t footprint(tn_heap *heap, const trial *run) {
  tn_value keys[SMALL_FIELD_COUNT], all = tn_temp(heap, tn_array(heap));
  field_keys(heap, keys, SMALL_FIELD_COUNT);
  for (size_t i = (size_t)run->size; i-- > 0;)
    REQUIRE(tn_ok(heap, tn_array_set(heap, all, i, keys[0])));
  tn_gc_collect(heap);
  clock_start(run);
  for (int64_t i = 0; i < run->size; i++) {
    tn_value object = tn_object(heap);
    for (int f = 0; f < SMALL_FIELD_COUNT; f++)
      set_integer(heap, object, keys[f], small_field(i, f));
    REQUIRE(tn_ok(heap, tn_array_set(heap, all, (size_t)i, object)));
    tn_value_free(heap, object);
  }
  clock_stop(run);
  int64_t sum = 0;
  for (int64_t i = 0; i < run->size; i++) {
    tn_value object = tn_array_get(heap, all, (size_t)i);
    sum += take_integer(heap, tn_object_get(heap, object, keys[SMALL_FIELD_COUNT - 1]));
    tn_value_free(heap, object);
  }
  return sum;
}
PROVIDE(FOOTPRINT, footprint)
