/* Cycles through host objects and native data, and callbacks that report the wrong edges. */
/* variants: linked slow check asan */
#include "host_node.h"

/* first -> second -> array -> boxed -> (its box) list -> wrapper -> first */
typedef struct {
  node *nodes[2];
  fate fates[2];
  tn_value values[4];
} mixed_cycle;

enum { ARRAY, BOXED, LIST, WRAPPER };

static void make_mixed_cycle(tn_heap *heap, const tn_type *type, mixed_cycle *c) {
  for (int i = 0; i < 2; i++)
    c->nodes[i] = new_node(heap, type, &c->fates[i]);
  c->values[WRAPPER] = MUST(tn_host(heap, type, c->nodes[0]));
  c->values[LIST] = MUST(tn_list(heap, &c->values[WRAPPER], 1));
  c->values[BOXED] = tn_object(heap);
  c->values[ARRAY] = tn_array(heap);
  attach_box(heap, c->values[BOXED], &box_info)->values[0] = tn_value_copy(heap, c->values[LIST]);
  CHECK_OK(tn_array_push(heap, c->values[ARRAY], c->values[BOXED]));
  c->nodes[1]->value = tn_value_copy(heap, c->values[ARRAY]);
  link_nodes(c->nodes[0], 0, c->nodes[1]);
}

static void release_part(tn_heap *heap, mixed_cycle *c, int part) {
  if (part < 2)
    node_release(c->nodes[part]);
  else
    tn_value_free(heap, c->values[part - 2]);
}

static void check_whole(tn_heap *heap, const tn_type *type, mixed_cycle *c) {
  CHECK(c->fates[0] == WHOLE && c->fates[1] == WHOLE);
  tn_value boxed = MUST(tn_array_get(heap, c->nodes[0]->edges[0]->value, 0));
  box *data = tn_object_get_native(heap, boxed, &box_info);
  CHECK(data);
  tn_value wrapper = MUST(tn_list_get(heap, data->values[0], 0));
  CHECK(tn_host_get(heap, wrapper, type) == c->nodes[0]);
  tn_value_free(heap, wrapper);
  tn_value_free(heap, boxed);
}

static void a_mixed_cycle_is_whole_while_any_part_is_held_and_then_goes_at_once(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  holdings before = holdings_of(heap);
  for (int held = 0; held < 6; held++) {
    mixed_cycle c;
    make_mixed_cycle(heap, type, &c);
    for (int part = 0; part < 6; part++)
      if (part != held)
        release_part(heap, &c, part);
    for (int round = 0; round < 3; round++) {
      tn_gc_collect(heap);
      check_whole(heap, type, &c);
    }
    release_part(heap, &c, held);
    tn_gc_collect(heap);
    CHECK_EQ(census.nodes + census.boxes, 0);
    CHECK_HOLDINGS(before);
  }
}

static void release_refs_is_called_once_and_only_on_the_dead(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  node *live = node_ring(heap, type, 5), *dead = node_ring(heap, type, 3);
  link_nodes(dead, 1, live->edges[0]);
  link_nodes(dead, 2, live->edges[0]);
  node_release(dead);
  tn_gc_collect(heap);
  CHECK_EQ(census.broken, 3);
  CHECK_EQ(census.nodes, 5);
  CHECK_EQ(node_count(live->edges[0]), 2);
  node_release(live);
}

static void an_untracked_holder_keeps_a_cycle_until_it_dies(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  node *outer = node_ring(heap, type, 2), *middle = new_node(heap, NULL, NULL);
  middle->edges[0] = node_ring(heap, type, 2);
  outer->edges[1] = middle;
  tn_gc_collect(heap);
  CHECK_EQ(census.broken, 0);
  node_release(outer);
  tn_gc_collect(heap);
  CHECK_EQ(census.nodes, 0);
}

static void cycles_behind_many_untracked_holders_go_in_one_collection(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  node *head = node_ring(heap, type, 1);
  for (int i = 0; i < 100; i++) {
    node *ring = node_ring(heap, type, 1);
    (ring->edges[1] = new_node(heap, NULL, NULL))->edges[0] = head;
    head = ring;
  }
  node_release(head);
  tn_gc_collect(heap);
  CHECK_EQ(census.nodes, 0);
}

static void an_object_that_holds_its_own_value_is_collected(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  node *object = new_node(heap, type, NULL);
  object->value = MUST(tn_host(heap, type, object));
  tn_gc_collect(heap);
  CHECK(tn_host_get(heap, object->value, type) == object);
  node_release(object);
  tn_gc_collect(heap);
  CHECK_EQ(census.nodes, 0);
}

static node *spared;

static tn_value spare_the_node(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                               size_t argc) {
  CHECK_EQ(argc, 2);
  node *object = tn_host_get(heap, argv[0], info->data);
  CHECK(object && object->edges[0]);
  if (!spared)
    node_add_ref(spared = object);
  return tn_undefined(heap);
}

static void a_finalizer_rescues_a_cycle_with_add_ref(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  node *ring = node_ring(heap, type, 3);
  tn_value finalizer = tn_function(heap, spare_the_node, (void *)type);
  ring->edges[0]->value = MUST(tn_host(heap, type, ring));
  CHECK_OK(tn_object_set_finalizer(heap, ring->edges[0]->value, finalizer));
  tn_value_free(heap, finalizer);
  node_release(ring);
  tn_gc_collect(heap);
  CHECK(spared == ring);
  CHECK_EQ(census.broken, 0);
  CHECK_SAME(tn_host(heap, type, ring), ring->edges[0]->value);
  node_release(spared);
  tn_gc_collect(heap);
  CHECK_EQ(census.nodes, 0);
}

static void destroy_frees_cycles_that_were_never_collected(void) {
  tn_heap *heap = recorded_heap(0);
  mixed_cycle c;
  make_mixed_cycle(heap, node_type(heap), &c);
  for (int part = 0; part < 6; part++)
    release_part(heap, &c, part);
  CHECK_DESTROY(heap);
  CHECK_EQ(census.nodes + census.boxes, 0);
}

static tn_value listen(tn_heap *heap, const tn_call_info *info, const tn_value *argv, size_t argc) {
  (void)argv, (void)argc;
  return get_named(heap, info->function, "target");
}

static void a_struct_whose_listeners_hold_its_wrapper_is_collected(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_value wrapper = tn_object(heap);
  box *button = attach_box(heap, wrapper, &box_info);
  for (int i = 0; i < BOX_VALUES; i++) {
    button->values[i] = tn_function(heap, listen, NULL);
    set_named(heap, button->values[i], "target", wrapper);
  }
  tn_gc_collect(heap);
  CHECK_SAME(tn_call(heap, button->values[1], NO_VALUE, NULL, 0), wrapper);
  tn_value_free(heap, wrapper);
  tn_gc_collect(heap);
  CHECK_EQ(census.boxes, 0);
  CHECK_HOLDINGS(before);
}

/* No count falls here, so nothing but the trace can make the object a suspect. */
static void a_self_loop_closed_by_a_move_is_collected(tn_heap *heap) {
  tn_value object = tn_object(heap);
  box *data = attach_box(heap, object, &box_info);
  tn_gc_collect(heap);
  data->values[0] = object;
  tn_gc_collect(heap);
  CHECK_EQ(census.boxes, 0);
}

static void each_of_several_native_data_is_traced_and_freed(tn_heap *heap) {
  static const tn_native_info second = {sizeof second, "second", box_trace, box_free},
                              untraced = {sizeof untraced, "untraced", NULL, box_free};
  holdings before = holdings_of(heap);
  tn_value object = tn_object(heap);
  attach_box(heap, object, &box_info)->values[0] = tn_value_copy(heap, object);
  attach_box(heap, object, &untraced)->values[0] = object_ring(heap, 2);
  attach_box(heap, object, &second)->values[0] = tn_value_copy(heap, object);
  tn_gc_collect(heap);
  CHECK_EQ(census.boxes, 3);
  tn_value_free(heap, object);
  tn_gc_collect(heap);
  CHECK_EQ(census.boxes, 0);
  CHECK_HOLDINGS(before);
}

static void trace_twice(void *data, tn_visitor *visitor) {
  for (int i = 0; i < 2; i++)
    tn_visit_value(visitor, ((box *)data)->values[0]);
}

static void a_reference_that_is_reported_twice_counts_once(tn_heap *heap) {
  static const tn_native_info stutter = {sizeof stutter, "stutter", trace_twice, box_free};
  tn_value object = tn_object(heap);
  attach_box(heap, object, &stutter)->values[0] = tn_value_copy(heap, object);
  tn_gc_collect(heap);
  CHECK_EQ(census.boxes, 1);
  tn_value_free(heap, object);
  tn_gc_collect(heap);
  CHECK_EQ(census.boxes, 0);
}

static void a_shared_struct_counts_its_references_once(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  for (int hold_node = 0; hold_node < 2; hold_node++) {
    tn_value pair[2] = {tn_object(heap), tn_object(heap)};
    box *shared = share_box(heap, pair[1], &box_info, attach_box(heap, pair[0], &box_info));
    node *member = shared->node = new_node(heap, type, NULL);
    shared->values[0] = MUST(tn_list(heap, pair, 2));
    member->value = tn_value_copy(heap, shared->values[0]);
    tn_value held = hold_node ? NO_VALUE : tn_value_copy(heap, shared->values[0]);
    if (hold_node)
      node_add_ref(member);
    tn_value_free(heap, pair[0]);
    tn_value_free(heap, pair[1]);
    tn_gc_collect(heap);
    CHECK(census.boxes == 1 && census.nodes == 1);
    CHECK_EQ(shared->owners, 2);
    tn_value_free(heap, held);
    if (hold_node)
      node_release(member);
    tn_gc_collect(heap);
    CHECK_EQ(census.boxes + census.nodes, 0);
  }
}

static void make_young_rounds(tn_heap *heap) {
  tn_gc_tune(heap, TN_GC_YOUNG_BYTES, 4096);
  uint64_t rounds = tn_heap_stat(heap, TN_STAT_ROUNDS);
  for (int i = 0; tn_heap_stat(heap, TN_STAT_ROUNDS) < rounds + 4; i++) {
    CHECK(i < 100000);
    tn_value_free(heap, object_ring(heap, 2));
  }
}

/* The live sharer is old and the dead one young, so a young round sees only the dead one. */
static void a_shared_struct_stays_whole_while_one_sharer_lives(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  tn_value live = tn_object(heap);
  box *shared = attach_box(heap, live, &box_info);
  tn_gc_collect(heap);
  tn_value dead = tn_object(heap);
  share_box(heap, dead, &box_info, shared);
  set_named(heap, dead, "self", dead);
  shared->values[0] = object_ring(heap, 2);
  shared->node = node_ring(heap, type, 2);
  tn_value_free(heap, dead);
  make_young_rounds(heap);
  tn_gc_collect(heap);
  CHECK_EQ(shared->owners, 1);
  CHECK_EQ(census.broken, 0);
  CHECK_KIND(get_named(heap, shared->values[0], "next"), TN_KIND_OBJECT);
  tn_value_free(heap, live);
  tn_gc_collect(heap);
  CHECK_EQ(census.boxes + census.nodes, 0);
}

static void omit_edge_zero(void *object, tn_visitor *visitor) {
  tn_visit_host(visitor, ((node *)object)->edges[1]);
}

static void an_omitted_edge_leaks_and_destroy_names_the_type_and_the_number(void) {
  tn_heap *heap = recorded_heap(0);
  node_release(node_ring(heap, node_type(heap), 4));
  tn_behaviours table = node_behaviours("forgetful");
  table.enum_refs = omit_edge_zero;
  node *ring = node_ring(heap, must_register(heap, table), 3), *members[3] = {ring};
  link_nodes(ring, 1, ring);
  node_release(ring);
  tn_gc_collect(heap);
  CHECK_EQ(census.nodes, 3);
  CHECK_EQ(tn_heap_destroy(heap), 3);
  CHECK_EQ(last_report.count, 3);
  CHECK_REPORTS(1, TN_REPORT_HOST_LEAK, "3 references to 3 objects of type \"forgetful\"");

  /* The collector has given up its own references, and broken nothing. */
  for (int i = 1; i < 3; i++)
    members[i] = members[i - 1]->edges[0];
  for (int i = 0; i < 3; i++) {
    CHECK_EQ(node_count(members[i]), i == 0 ? 2 : 1);
    free(members[i]);
  }
}

static void an_omitted_value_keeps_its_cycle_until_destroy(void) {
  tn_heap *heap = recorded_heap(0);
  tn_behaviours table = node_behaviours("forgetful");
  table.enum_refs = omit_edge_zero;
  const tn_type *type = must_register(heap, table);
  fate end;
  node *object = new_node(heap, type, &end);
  object->value = MUST(tn_host(heap, type, object));
  node_release(object);
  tn_gc_collect(heap);
  CHECK_EQ(end, WHOLE);
  /* Destroy lets go of what values hold, which opens this cycle. */
  CHECK_EQ(tn_heap_destroy(heap), 0);
  CHECK_REPORTS(checked_mode(), TN_REPORT_UNTRACED, "");
  CHECK_EQ(end, GONE);
}

static node *invented;
static tn_value invented_value;

static void invent_an_edge(void *object, tn_visitor *visitor) {
  node_enum_refs(object, visitor);
  tn_visit_host(visitor, invented);
  tn_visit_value(visitor, invented_value);
}

static const tn_type *liar_type(tn_heap *heap) {
  tn_behaviours table = node_behaviours("liar");
  table.enum_refs = invent_an_edge;
  return must_register(heap, table);
}

static void an_invented_edge_is_reported_once_the_counts_show_it(tn_heap *heap) {
  node *victim = node_ring(heap, node_type(heap), 2), *liar = new_node(heap, liar_type(heap), NULL);
  invented = victim;
  tn_gc_collect(heap);
  CHECK_NO_REPORT();
  node_release(victim);
  CHECK_MISUSE(tn_gc_collect(heap), TN_REPORT_EDGE, "enum_refs of type");
  CHECK_CONTAINS(last_report.cause, "\"liar\"");
  CHECK_CONTAINS(last_report.cause, "2 edges but 1 reference");
  CHECK_EQ(census.broken, 0);
  invented = NULL;
  node_release(liar);
  tn_gc_collect(heap);
  CHECK_EQ(census.nodes, 0);
}

static void steps_report_an_invented_edge_too(tn_heap *heap) {
  invented = node_ring(heap, node_type(heap), 2);
  node *liar = new_node(heap, liar_type(heap), NULL);
  node_release(invented);
  for (int round = 0; round < 32 && !last_report.unclaimed; round++)
    finish_steps(heap);
  CHECK_REPORTS(1, TN_REPORT_EDGE, "\"liar\"");
  CHECK_EQ(census.broken, 0);
  invented = NULL;
  node_release(liar);
}

static void a_freed_reference_in_enum_refs_is_reported_by_type(tn_heap *heap) {
  node *liar = new_node(heap, liar_type(heap), NULL);
  invented_value = tn_object(heap);
  tn_value_free(heap, invented_value);
  CHECK_MISUSE(tn_gc_collect(heap), TN_REPORT_FREED, "enum_refs of type \"liar\"");
  invented_value = NO_VALUE;
  node_release(liar);
}

/* Native data that may come to share a box without a call into the heap. */
typedef struct {
  box *shared;
} box_holder;

static void holder_trace(void *data, tn_visitor *visitor) {
  if (((box_holder *)data)->shared)
    box_trace(((box_holder *)data)->shared, visitor);
}

static void holder_free(void *data, tn_heap *heap) { box_free(((box_holder *)data)->shared, heap); }

static const tn_native_info holder_info = {sizeof holder_info, "holder", holder_trace, holder_free};

/* A box owns a listener, which holds one of the box's sharers. After so many steps, the host swaps
 * its own sharer for an heir. Tells whether that was before the steps ended. */
static bool swap_sharers(long steps, bool attached_before) {
  enum { OTHERS = 300 };
  tn_heap *heap = recorded_heap(0);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
  long boxes = census.boxes;
  box_holder holder = {NULL};
  /* The others put steps between the collector's looks at the heir and at the host's sharer. */
  tn_value heir = tn_object(heap);
  for (int i = 0; i < OTHERS; i++)
    attach_box(heap, tn_temp(heap, tn_object(heap)), &box_info);
  tn_value inner = tn_object(heap), held = tn_object(heap);
  box *shared = share_box(heap, held, &box_info, attach_box(heap, inner, &box_info));
  shared->values[0] = tn_object(heap);
  attach_box(heap, shared->values[0], &box_info);
  give_named(heap, shared->values[0], "sharer", inner);
  if (attached_before)
    CHECK_OK(tn_object_set_native(heap, heir, &holder_info, &holder));

  bool more = take_steps(heap, steps);
  (holder.shared = shared)->owners++;
  CHECK_OK(tn_object_set_native(heap, heir, &holder_info, &holder));
  tn_value_free(heap, held);
  finish_steps(heap);
  CHECK_EQ(census.boxes - boxes, OTHERS + 2);
  CHECK_KIND(get_named(heap, shared->values[0], "sharer"), TN_KIND_OBJECT);

  tn_value_free(heap, heir);
  tn_gc_collect(heap);
  CHECK_EQ(census.boxes, boxes);
  CHECK_DESTROY(heap);
  return more;
}

static void a_sharer_that_is_attached_after_any_step_keeps_the_struct_whole(void) {
  long steps = 0;
  while (swap_sharers(steps, false))
    steps++;
  CHECK(steps > 2);
}

static void data_that_comes_to_share_a_struct_keeps_it_once_attached_again(void) {
  long steps = 0;
  while (swap_sharers(steps, true))
    steps++;
  CHECK(steps > 2);
}

int main(void) {
  RUN(a_mixed_cycle_is_whole_while_any_part_is_held_and_then_goes_at_once);
  RUN(release_refs_is_called_once_and_only_on_the_dead);
  RUN(an_untracked_holder_keeps_a_cycle_until_it_dies);
  RUN(cycles_behind_many_untracked_holders_go_in_one_collection);
  RUN(an_object_that_holds_its_own_value_is_collected);
  RUN(a_finalizer_rescues_a_cycle_with_add_ref);
  RUN_ALONE(destroy_frees_cycles_that_were_never_collected);
  RUN(a_struct_whose_listeners_hold_its_wrapper_is_collected);
  RUN(a_self_loop_closed_by_a_move_is_collected);
  RUN(each_of_several_native_data_is_traced_and_freed);
  RUN(a_reference_that_is_reported_twice_counts_once);
  RUN(a_shared_struct_counts_its_references_once);
  RUN(a_shared_struct_stays_whole_while_one_sharer_lives);
  RUN_ALONE(an_omitted_edge_leaks_and_destroy_names_the_type_and_the_number);
  RUN_ALONE(an_omitted_value_keeps_its_cycle_until_destroy);
  RUN(an_invented_edge_is_reported_once_the_counts_show_it);
  RUN(steps_report_an_invented_edge_too);
  RUN(a_freed_reference_in_enum_refs_is_reported_by_type);
  RUN_ALONE(a_sharer_that_is_attached_after_any_step_keeps_the_struct_whole);
  RUN_ALONE(data_that_comes_to_share_a_struct_keeps_it_once_attached_again);
}
