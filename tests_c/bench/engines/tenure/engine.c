/* Gives each workload on Tenure a heap, and checks that it leaves nothing behind. */
#include "common.h"

int64_t (*bodies[WORKLOAD_COUNT])(tn_heap *, const trial *);

key_set common_keys(tn_heap *heap) {
  return (key_set){tn_temp(heap, tn_key(heap, "value")), tn_temp(heap, tn_key(heap, "owner")),
                   tn_temp(heap, tn_key(heap, "peer")), tn_temp(heap, tn_key(heap, "left")),
                   tn_temp(heap, tn_key(heap, "right"))};
}

void field_keys(tn_heap *heap, tn_value *keys, int count) {
  for (int i = 0; i < count; i++)
    keys[i] = tn_temp(heap, tn_key(heap, field_names[i]));
}

baseline begin(tn_heap *heap, const trial *run) {
  tn_gc_collect(heap);
  baseline before = {.values = tn_heap_stat(heap, TN_STAT_VALUES)};
  before.entries = tn_heap_stat(heap, TN_STAT_CORE_ENTRIES);
  clock_start(run);
  return before;
}

void end(tn_heap *heap, const trial *run, baseline before) {
  clock_stop(run);
  clock_note_entries(run, tn_heap_stat(heap, TN_STAT_CORE_ENTRIES) - before.entries);
  REQUIRE(tn_heap_stat(heap, TN_STAT_VALUES) == before.values);
}

void end_collected(tn_heap *heap, const trial *run, baseline before) {
  tn_gc_collect(heap);
  end(heap, run, before);
}

int64_t engine_run(workload_id id, const trial *run) {
  tn_heap *heap = tn_heap_new(NULL);
  REQUIRE(heap != NULL && bodies[id] != NULL);
  tn_scope scope = tn_scope_open(heap);
  int64_t checksum = bodies[id](heap, run);
  tn_scope_close(heap, scope);
  REQUIRE(tn_heap_stat(heap, TN_STAT_MISUSES) == 0);
  REQUIRE(tn_heap_destroy(heap) == 0);
  return checksum;
}
