/* On the heap's thread, the host moves references between its structs with no rule. The price is
 * that the tracers of one dead cycle are called in one step, and no more than that. */
/* variants: linked slow asan */
#include "host_node.h"
#include "seeded_dice.h"

/* Enough garbage that the collector cannot treat the heap as a small one. */
enum { CROWD = 6000 };

static void make_garbage(tn_heap *heap, const tn_type *type, int nodes) {
  for (int i = 0; i < nodes / 2; i++)
    node_release(node_ring(heap, type, 2));
}

static void two_nodes_that_change_places_survive_a_crowd_of_garbage(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
  for (uint64_t seed = 0; seed < 20; seed++) {
    dice d = {seed};
    fate first, second;
    node *head = new_node(heap, type, &first);
    make_garbage(heap, type, 1000);
    head->edges[0] = new_node(heap, type, &second);
    while (tn_gc_step(heap, 0))
      if (roll(&d, 2)) {
        node *last = head;
        head = last->edges[0];
        last->edges[0] = NULL;
        head->edges[0] = last;
      }
    CHECK(first == WHOLE && second == WHOLE);
    CHECK_EQ(census.nodes, 2);
    node_release(head);
    tn_gc_collect(heap);
  }
}

static box *box_of(tn_heap *heap, tn_value object) {
  box *data = tn_object_get_native(heap, object, &box_info);
  CHECK(data);
  return data;
}

/* Automatic steps and explicit ones take turns with the rotation. */
static void a_rotated_queue_of_native_data_loses_no_task(tn_heap *heap) {
  enum { TASKS = 3000 };
  dice d = {1};
  node_type(heap);
  tn_gc_tune(heap, TN_GC_STEP_WORK, 256);
  tn_value head = tn_object(heap);
  box *tail = attach_box(heap, head, &box_info);
  for (int i = 1; i < TASKS; i++)
    tail = attach_box(heap, tail->values[0] = tn_object(heap), &box_info);
  for (uint64_t end = tn_heap_stat(heap, TN_STAT_ROUNDS) + 20;
       tn_heap_stat(heap, TN_STAT_ROUNDS) < end; tn_gc_step(heap, 0)) {
    for (size_t turns = roll(&d, 100); turns > 0; turns--) {
      box *first = box_of(heap, head);
      tail->values[0] = head;
      head = first->values[0];
      first->values[0] = NO_VALUE;
      tail = first;
      tn_value_free(heap, tn_object(heap));
    }
    CHECK_EQ(census.boxes, TASKS);
  }
  tn_value_free(heap, head);
}

/* Data of its own around a box that others own too. */
static void cover_trace(void *data, tn_visitor *visitor) { box_trace(*(box **)data, visitor); }

static void cover_free(void *data, tn_heap *heap) {
  box_free(*(box **)data, heap);
  free(data);
}

static const tn_native_info cover_info = {sizeof cover_info, "cover", cover_trace, cover_free};

static void cover(tn_heap *heap, tn_value object, box *shared) {
  box **data = malloc(sizeof *data);
  CHECK(data);
  (*data = shared)->owners++;
  CHECK_OK(tn_object_set_native(heap, object, &cover_info, data));
}

/* The only reference to the second owner goes in and out of the box that the two share. */
static void a_shared_struct_that_is_emptied_and_filled_keeps_what_it_holds(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
  tn_value first = tn_object(heap), crowd = tn_array(heap), in_hand = NO_VALUE;
  box *shared = calloc(1, sizeof *shared);
  CHECK(shared);
  cover(heap, first, shared);
  for (int i = 0; i < CROWD; i++) {
    tn_value other = tn_object(heap);
    attach_box(heap, other, &box_info);
    CHECK_OK(tn_array_push(heap, crowd, other));
    tn_value_free(heap, other);
  }
  cover(heap, shared->values[0] = tn_object(heap), shared);
  tn_gc_collect(heap); /* which sees that the two share */
  for (uint64_t seed = 0; seed < 40; seed++) {
    dice d = {seed};
    make_garbage(heap, type, 2);
    while (tn_gc_step(heap, 0))
      if (roll(&d, 40) == 0) {
        tn_value moved = in_hand;
        in_hand = shared->values[0], shared->values[0] = moved;
      }
    CHECK_EQ(shared->owners, 2);
  }
  tn_value_free(heap, in_hand);
  tn_value_free(heap, crowd);
  tn_value_free(heap, first);
}

static long calls;

static void counting_enum_refs(void *object, tn_visitor *visitor) {
  calls++;
  node_enum_refs(object, visitor);
}

static void counting_trace(void *data, tn_visitor *visitor) {
  calls++;
  box_trace(data, visitor);
}

static const tn_type *counting_type(tn_heap *heap, uint32_t flags) {
  tn_behaviours table = node_behaviours("counting");
  table.enum_refs = counting_enum_refs;
  table.flags |= flags;
  memset(&census, 0, sizeof census);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
  return must_register(heap, table);
}

static long most_calls_in_a_step(tn_heap *heap) {
  long most = 0;
  for (bool more = true; more; most = calls > most ? calls : most) {
    calls = 0;
    more = tn_gc_step(heap, 0);
  }
  return most;
}

static void one_dead_cycle_is_read_once_without_a_break(tn_heap *heap) {
  node_release(node_ring(heap, counting_type(heap, 0), CROWD));
  CHECK_EQ(most_calls_in_a_step(heap), CROWD);
  CHECK_EQ(census.nodes, 0);
}

static void counted_moves_keep_every_step_short(tn_heap *heap) {
  node_release(node_ring(heap, counting_type(heap, TN_TYPE_COUNTED_MOVES), CROWD));
  CHECK(most_calls_in_a_step(heap) <= 128);
  CHECK_EQ(census.nodes, 0);
}

static void many_small_cycles_and_a_long_chain_go_in_short_steps(tn_heap *heap) {
  const tn_type *type = counting_type(heap, 0);
  make_garbage(heap, type, CROWD);
  node *first = node_ring(heap, type, 2), *last = first;
  for (int i = 0; i < CROWD; i++)
    last = last->edges[1] = new_node(heap, type, NULL);
  node_release(first);
  CHECK(most_calls_in_a_step(heap) <= 128);
  CHECK_EQ(census.nodes, 0);
}

static void live_native_data_does_not_lengthen_the_steps(tn_heap *heap) {
  static const tn_native_info info = {sizeof info, "counting", counting_trace, box_free};
  counting_type(heap, 0);
  tn_value live = tn_array(heap);
  for (int i = 0; i < 2 * CROWD; i++) {
    tn_value object = tn_object(heap);
    attach_box(heap, object, &info)->values[0] = object; /* a cycle */
    if (i % 2)
      CHECK_OK(tn_array_push(heap, live, object));
  }
  CHECK(most_calls_in_a_step(heap) <= 128);
  CHECK_EQ(census.boxes, CROWD);
  tn_value_free(heap, live);
}

static void shuffled_enum_refs(void *object, tn_visitor *visitor) {
  static unsigned turn;
  turn++;
  for (unsigned i = 0; i < NODE_EDGES; i++)
    tn_visit_host(visitor, ((node *)object)->edges[(i + turn) % NODE_EDGES]);
}

static void a_tracer_may_report_in_another_order_each_time(tn_heap *heap) {
  tn_behaviours table = node_behaviours("shuffled");
  table.enum_refs = shuffled_enum_refs;
  memset(&census, 0, sizeof census);
  node *first = node_ring(heap, must_register(heap, table), 2);
  link_nodes(first, 1, first);
  node_release(first);
  tn_gc_collect(heap);
  CHECK_EQ(census.nodes, 0);
}

int main(void) {
  RUN(two_nodes_that_change_places_survive_a_crowd_of_garbage);
  RUN(a_rotated_queue_of_native_data_loses_no_task);
  RUN(a_shared_struct_that_is_emptied_and_filled_keeps_what_it_holds);
  RUN(one_dead_cycle_is_read_once_without_a_break);
  RUN(counted_moves_keep_every_step_short);
  RUN(many_small_cycles_and_a_long_chain_go_in_short_steps);
  RUN(live_native_data_does_not_lengthen_the_steps);
  RUN(a_tracer_may_report_in_another_order_each_time);
}
