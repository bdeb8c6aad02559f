/* A struct with several owners stays whole while one of them lives, and costs the others nothing.
 */
/* variants: linked slow asan */
#include "host_node.h"

enum { CROWD = 5000, STOPS = 40 };

static box *shared, *own_box;
static tn_value live;
static int finalized;

static void manual(tn_heap *heap) { tn_gc_tune(heap, TN_GC_AUTOMATIC, 0); }

static void finalize_with(tn_heap *heap, tn_value object, tn_handler handler, void *data) {
  tn_value function = tn_function(heap, handler, data);
  CHECK_OK(tn_object_set_finalizer(heap, object, function));
  tn_value_free(heap, function);
  finalized = 0;
}

typedef enum { MOVE_VALUE, MOVE_NODE, GIVE_BOX, RESCUES } rescue;

static tn_value rescue_once(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                            size_t argc) {
  (void)argv, (void)argc;
  rescue how = *(rescue *)info->data;
  if (finalized++ > 0)
    return NO_VALUE;
  if (how == GIVE_BOX)
    shared = share_box(heap, live, &box_info, own_box);
  else if (how == MOVE_NODE)
    shared->node = own_box->node, own_box->node = NULL;
  else
    shared->values[0] = own_box->values[0], own_box->values[0] = NO_VALUE;
  return NO_VALUE;
}

static void a_finalizer_may_rescue_by_a_move_into_shared_data(tn_heap *heap) {
  const tn_type *type = node_type(heap);
  manual(heap);
  for (int run = 0; run < 2 * RESCUES; run++) {
    rescue how = run % RESCUES;
    node *crowd = node_ring(heap, type, run < RESCUES ? 1 : CROWD);
    tn_value padding = object_ring(heap, 100);
    live = tn_object(heap);
    tn_value apart = object_ring(heap, 100), sharer = tn_object(heap), dying = tn_object(heap);
    if (how != GIVE_BOX)
      shared = share_box(heap, sharer, &box_info, attach_box(heap, live, &box_info));
    own_box = attach_box(heap, dying, &box_info);
    fate rescued;
    node *object = new_node(heap, type, &rescued);
    if (how == MOVE_VALUE) {
      own_box->values[0] = tn_host(heap, type, object);
      node_release(object);
    } else {
      own_box->node = object;
    }
    set_named(heap, sharer, "other", dying);
    give_named(heap, dying, "other", sharer);
    finalize_with(heap, dying, rescue_once, &how);
    tn_value_free(heap, dying);
    tn_gc_collect(heap);
    CHECK(finalized == 1 && rescued == WHOLE);
    tn_value_free(heap, live);
    tn_value_free(heap, padding);
    tn_value_free(heap, apart);
    node_release(crowd);
    tn_gc_collect(heap);
    CHECK_EQ(rescued, GONE);
  }
}

/* The nodes in this list report the shared box as theirs. */
static node *holders[3];

static void holder_enum_refs(void *object, tn_visitor *visitor) {
  node_enum_refs(object, visitor);
  for (size_t i = 0; i < COUNT(holders); i++)
    if (holders[i] == object)
      box_trace(shared, visitor);
}

static void a_host_object_that_is_newer_than_the_round_keeps_what_it_shares(tn_heap *heap) {
  tn_behaviours table = node_behaviours("holder");
  table.enum_refs = holder_enum_refs;
  const tn_type *type = must_register(heap, table);
  manual(heap);
  for (int stop = 0; stop < STOPS; stop++) {
    box common = {.values = {tn_object(heap)}};
    shared = &common;
    attach_box(heap, common.values[0], &box_info);
    node *old = holders[0] = new_node(heap, type, NULL), *crowd = node_ring(heap, type, 300);
    node_release(holders[1] = node_ring(heap, type, 1));
    take_steps(heap, stop);
    node *successor = holders[0] = new_node(heap, type, NULL);
    finish_steps(heap);
    CHECK(tn_object_get_native(heap, common.values[0], &box_info));
    memset(holders, 0, sizeof holders);
    tn_value_free(heap, common.values[0]);
    node_release(old), node_release(successor), node_release(crowd);
    tn_gc_collect(heap);
  }
}

static tn_value count_finalizer(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                                size_t argc) {
  (void)heap, (void)info, (void)argv, (void)argc;
  finalized++;
  return NO_VALUE;
}

static void a_dead_owner_goes_once_though_a_live_one_changes_the_struct(tn_heap *heap) {
  manual(heap);
  for (int stop = 0; stop < STOPS; stop++) {
    tn_value owner = tn_object(heap), dead = tn_object(heap);
    box *data = share_box(heap, dead, &box_info, attach_box(heap, owner, &box_info));
    data->values[0] = tn_object(heap);
    finalize_with(heap, dead, count_finalizer, NULL);
    set_named(heap, dead, "self", dead);
    tn_value_free(heap, dead);
    bool more = take_steps(heap, stop);
    tn_value_free(heap, data->values[0]);
    data->values[0] = tn_object(heap);
    if (more)
      finish_steps(heap);
    CHECK(data->owners == 1 && finalized == 1);
    tn_value_free(heap, owner);
  }
}

static long traces;

static void counting_trace(void *data, tn_visitor *visitor) {
  traces++;
  box_trace(data, visitor);
}

static const tn_native_info counting_info = {sizeof counting_info, "counting", counting_trace,
                                             box_free};

static void data_with_many_owners_is_read_as_often_as_with_one(tn_heap *heap) {
  manual(heap);
  tn_value owners = tn_array(heap);
  box *data = attach_box(heap, owners, &counting_info);
  for (int i = 0; i < CROWD; i++) {
    tn_value owner = tn_object(heap);
    share_box(heap, owner, &counting_info, data);
    CHECK_OK(tn_array_push(heap, owners, owner));
    tn_value_free(heap, owner);
  }
  data->values[0] = owners;
  traces = census.boxes = 0;
  tn_gc_collect(heap);
  CHECK_EQ(census.boxes, -1);
  CHECK(traces <= 4);
}

static void a_series_ends_while_the_host_makes_and_drops_traced_objects(tn_heap *heap) {
  tn_value recent[256] = {0}, dead = tn_object(heap);
  manual(heap);
  attach_box(heap, dead, &box_info)->values[0] = dead;
  for (size_t steps = 0, made = 0; tn_gc_step(heap, 0); steps++) {
    CHECK(steps < 2000);
    for (int i = 0; i < 60; i++) {
      tn_value *place = &recent[made++ % COUNT(recent)];
      tn_value_free(heap, *place);
      attach_box(heap, *place = tn_object(heap), &box_info);
    }
  }
  for (size_t i = 0; i < COUNT(recent); i++)
    tn_value_free(heap, recent[i]);
}

int main(void) {
  RUN(a_finalizer_may_rescue_by_a_move_into_shared_data);
  RUN(a_host_object_that_is_newer_than_the_round_keeps_what_it_shares);
  RUN(a_dead_owner_goes_once_though_a_live_one_changes_the_struct);
  RUN(data_with_many_owners_is_read_as_often_as_with_one);
  RUN(a_series_ends_while_the_host_makes_and_drops_traced_objects);
}
