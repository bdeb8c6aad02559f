/* Automatic collection, its tuning, and the collector's statistics. */
/* variants: linked slow */
#include "host_node.h"

#define STAT(name) tn_heap_stat(heap, TN_STAT_##name)

/* Makes and drops this many rings of two, and returns the most values that the heap held. */
static uint64_t churn(tn_heap *heap, int rings) {
  tn_value key = tn_key(heap, "next");
  uint64_t peak = 0;
  for (int i = 0; i < rings; i++) {
    tn_value pair[2] = {tn_object(heap), tn_object(heap)};
    CHECK(tn_ok(heap, tn_object_set(heap, pair[0], key, pair[1])));
    CHECK(tn_ok(heap, tn_object_set(heap, pair[1], key, pair[0])));
    tn_value_free(heap, pair[0]);
    tn_value_free(heap, pair[1]);
    if (i % 64 == 0 && STAT(VALUES) > peak)
      peak = STAT(VALUES);
  }
  tn_value_free(heap, key);
  return peak;
}

static void allocation_alone_keeps_garbage_bounded(tn_heap *heap) {
  uint64_t early = churn(heap, 10000), late = churn(heap, 40000);
  CHECK(early < 10000);
  CHECK(late < early * 3 / 2);
}

static void garbage_stays_bounded_for_a_host_that_only_notifies(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  long peak = 0;
  for (int i = 0; i < 100000; i++) {
    node_release(node_ring(heap, type, 2));
    peak = census.nodes > peak ? census.nodes : peak;
  }
  CHECK(peak < 20000);
}

/* Each ring outlives several young rounds, so only a round over all values can free it. */
static void garbage_that_dies_old_stays_bounded(tn_heap *heap) {
  enum { KEPT = 4000, MADE = 200000 };
  const tn_type *type = node_type(heap);
  tn_value window = tn_array(heap);
  long peak = 0;
  for (int i = 0; i < MADE; i++) {
    tn_value object = tn_object(heap);
    box *data = attach_box(heap, object, &box_info);
    data->node = new_node(heap, type, NULL);
    data->node->value = object;
    CHECK_OK(tn_array_set(heap, window, i % KEPT, object));
    peak = census.boxes > peak ? census.boxes : peak;
  }
  CHECK(peak < MADE / 4);
  tn_value_free(heap, window);
}

static void a_graph_left_for_later_goes_with_allocation_alone(tn_heap *heap) {
  tn_value graph = tn_array(heap);
  for (int i = 0; i < 20000; i++) {
    tn_value item = tn_object(heap);
    CHECK_OK(tn_array_push(heap, graph, item));
    tn_value_free(heap, item);
  }
  tn_value_free_later(heap, graph);
  CHECK(STAT(VALUES) > 20000);
  for (int i = 0; i < 20000; i++)
    CHECK_OK(tn_object(heap));
  CHECK(STAT(VALUES) < 100);
}

static void automatic_collection_can_be_turned_off_and_on(tn_heap *heap) {
  CHECK_EQ(tn_gc_tune(heap, TN_GC_AUTOMATIC, 0), 1);
  const tn_type *type = node_type(heap);
  churn(heap, 10000);
  for (int i = 0; i < 10000; i++)
    node_release(node_ring(heap, type, 1));
  CHECK_EQ(STAT(ROUNDS), 0);
  CHECK(STAT(VALUES) >= 20000 && census.nodes == 10000);
  CHECK_EQ(tn_gc_tune(heap, TN_GC_AUTOMATIC, 1), 0);
  churn(heap, 60000);
  CHECK(STAT(VALUES) < 10000 && census.nodes == 0);
}

static void a_lock_holds_off_automatic_collection_and_steps(tn_heap *heap) {
  int token = tn_gc_lock(heap);
  churn(heap, 10000);
  CHECK(!tn_gc_step(heap, 1000));
  CHECK_EQ(STAT(ROUNDS), 0);
  tn_gc_unlock(heap, token);
  finish_steps(heap);
  CHECK_EQ(STAT(FREED_AS_CYCLES), 20000);
}

static void tuning_returns_the_setting_before_and_refuses_nonsense(tn_heap *heap) {
  static const struct {
    int parameter;
    size_t standard;
  } knobs[] = {{TN_GC_YOUNG_BYTES, 262144}, {TN_GC_STEP_WORK, 16384}, {TN_GC_GROWTH_PERCENT, 50}};
  for (size_t i = 0; i < COUNT(knobs); i++) {
    CHECK_EQ(tn_gc_tune(heap, knobs[i].parameter, 77), knobs[i].standard);
    CHECK_MISUSE(tn_gc_tune(heap, knobs[i].parameter, 0), TN_REPORT_ARGUMENT, "may be 0");
    CHECK_EQ(tn_gc_tune(heap, knobs[i].parameter, SIZE_MAX), 77);
  }
  CHECK_MISUSE(tn_gc_tune(heap, 99, 1), TN_REPORT_ARGUMENT, "99");
  CHECK_MISUSE(tn_heap_stat(heap, -1), TN_REPORT_ARGUMENT, "-1");
  churn(heap, 5000);
  CHECK_EQ(STAT(ROUNDS), 0);
}

static uint64_t peak_with(int parameter, size_t setting) {
  tn_heap *heap = recorded_heap(0);
  tn_gc_tune(heap, parameter, setting);
  uint64_t peak = churn(heap, 20000);
  CHECK_DESTROY(heap);
  return peak;
}

static void fewer_young_bytes_leave_less_garbage(void) {
  CHECK(4 * peak_with(TN_GC_YOUNG_BYTES, 32 << 10) < peak_with(TN_GC_YOUNG_BYTES, 1 << 20));
}

static void the_least_step_work_still_keeps_up(void) {
  CHECK(peak_with(TN_GC_STEP_WORK, 1) < 15000);
}

/* The most values that one allocation frees, while a dead ring is being taken apart. */
static uint64_t largest_automatic_step(size_t work) {
  enum { RING = 50000 };
  tn_heap *heap = recorded_heap(0);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
  tn_gc_tune(heap, TN_GC_STEP_WORK, work);
  tn_value_free(heap, object_ring(heap, RING));
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 1);
  uint64_t largest = 0;
  for (uint64_t freed = 0, made = 0; freed < RING; made++) {
    CHECK(made < 10 * RING);
    CHECK_OK(tn_object(heap));
    uint64_t step = STAT(FREED_AS_CYCLES) - freed;
    largest = step > largest ? step : largest;
    freed += step;
  }
  CHECK_DESTROY(heap);
  return largest;
}

static void step_work_bounds_what_an_automatic_step_does(void) {
  uint64_t small = largest_automatic_step(1000), large = largest_automatic_step(16000);
  CHECK(small <= 4 * 1000 && large <= 4 * 16000);
  CHECK(small < large);
}

/* What the collector examines while a live ring grows, one link at a time. */
static uint64_t examined_with_growth(size_t percent) {
  tn_heap *heap = recorded_heap(0);
  tn_gc_tune(heap, TN_GC_GROWTH_PERCENT, percent);
  tn_value_free(heap, object_ring(heap, 150000));
  uint64_t examined = STAT(EXAMINED);
  CHECK_DESTROY(heap);
  return examined;
}

static void more_growth_between_full_rounds_examines_less(void) {
  CHECK(examined_with_growth(1000) < examined_with_growth(10));
}

static void statistics_tell_counting_from_cycles(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  tn_value key = tn_key(heap, "next");
  for (int stat = TN_STAT_ROUNDS; stat <= TN_STAT_TOTAL_PAUSE_NS; stat++)
    CHECK_EQ(tn_heap_stat(heap, stat), 0);

  for (int i = 0; i < 7; i++)
    CHECK_OK(tn_object(heap));
  tn_value_free(heap, object_ring(heap, 5));
  node_release(node_ring(heap, type, 3));
  node *live = node_ring(heap, type, 2);
  CHECK_EQ(STAT(FREED_BY_COUNT), 7);
  CHECK_EQ(STAT(HOST_OBJECTS), 5);

  tn_gc_collect(heap);
  uint64_t rounds = STAT(ROUNDS), first_pause = STAT(TOTAL_PAUSE_NS);
  CHECK(rounds >= 1 && STAT(EXAMINED) >= 10);
  CHECK_EQ(STAT(FREED_BY_COUNT), 7);
  CHECK_EQ(STAT(FREED_AS_CYCLES), 8);
  CHECK_EQ(STAT(HOST_OBJECTS), 2);
  CHECK(first_pause > 0 && STAT(LONGEST_PAUSE_NS) == first_pause);

  finish_steps(heap);
  CHECK(STAT(ROUNDS) > rounds);
  CHECK(STAT(LONGEST_PAUSE_NS) >= first_pause && STAT(LONGEST_PAUSE_NS) < STAT(TOTAL_PAUSE_NS));
  node_release(live);
  tn_value_free(heap, key);
}

/* Stretches in which collection is locked, with no allocation between them. */
enum { LOCKED_RINGS = 40000 };

static struct {
  int rings;
  uint64_t peak;
} stretch;

static void churn_for_a_stretch(tn_heap *heap) {
  uint64_t peak = churn(heap, stretch.rings);
  stretch.peak = peak > stretch.peak ? peak : stretch.peak;
}

static tn_value churn_in_a_call(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                                size_t argc) {
  (void)info, (void)argv, (void)argc;
  churn_for_a_stretch(heap);
  return NO_VALUE;
}

static void collection_that_a_lock_put_off_is_made_up_when_it_ends(tn_heap *heap) {
  for (stretch.rings = 8; stretch.rings < 5000; stretch.rings *= 20) {
    stretch.peak = 0;
    for (int made = 0; made < LOCKED_RINGS; made += stretch.rings) {
      int token = tn_gc_lock(heap);
      churn_for_a_stretch(heap);
      tn_gc_unlock(heap, token);
    }
    CHECK(stretch.peak < LOCKED_RINGS / 2);
  }
}

static void garbage_stays_bounded_in_a_loop_of_unprotected_calls(tn_heap *heap) {
  tn_value function = tn_function(heap, churn_in_a_call, NULL);
  for (stretch.rings = 8; stretch.rings < 5000; stretch.rings *= 20) {
    stretch.peak = 0;
    for (int made = 0; made < LOCKED_RINGS; made += stretch.rings)
      CHECK_OK(tn_call_unprotected(heap, function, NO_VALUE, NULL, 0));
    CHECK(stretch.peak < LOCKED_RINGS / 2);
  }
  tn_value_free(heap, function);
}

int main(void) {
  RUN(allocation_alone_keeps_garbage_bounded);
  RUN(garbage_stays_bounded_for_a_host_that_only_notifies);
  RUN(garbage_that_dies_old_stays_bounded);
  RUN(a_graph_left_for_later_goes_with_allocation_alone);
  RUN(automatic_collection_can_be_turned_off_and_on);
  RUN(a_lock_holds_off_automatic_collection_and_steps);
  RUN(tuning_returns_the_setting_before_and_refuses_nonsense);
  RUN_ALONE(fewer_young_bytes_leave_less_garbage);
  RUN_ALONE(the_least_step_work_still_keeps_up);
  RUN_ALONE(step_work_bounds_what_an_automatic_step_does);
  RUN_ALONE(more_growth_between_full_rounds_examines_less);
  RUN(statistics_tell_counting_from_cycles);
  RUN(collection_that_a_lock_put_off_is_made_up_when_it_ends);
  RUN(garbage_stays_bounded_in_a_loop_of_unprotected_calls);
}
