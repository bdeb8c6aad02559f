/* Finalizers, rescue and free hooks, while the heap lives. teardown.c has its destruction. */
#include "lifetimes.h"

static void a_finalizer_can_be_read_replaced_and_removed(tn_heap *heap) {
  fate first = {0}, second = {0};
  tn_value object = tn_object(heap), function = tn_function(heap, record_finalizer, &first);
  CHECK_KIND(tn_object_get_finalizer(heap, object), TN_KIND_UNDEFINED);
  CHECK_BOOLEAN(tn_object_set_finalizer(heap, object, function), true);
  CHECK_SAME(tn_object_get_finalizer(heap, object), function);
  CHECK_STRING(tn_json_stringify(heap, object), "{}");
  finalize_with(heap, object, record_finalizer, &second);
  tn_value_free(heap, object);
  CHECK_EQ(second.finalized, 1);

  object = tn_object(heap);
  CHECK_OK(tn_object_set_finalizer(heap, object, function));
  CHECK_OK(tn_object_set_finalizer(heap, object, NO_VALUE));
  tn_value_free(heap, object);
  tn_value_free(heap, function);
  CHECK_EQ(first.finalized, 0);
}

static void a_finalizer_is_inherited_even_if_it_is_added_later(tn_heap *heap) {
  for (int way = 0; way < WAYS; way++)
    for (int distance = 1; distance < 100; distance *= 3) {
      fate f = {0};
      tn_value base = tn_object(heap), heir = tn_value_copy(heap, base), line = tn_array(heap);
      for (int i = 0; i < distance; i++) {
        tn_value next = tn_object(heap);
        CHECK_OK(tn_object_set_proto(heap, next, heir));
        CHECK_OK(tn_array_push(heap, line, heir));
        tn_value_free(heap, heir);
        heir = next;
      }
      CHECK_KIND(tn_object_get_finalizer(heap, heir), TN_KIND_UNDEFINED);
      finalize_with(heap, base, record_finalizer, &f);
      CHECK_KIND(tn_object_get_finalizer(heap, heir), TN_KIND_FUNCTION);
      let_die(heap, heir, way);
      CHECK_EQ(f.finalized, 1);
      tn_value_free(heap, base);
      let_die(heap, line, way);
      CHECK_EQ(f.finalized, 1 + distance);
    }
}

static void only_the_nearest_finalizer_runs(tn_heap *heap) {
  fate far = {0}, near = {0};
  tn_value base = mortal(heap, &far), heir = mortal(heap, &near);
  CHECK_OK(tn_object_set_proto(heap, heir, base));
  tn_value_free(heap, heir);
  CHECK_FATE(near, 1, 1);
  CHECK_FATE(far, 0, 0);
  tn_value_free(heap, base);
}

static void an_unreachable_object_is_finalized_once_and_not_forced(tn_heap *heap) {
  for (int way = 0; way < WAYS; way++) {
    holdings before = holdings_of(heap);
    tn_value objects[] = {tn_object(heap), tn_array(heap), tn_error(heap, TN_ERROR_TYPE, "e"),
                          tn_function(heap, record_finalizer, NULL)};
    for (size_t i = 0; i < COUNT(objects); i++) {
      fate f = {0};
      finalize_with(heap, objects[i], record_finalizer, &f);
      CHECK_OK(tn_object_set_native(heap, objects[i], &FATE, &f));
      tn_gc_collect(heap);
      CHECK_FATE(f, 0, 0);
      let_die(heap, objects[i], way);
      CHECK_FATE(f, 1, 1);
      CHECK_EQ(f.forced, 0);
    }
    CHECK_HOLDINGS(before);
  }
}

enum { RETURNS, THROWS, PANICS, RETURNS_ITS_OBJECT, THROWS_ITS_OBJECT, PANICS_WITH_IT, ENDINGS };
static int ending;

HANDLER(end_in_some_way) {
  ((fate *)info->data)->finalized++;
  switch (ending) {
  case RETURNS:
    return tn_object(heap);
  case THROWS:
    return tn_throw(heap, "ignored");
  case PANICS:
    tn_panic(heap, string_of(heap, "ignored"));
  case RETURNS_ITS_OBJECT:
    return tn_value_copy(heap, argv[0]);
  case THROWS_ITS_OBJECT:
    return tn_throw_value(heap, argv[0]);
  }
  tn_panic(heap, tn_value_copy(heap, argv[0]));
}

HANDLER(outlive_every_ending) {
  for (int way = 0; way < WAYS; way++)
    for (ending = 0; ending < ENDINGS; ending++) {
      fate f = {0};
      holdings before = holdings_of(heap);
      tn_value object = watched(heap, &f);
      finalize_with(heap, object, end_in_some_way, &f);
      let_die(heap, object, way);
      CHECK_FATE(f, 1, 1);
      CHECK_HOLDINGS(before);
    }
  return NO_VALUE;
}

static void a_finalizers_result_exception_and_panic_are_ignored(tn_heap *heap) {
  CHECK_OK(outlive_every_ending(heap, NULL, NULL, 0));
  CHECK_OK(call_once(heap, outlive_every_ending, NULL));
}

/* The object dies again at once, with no round of the collector in between to notice the rescue. */
static void a_finalizer_runs_once_per_rescue_however_many(tn_heap *heap) {
  enum { RESCUES = 100 };
  for (int mix = 0; mix < 3; mix++) {
    fate f = {.rescues = RESCUES};
    f.saved = mortal(heap, &f);
    for (int death = 1; death <= RESCUES; death++) {
      let_die(heap, f.saved, mix < WAYS ? mix : death / 3 % WAYS);
      CHECK_FATE(f, death, 0);
      CHECK(tn_object_get_native(heap, f.saved, &FATE) == &f);
      delete_named(heap, f.saved, "self");
    }
    let_die(heap, f.saved, mix % WAYS);
    CHECK_FATE(f, RESCUES + 1, 1);
  }
}

static void a_rescued_object_is_not_finalized_while_it_lives(tn_heap *heap) {
  for (int way = 0; way < WAYS; way++) {
    fate f = {.rescues = 1};
    let_die(heap, mortal(heap, &f), way);
    tn_gc_collect(heap);
    CHECK_FATE(f, 1, 0);
    let_die(heap, f.saved, way);
    CHECK_FATE(f, 2, 1);
  }
}

static void one_objects_finalizer_can_rescue_another(tn_heap *heap) {
  fate x_fate = {.rescues = 1}, y_fate = {0};
  tn_value x = mortal(heap, &x_fate), y = mortal(heap, &y_fate);
  set_named(heap, y, "back", x);
  give_named(heap, x, "ref", y);
  let_die(heap, x, BY_CYCLE);
  CHECK_FATE(x_fate, 1, 0);
  CHECK_FATE(y_fate, 1, 0);
  delete_named(heap, x_fate.saved, "ref");
  CHECK_FATE(y_fate, 2, 1);
  let_die(heap, x_fate.saved, BY_CYCLE);
  CHECK_FATE(x_fate, 2, 1);
}

static void a_rescue_spares_only_what_it_reaches(tn_heap *heap) {
  fate holder_fate = {0}, held_fate = {.rescues = 1};
  tn_value holder = mortal(heap, &holder_fate);
  give_named(heap, holder, "held", mortal(heap, &held_fate));
  let_die(heap, holder, BY_CYCLE);
  CHECK_FATE(holder_fate, 1, 1);
  CHECK_FATE(held_fate, 1, 0);
  tn_value_free(heap, held_fate.saved);
  CHECK_FATE(held_fate, 2, 1);
}

HANDLER(copy_for_a_moment) {
  ((fate *)info->data)->finalized++;
  tn_value holder = tn_object(heap);
  set_named(heap, holder, "held", argv[0]);
  tn_value_free(heap, holder);
  CHECK(tn_value_is_object(heap, tn_temp(heap, tn_value_copy(heap, argv[0]))));
  return NO_VALUE;
}

static void a_reference_that_ends_with_the_finalizer_is_no_rescue(tn_heap *heap) {
  for (int way = 0; way < WAYS; way++) {
    fate f = {0};
    tn_value object = watched(heap, &f);
    finalize_with(heap, object, copy_for_a_moment, &f);
    let_die(heap, object, way);
    CHECK_FATE(f, 1, 1);
  }
}

HANDLER(store_in_itself) {
  ((fate *)info->data)->finalized++;
  set_named(heap, argv[0], "me", argv[0]);
  return NO_VALUE;
}

static void a_reference_from_garbage_is_no_rescue(tn_heap *heap) {
  for (int way = 0; way < WAYS; way++) {
    fate f = {0};
    tn_value object = watched(heap, &f);
    finalize_with(heap, object, store_in_itself, &f);
    let_die(heap, object, way);
    tn_gc_collect(heap);
    CHECK_FATE(f, way == BY_COUNT ? 2 : 1, 1); /* counting cannot tell it from a rescue */
  }
}

enum { RING = 5 };

HANDLER(walk_the_ring) {
  tn_value node = tn_value_copy(heap, argv[0]);
  for (int i = 0; i < RING; i++) {
    CHECK_STRING(get_named(heap, node, "name"), "intact");
    CHECK_EQ(((fate *)tn_object_get_native(heap, node, &FATE))->freed, 0);
    tn_value next = get_named(heap, node, "next");
    tn_value_free(heap, node);
    node = next;
  }
  CHECK_SAME(node, argv[0]);
  ((fate *)info->data)->finalized++;
  return NO_VALUE;
}

static void a_finalizer_sees_all_that_its_object_reaches_intact(tn_heap *heap) {
  fate f = {0};
  tn_value nodes[RING];
  for (int i = 0; i < RING; i++) {
    nodes[i] = watched(heap, &f);
    finalize_with(heap, nodes[i], walk_the_ring, &f);
    give_named(heap, nodes[i], "name", string_of(heap, "intact"));
  }
  for (int i = 0; i < RING; i++)
    set_named(heap, nodes[i], "next", nodes[(i + 1) % RING]);
  for (int i = 0; i < RING; i++)
    tn_value_free(heap, nodes[i]);
  tn_gc_collect(heap);
  CHECK_FATE(f, RING, RING);
}

HANDLER(end_two_others) {
  fate *f = info->data;
  tn_value_free(heap, mortal(heap, &f[0]));
  let_die(heap, mortal(heap, &f[1]), BY_CYCLE);
  CHECK_FATE(f[0], 0, 0);
  CHECK_FATE(f[1], 0, 0);
  return NO_VALUE;
}

static void finalizers_do_not_nest(tn_heap *heap) {
  for (int way = 0; way < WAYS; way++) {
    fate f[2] = {{0}, {0}};
    let_die(heap, finalized_by(heap, end_two_others, f), way);
    CHECK_FATE(f[0], 1, 1);
    tn_gc_collect(heap);
    CHECK_FATE(f[1], 1, 1);
  }
}

HANDLER(remove_the_others_finalizer) {
  ++*(int *)info->data;
  tn_value other = get_named(heap, argv[0], "other");
  CHECK_OK(tn_object_set_finalizer(heap, other, NO_VALUE));
  return other;
}

static void a_finalizer_that_is_removed_while_due_does_not_run(tn_heap *heap) {
  int calls = 0;
  holdings before = holdings_of(heap);
  tn_value a = finalized_by(heap, remove_the_others_finalizer, &calls);
  tn_value b = finalized_by(heap, remove_the_others_finalizer, &calls);
  set_named(heap, a, "other", b);
  give_named(heap, b, "other", a);
  let_die(heap, b, BY_CYCLE);
  CHECK_EQ(calls, 1);
  CHECK_HOLDINGS(before);
}

HANDLER(give_the_part_a_finalizer) {
  tn_value part = get_named(heap, argv[0], "part");
  finalize_with(heap, part, record_finalizer, info->data);
  return part;
}

static void a_finalizer_that_is_added_to_garbage_runs(tn_heap *heap) {
  for (int way = 0; way < WAYS; way++) {
    fate f = {0};
    tn_value object = finalized_by(heap, give_the_part_a_finalizer, &f), part = watched(heap, &f);
    if (way == BY_CYCLE)
      set_named(heap, part, "whole", object);
    give_named(heap, object, "part", part);
    let_die(heap, object, way);
    CHECK_FATE(f, 1, 1);
  }
}

static void the_target_is_finalized_and_the_proxy_never(tn_heap *heap) {
  for (int way = 0; way < WAYS; way++) {
    fate f = {0};
    tn_value target = tn_object(heap), traps = tn_object(heap);
    tn_value inner = tn_proxy(heap, target, traps), outer = tn_proxy(heap, inner, traps);
    finalize_with(heap, outer, record_finalizer, &f);
    CHECK_KIND(tn_object_get_finalizer(heap, target), TN_KIND_FUNCTION);
    tn_value_free(heap, inner);
    tn_value_free(heap, traps);
    let_die(heap, outer, way);
    CHECK_EQ(f.finalized, 0);
    f.rescues = 1;
    let_die(heap, target, way);
    CHECK_EQ(f.finalized, 1);
    CHECK_EQ(tn_value_kind(heap, f.saved), TN_KIND_OBJECT);
    let_die(heap, f.saved, way);
    CHECK_EQ(f.finalized, 2);
  }
}

HANDLER(drop_a_mortal) {
  tn_value_free(heap, mortal(heap, info->data));
  return NO_VALUE;
}

static void a_finalizer_has_run_when_the_outermost_call_returns(tn_heap *heap) {
  fate in_call = {0}, replaced = {0}, deleted = {0}, overwritten = {0};
  CHECK_OK(call_once(heap, drop_a_mortal, &in_call));
  CHECK_FATE(in_call, 1, 1);
  tn_value array = tn_array(heap), item = mortal(heap, &overwritten);
  give_named(heap, array, "k", mortal(heap, &replaced));
  give_named(heap, array, "k", mortal(heap, &deleted));
  CHECK_FATE(replaced, 1, 1);
  delete_named(heap, array, "k");
  CHECK_FATE(deleted, 1, 1);
  CHECK_OK(tn_array_push(heap, array, item));
  tn_value_free(heap, item);
  CHECK_OK(tn_array_set(heap, array, 0, NO_VALUE));
  CHECK_FATE(overwritten, 1, 1);
  tn_value_free(heap, array);
}

static void replaced_native_data_is_freed_once(tn_heap *heap) {
  static const tn_native_info OTHER = {sizeof OTHER, "other", NULL, record_free};
  fate first = {0}, second = {0}, other = {0};
  tn_value object = watched(heap, &first);
  CHECK_OK(tn_object_set_native(heap, object, &OTHER, &other));
  CHECK_OK(tn_object_set_native(heap, object, &FATE, &first));
  CHECK_EQ(first.freed, 0);
  CHECK_OK(tn_object_set_native(heap, object, &FATE, &second));
  CHECK_EQ(first.freed, 1);
  CHECK_OK(tn_object_set_native(heap, object, &FATE, NULL));
  CHECK(!tn_object_get_native(heap, object, &FATE));
  CHECK(tn_object_get_native(heap, object, &OTHER) == &other);
  tn_value_free(heap, object);
  CHECK(first.freed == 1 && second.freed == 1 && other.freed == 1);
}

/* Finalizers of cycles, as the automatic steps find them, with a rescue for every third. */
static void rescues_hold_under_automatic_steps(tn_heap *heap) {
  static fate fates[3000];
  tn_gc_tune(heap, TN_GC_YOUNG_BYTES, 2048);
  tn_gc_tune(heap, TN_GC_STEP_WORK, 16);
  for (size_t i = 0; i < COUNT(fates); i++) {
    fates[i].rescues = i % 3 == 0;
    drop_as_cycle(heap, mortal(heap, &fates[i]));
  }
  CHECK_EQ(fates[0].finalized, 1);
  tn_gc_collect(heap);
  for (size_t i = 0; i < COUNT(fates); i++) {
    CHECK_FATE(fates[i], 1, i % 3 != 0);
    tn_value_free(heap, fates[i].saved);
  }
  while (tn_gc_step(heap, 50))
    continue;
  for (size_t i = 0; i < COUNT(fates); i++)
    CHECK_FATE(fates[i], 1 + (i % 3 == 0), 1);
}

static struct { tn_value cycles[50], log; } relay;

static void log_and_drop_the_next(void *next, tn_heap *heap) {
  tn_value entry = tn_object(heap);
  give_named(heap, entry, "message", string_of(heap, "closed, with a line that needs a block"));
  CHECK_OK(tn_array_push(heap, relay.log, entry));
  tn_value_free(heap, entry);
  tn_value_free(heap, *(tn_value *)next);
}

static void one_collection_follows_a_chain_of_hooks_though_the_heap_grows(tn_heap *heap) {
  static const tn_native_info RELAY = {sizeof RELAY, "relay", NULL, log_and_drop_the_next};
  tn_value head = NO_VALUE;
  relay.log = tn_array(heap);
  for (size_t i = 0; i < COUNT(relay.cycles); i++) {
    relay.cycles[i] = head;
    head = hooked_by(heap, &RELAY, &relay.cycles[i]);
    set_named(heap, head, "self", head);
  }
  tn_value_free(heap, head);
  tn_gc_collect(heap);
  CHECK_EQ(tn_array_length(heap, relay.log), COUNT(relay.cycles));
  tn_value_free(heap, relay.log);
}

static void an_object_whose_finalizer_has_lost_its_data_dies_without_a_call(tn_heap *heap) {
  for (int way = 0; way < WAYS; way++) {
    fate of_function = {0}, of_object = {0};
    tn_value function = tn_function(heap, record_finalizer, &of_function);
    tn_value object = watched(heap, &of_object);
    CHECK_OK(tn_object_set_native(heap, function, &FATE, &of_function));
    CHECK_OK(tn_object_set_finalizer(heap, object, function));
    CHECK_OK(tn_object_set_native(heap, function, &FATE, NULL));
    tn_value_free(heap, function);
    let_die(heap, object, way);
    CHECK_FATE(of_function, 0, 1);
    CHECK_FATE(of_object, 0, 1);
  }
}

int main(void) {
  RUN(a_finalizer_can_be_read_replaced_and_removed);
  RUN(a_finalizer_is_inherited_even_if_it_is_added_later);
  RUN(only_the_nearest_finalizer_runs);
  RUN(an_unreachable_object_is_finalized_once_and_not_forced);
  RUN(a_finalizers_result_exception_and_panic_are_ignored);
  RUN(a_finalizer_runs_once_per_rescue_however_many);
  RUN(a_rescued_object_is_not_finalized_while_it_lives);
  RUN(one_objects_finalizer_can_rescue_another);
  RUN(a_rescue_spares_only_what_it_reaches);
  RUN(a_reference_that_ends_with_the_finalizer_is_no_rescue);
  RUN(a_reference_from_garbage_is_no_rescue);
  RUN(a_finalizer_sees_all_that_its_object_reaches_intact);
  RUN(finalizers_do_not_nest);
  RUN(a_finalizer_that_is_removed_while_due_does_not_run);
  RUN(a_finalizer_that_is_added_to_garbage_runs);
  RUN(the_target_is_finalized_and_the_proxy_never);
  RUN(a_finalizer_has_run_when_the_outermost_call_returns);
  RUN(replaced_native_data_is_freed_once);
  RUN(rescues_hold_under_automatic_steps);
  RUN(one_collection_follows_a_chain_of_hooks_though_the_heap_grows);
  RUN(an_object_whose_finalizer_has_lost_its_data_dies_without_a_call);
}
