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
  tn_gc_collect(heap);
  end(heap, run, before);
  return sum;
}
PROVIDE(SHRINK, shrink)
