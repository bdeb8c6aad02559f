/* A copy or a release may be part of a change to one of the host's containers, so no tracer is
 * called inside one, whatever its callbacks allocate. The step is made up afterwards. */
/* variants: linked slow check */
#include "host_node.h"

static bool changing;
static long traces;

static void watchful_trace(void *data, tn_visitor *visitor) {
  (void)data, (void)visitor;
  CHECK(!changing);
  traces++;
}

static const tn_native_info container_info = {sizeof container_info, "container", watchful_trace,
                                              NULL};

static TN_OWNED tn_value new_container(tn_heap *heap) {
  tn_value container = tn_object(heap);
  CHECK_OK(tn_object_set_native(heap, container, &container_info, &traces));
  traces = 0;
  return container;
}

static void make_cycles(tn_heap *heap) {
  for (int i = 0; i < 100; i++)
    tn_value_free(heap, object_ring(heap, 2));
}

static void busy_hook(void *data, tn_heap *heap) {
  (void)data;
  make_cycles(heap);
}

static const tn_native_info busy_info = {sizeof busy_info, "busy", NULL, busy_hook};

static tn_value busy_finalizer(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                               size_t argc) {
  (void)info, (void)argv, (void)argc;
  make_cycles(heap);
  return NO_VALUE;
}

/* 25 MiB of cycles in all, and nearly nothing else. */
enum { TURNS = 2000, BOUND = 4 << 20 };

static void callbacks_of_a_release_take_no_step_and_memory_stays_bounded(tn_heap *heap) {
  tn_value container = new_container(heap), finalizer = tn_function(heap, busy_finalizer, NULL);
  for (int i = 0; i < TURNS; i++) {
    tn_value item = tn_object(heap);
    CHECK_OK(i % 2 ? tn_object_set_native(heap, item, &busy_info, &traces)
                   : tn_object_set_finalizer(heap, item, finalizer));
    uint64_t rounds = tn_heap_stat(heap, TN_STAT_ROUNDS);
    changing = true;
    tn_value_free(heap, item);
    tn_value_free(heap, tn_value_copy(heap, container));
    changing = false;
    CHECK_EQ(tn_heap_stat(heap, TN_STAT_ROUNDS), rounds);
    CHECK(tn_heap_stat(heap, TN_STAT_BYTES) < BOUND);
  }
  CHECK(traces > 0);
  tn_value_free(heap, finalizer);
  tn_value_free(heap, container);
}

static void a_deferring_thread_takes_no_step_and_memory_stays_bounded(tn_heap *heap) {
  tn_value container = new_container(heap);
  for (int i = 0; i < TURNS; i++) {
    int token = tn_gc_defer();
    changing = true;
    make_cycles(heap);
    changing = false;
    tn_gc_resume(token);
    tn_value_free(heap, tn_object(heap));
    CHECK(tn_heap_stat(heap, TN_STAT_BYTES) < BOUND);
  }
  CHECK(traces > 0);
  tn_value_free(heap, container);
}

static void memory_stays_bounded_though_all_is_allocated_inside_releases(tn_heap *heap) {
  tn_value container = new_container(heap);
  int token = tn_gc_defer();
  changing = true;
  for (int i = 0; i < TURNS; i++) {
    make_cycles(heap);
    CHECK(tn_heap_stat(heap, TN_STAT_BYTES) < BOUND);
  }
  changing = false;
  tn_gc_resume(token);
  tn_value_free(heap, container);
}

static tn_value defer_and_panic(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                                size_t argc) {
  (void)info, (void)argv, (void)argc;
  tn_gc_defer();
  tn_panic(heap, tn_throw(heap, "in a destructor"));
}

static void a_panic_restores_the_depth_of_deferring(tn_heap *heap) {
  tn_value function = tn_function(heap, defer_and_panic, NULL);
  CHECK_EQ(tn_gc_defer(), 0);
  CHECK_THROWS(tn_call(heap, function, NO_VALUE, NULL, 0), TN_ERROR_GENERAL, "in a destructor");
  CHECK_EQ(tn_gc_defer(), 1);
  tn_gc_resume(0);
  tn_value_free(heap, function);
}

static void greedy_hook(void *data, tn_heap *heap) {
  (void)data;
  for (int i = 0; i < 100; i++)
    make_cycles(heap);
}

/* The limit is met again and again, each time with a round at another point. */
static void a_hook_at_the_limit_gets_room_and_calls_no_tracer(tn_heap *heap) {
  static const tn_native_info greedy_info = {sizeof greedy_info, "greedy", NULL, greedy_hook};
  tn_value container = new_container(heap), ring = object_ring(heap, 500);
  tn_heap_set_limit(heap, 256 << 10);
  for (int steps = 0; steps < 12; steps++) {
    tn_value item = tn_object(heap);
    CHECK_OK(tn_object_set_native(heap, item, &greedy_info, &traces));
    tn_value_free(heap, tn_value_copy(heap, ring));
    take_steps(heap, steps);
    changing = true;
    tn_value_free(heap, item);
    changing = false;
    finish_steps(heap);
  }
  tn_value_free(heap, ring);
  tn_value_free(heap, container);
}

int main(void) {
  RUN(callbacks_of_a_release_take_no_step_and_memory_stays_bounded);
  RUN(a_deferring_thread_takes_no_step_and_memory_stays_bounded);
  RUN(memory_stays_bounded_though_all_is_allocated_inside_releases);
  RUN(a_panic_restores_the_depth_of_deferring);
  RUN(a_hook_at_the_limit_gets_room_and_calls_no_tracer);
}
