/* Tenure: host objects, which count their own references. */
#include "common.h"
#include "engines/ring.h"

static void ring_enum_refs(void *object, tn_visitor *visitor) {
  tn_visit_host(visitor, ((ring_node *)object)->next);
}

static void ring_release_refs(void *object, tn_heap *heap) {
  (void)heap;
  ring_unlink(object);
}

static int64_t host(tn_heap *heap, const trial *run) {
  const tn_behaviours behaviours = {.size = sizeof behaviours,
                                    .name = "ring",
                                    .flags = TN_TYPE_GC,
                                    .add_ref = ring_add_ref,
                                    .release = ring_release,
                                    .get_ref_count = ring_get_count,
                                    .set_gc_flag = ring_set_flag,
                                    .get_gc_flag = ring_get_flag,
                                    .enum_refs = ring_enum_refs,
                                    .release_refs = ring_release_refs};
  const tn_type *type = tn_type_register(heap, &behaviours);
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->size; i += 2) {
    ring_node *pair[2];
    ring_make(pair);
    REQUIRE(tn_gc_notify(heap, type, pair[0]));
    REQUIRE(tn_gc_notify(heap, type, pair[1]));
    ring_release(pair[0]);
    ring_release(pair[1]);
    clock_lap(run);
  }
  tn_gc_collect(heap);
  end(heap, run, before);
  return ring_nodes_freed;
}
PROVIDE(HOST, host)
