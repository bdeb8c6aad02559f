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
  end_collected(heap, run, before);
  return ring_nodes_freed;
}
PROVIDE(HOST, host)

static void entity_add_ref(void *object) { ((entity *)object)->count++; }
static void entity_release(void *object) { ((entity *)object)->count--; }

static int64_t wrap(tn_heap *heap, const trial *run) {
  const tn_behaviours behaviours = {.size = sizeof behaviours,
                                    .name = "entity",
                                    .add_ref = entity_add_ref,
                                    .release = entity_release};
  const tn_type *type = tn_type_register(heap, &behaviours);
  entity all[ENTITY_COUNT];
  entities_make(all);
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value wrapper = tn_host(heap, type, &all[pick(i, ENTITY_COUNT)]);
    entity *found = tn_host_get(heap, wrapper, type);
    REQUIRE(found != NULL && found->count > 1);
    sum += found->id;
    tn_value_free(heap, wrapper);
  }
  end_collected(heap, run, before);
  REQUIRE(entities_are_released(all));
  return sum;
}
PROVIDE(WRAP, wrap)
