/* Tenure: keeping a value alive, and learning of its death. */
#include "common.h"

static int64_t hold(tn_heap *heap, const trial *run) {
  tn_value object = tn_object(heap);
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value reference = tn_value_copy(heap, object);
    sum += reference.bits != 0; /* not undefined */
    tn_value_free(heap, reference);
  }
  end(heap, run, before);
  tn_value_free(heap, object);
  return sum;
}
PROVIDE(HOLD, hold)

static tn_value count_finalized(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                                size_t argc) {
  (void)argv, (void)argc;
  ++*(int64_t *)info->data;
  return tn_undefined(heap);
}

static int64_t finalize(tn_heap *heap, const trial *run) {
  static __thread int64_t finalized; /* outlasts the prototype, which is finalized too */
  tn_value proto = tn_object(heap), finalizer = tn_function(heap, count_finalized, &finalized);
  REQUIRE(tn_ok(heap, tn_object_set_finalizer(heap, proto, finalizer)));
  tn_value_free(heap, finalizer);
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value object = tn_object(heap);
    REQUIRE(tn_ok(heap, tn_object_set_proto(heap, object, proto)));
    tn_value_free(heap, object);
  }
  end(heap, run, before);
  int64_t sum = finalized;
  tn_value_free(heap, proto);
  return sum;
}
PROVIDE(FINALIZE, finalize)

static void count_freed(void *data, tn_heap *heap) {
  (void)heap;
  ++*(int64_t *)data;
}

static int64_t hook(tn_heap *heap, const trial *run) {
  static const tn_native_info info = {.size = sizeof info, .name = "counter", .free = count_freed};
  int64_t freed = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value object = tn_object(heap);
    REQUIRE(tn_ok(heap, tn_object_set_native(heap, object, &info, &freed)));
    tn_value_free(heap, object);
  }
  end(heap, run, before);
  return freed;
}
PROVIDE(HOOK, hook)

static int64_t weak(tn_heap *heap, const trial *run) {
  tn_value target = tn_temp(heap, tn_object(heap)),
           reference = tn_temp(heap, tn_weak(heap, target));
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value strong = tn_weak_get(heap, reference);
    if (is_sampled(i))
      sum += tn_value_same(heap, strong, target);
    tn_value_free(heap, strong);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(WEAK, weak)
