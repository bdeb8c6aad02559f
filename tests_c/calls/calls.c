/* Native calls: arguments, depth, the two ways to call, and panics. */
#include "lifetimes.h"
#include <setjmp.h>

static int lock_depth(tn_heap *heap) {
  int depth = tn_gc_lock(heap);
  tn_gc_unlock(heap, depth);
  return depth;
}

HANDLER(check_call_info) {
  CHECK_SAME(tn_value_copy(heap, info->function), *(tn_value *)info->data);
  CHECK_STRING(tn_value_copy(heap, info->self), "self");
  for (size_t i = 0; i < argc; i++)
    CHECK_INT(tn_value_copy(heap, argv[i]), INT64_MAX - (int64_t)i);
  return tn_int(heap, (int64_t)argc);
}

static void a_handler_gets_its_function_self_data_and_any_number_of_arguments(tn_heap *heap) {
  tn_value argv[5000];
  tn_value function = tn_function(heap, check_call_info, &function);
  tn_value self = tn_temp(heap, string_of(heap, "self"));
  for (size_t i = 0; i < COUNT(argv); i++)
    argv[i] = tn_temp(heap, tn_int(heap, INT64_MAX - (int64_t)i));
  holdings before = holdings_of(heap);
  for (size_t argc = 0; argc < COUNT(argv); argc += 1 + argc / 16 * 16)
    CHECK_INT(tn_call(heap, function, self, argv, argc), (int64_t)argc);
  CHECK_HOLDINGS(before);
  tn_value_free(heap, function);
}

/* Calls itself with one more argument, a new one, and then looks at all of its own. */
HANDLER(grow_and_reenter) {
  tn_value more[200];
  if (argc < COUNT(more)) {
    for (size_t i = 0; i < argc; i++)
      more[i] = argv[i];
    more[argc] = tn_temp(heap, tn_int(heap, INT64_MIN + (int64_t)argc));
    CHECK_OK(tn_call(heap, info->function, info->self, more, argc + 1));
    memset(more, 0xff, sizeof more);
  } else {
    tn_gc_collect(heap);
  }
  for (size_t i = 0; i < argc; i++)
    CHECK_EQ(tn_value_as_int(heap, argv[i]), INT64_MIN + (int64_t)i);
  return NO_VALUE;
}

static void argv_stays_valid_however_deeply_the_handler_reenters(tn_heap *heap) {
  holdings before = holdings_of(heap);
  CHECK_OK(call_once(heap, grow_and_reenter, NULL));
  CHECK_HOLDINGS(before);
}

static struct {
  tn_value function, argument;
  fate argument_fate;
} listener;

HANDLER(unregister_itself) {
  tn_value_free(heap, listener.function);
  tn_value_free(heap, listener.argument);
  listener.function = listener.argument = NO_VALUE;
  tn_gc_collect(heap);
  CHECK_EQ(tn_value_kind(heap, info->function), TN_KIND_FUNCTION);
  CHECK_EQ(((fate *)tn_object_get_native(heap, argv[0], &FATE))->freed, 0);
  return NO_VALUE;
}

static void a_handler_may_release_the_references_that_it_was_called_with(tn_heap *heap) {
  listener.function = tn_function(heap, unregister_itself, NULL);
  listener.argument = mortal(heap, &listener.argument_fate);
  CHECK_OK(tn_call(heap, listener.function, NO_VALUE, &listener.argument, 1));
  CHECK_FATE(listener.argument_fate, 1, 1);
}

HANDLER(recurse) {
  ++*(int *)info->data;
  return tn_call(heap, info->function, info->self, NULL, 0);
}

static void passing_the_call_depth_is_an_exception(void) {
  const uint32_t limits[] = {0, 1, 7};
  for (size_t i = 0; i < COUNT(limits); i++) {
    tn_heap *heap = tn_heap_new(&(tn_options){sizeof(tn_options), .max_call_depth = limits[i]});
    for (int again = 0; again < 2; again++) {
      int depth = 0;
      CHECK_THROWS(call_once(heap, recurse, &depth), TN_ERROR_RANGE, "nested more than");
      CHECK_EQ(depth, limits[i] ? limits[i] : 1000);
    }
    CHECK_DESTROY(heap);
  }
}

static void recurse_until_the_stack_is_short(tn_heap *heap) {
  int depth = 0;
  CHECK_THROWS(call_once(heap, recurse, &depth), TN_ERROR_RANGE, "stack");
  CHECK(depth > 10);
}

static void running_out_of_stack_is_an_exception(tn_heap *heap) {
  on_stack_of(128, recurse_until_the_stack_is_short, heap);
}

HANDLER(die_at_the_bottom) {
  tn_value result = tn_call(heap, info->function, info->self, NULL, 0);
  if (tn_value_is_exception(heap, result))
    tn_value_free(heap, mortal(heap, info->data));
  tn_value_free(heap, result);
  return NO_VALUE;
}

static void a_finalizer_runs_at_the_depth_limit(tn_heap *heap) {
  fate f = {0};
  CHECK_OK(call_once(heap, die_at_the_bottom, &f));
  CHECK_FATE(f, 1, 1);
}

HANDLER(collect_a_cycle) {
  let_die(heap, watched(heap, info->data), BY_CYCLE);
  return tn_int(heap, lock_depth(heap));
}

HANDLER(collect_in_a_protected_call) { return call_once(heap, collect_a_cycle, info->data); }

static void a_protected_call_may_collect(tn_heap *heap) {
  fate f = {0};
  CHECK_INT(call_once(heap, collect_a_cycle, &f), 0);
  CHECK_EQ(f.freed, 1);
}

static void an_unprotected_call_suspends_collection_even_in_calls_inside_it(tn_heap *heap) {
  fate f = {0};
  tn_value function = tn_temp(heap, tn_function(heap, collect_in_a_protected_call, &f));
  CHECK_INT(tn_call_unprotected(heap, function, NO_VALUE, NULL, 0),
            0); /* the depth of tn_gc_lock */
  CHECK_EQ(f.freed, 0);
  tn_gc_collect(heap);
  CHECK_EQ(f.freed, 1);
}

HANDLER(throw_self) { return tn_throw_value(heap, info->self); }
HANDLER(panic_with_self) { tn_panic(heap, tn_value_copy(heap, info->self)); }

HANDLER(call_unprotected) {
  tn_value_free(heap, tn_call_unprotected(heap, argv[0], info->self, NULL, 0));
  FAIL("the failure came back as a result");
}

static void an_unprotected_call_passes_a_failure_on_as_a_panic(tn_heap *heap) {
  tn_value outer = tn_temp(heap, tn_function(heap, call_unprotected, NULL));
  tn_value inner[] = {tn_temp(heap, tn_function(heap, throw_self, NULL)),
                      tn_temp(heap, tn_function(heap, panic_with_self, NULL))};
  tn_value thrown = tn_temp(heap, tn_object(heap));
  holdings before = holdings_of(heap);
  for (size_t i = 0; i < COUNT(inner); i++) {
    tn_value exception = tn_call(heap, outer, thrown, &inner[i], 1);
    CHECK_SAME(tn_exception_value(heap, exception), thrown);
    tn_value_free(heap, exception);
    CHECK_EQ(lock_depth(heap), 0);
  }
  CHECK_REFUSED(tn_call(heap, outer, thrown, &thrown, 1), TN_REPORT_TYPE, "tn_call_unprotected");
  CHECK_HOLDINGS(before);
}

static void count_cleanup(void *memory, UNUSED tn_heap *heap) { ++**(int **)memory; }

static void hold_one_of_everything(tn_heap *heap, int *cleanups) {
  tn_gc_lock(heap);
  tn_scope_open(heap);
  CHECK(tn_value_is_object(heap, tn_temp(heap, tn_array(heap))));
  int **memory = tn_scratch_alloc(heap, sizeof *memory);
  *memory = cleanups;
  tn_scratch_set_cleanup(heap, memory, count_cleanup);
}

HANDLER(hold_and_panic) {
  hold_one_of_everything(heap, info->data);
  tn_panic(heap, string_of(heap, "inner"));
}

HANDLER(catch_and_panic_again) {
  int *cleanups = info->data;
  hold_one_of_everything(heap, cleanups);
  tn_value kept = tn_temp(heap, string_of(heap, "outer"));
  CHECK_THROWS(call_once(heap, hold_and_panic, cleanups), TN_ERROR_GENERAL, "inner");
  CHECK_EQ(*cleanups, 1);
  CHECK_EQ(lock_depth(heap), 2);
  tn_panic(heap, tn_value_copy(heap, kept));
}

static void a_panic_unwinds_to_the_nearest_call_and_no_further(tn_heap *heap) {
  int cleanups = 0;
  holdings before = holdings_of(heap);
  tn_gc_lock(heap);
  CHECK_THROWS(call_once(heap, catch_and_panic_again, &cleanups), TN_ERROR_GENERAL, "outer");
  CHECK_EQ(cleanups, 2);
  CHECK_EQ(lock_depth(heap), 1);
  CHECK_HOLDINGS(before);
}

HANDLER(root_and_panic) {
  tn_value *rooted = info->data;
  *rooted = tn_temp(heap, string_of(heap, "rooted"));
  tn_gc_root(heap, *rooted);
  tn_panic(heap, tn_null(heap));
}

static void a_root_outlasts_a_panic_and_is_the_hosts_to_remove(tn_heap *heap) {
  tn_value rooted = NO_VALUE;
  holdings before = holdings_of(heap);
  CHECK_THROWS(call_once(heap, root_and_panic, &rooted), TN_ERROR_GENERAL, "");
  CHECK_TEXT(tn_string_bytes(heap, rooted, NULL), "rooted");
  CHECK(tn_gc_unroot(heap, rooted));
  CHECK_HOLDINGS(before);
}

static void panic_in_cleanup(UNUSED void *memory, tn_heap *heap) {
  tn_panic(heap, tn_throw(heap, "second"));
}

HANDLER(panic_twice) {
  hold_one_of_everything(heap, info->data);
  tn_scratch_set_cleanup(heap, tn_scratch_alloc(heap, 1), panic_in_cleanup);
  tn_panic(heap, tn_throw(heap, "first"));
}

static void a_panic_during_unwinding_skips_no_cleanup(tn_heap *heap) {
  int cleanups = 0;
  holdings before = holdings_of(heap);
  CHECK_THROWS(call_once(heap, panic_twice, &cleanups), TN_ERROR_GENERAL, "");
  CHECK_EQ(cleanups, 1);
  CHECK_HOLDINGS(before);
}

static void recover(tn_heap *heap, tn_value exception, void *point) {
  CHECK_THROWS(tn_value_copy(heap, exception), TN_ERROR_GENERAL, "uncaught");
  longjmp(*(jmp_buf *)point, 1);
}

static void a_panic_with_no_call_goes_to_the_fatal_handler(tn_heap *heap) {
  static jmp_buf point;
  holdings before = holdings_of(heap);
  tn_heap_set_fatal_handler(heap, recover, &point);
  if (!setjmp(point))
    tn_panic(heap, tn_throw(heap, "uncaught"));
  if (!setjmp(point)) {
    tn_value function = tn_temp(heap, tn_function(heap, throw_self, NULL));
    tn_value self = tn_temp(heap, string_of(heap, "uncaught"));
    tn_value_free(heap, tn_call_unprotected(heap, function, self, NULL, 0));
    FAIL("the failure came back as a result");
  }
  CHECK_EQ(lock_depth(heap), 0);
  tn_gc_collect(heap);
  CHECK_HOLDINGS(before);
}

HANDLER(lock_make_a_cycle_and_panic) {
  tn_gc_lock(heap);
  tn_value object = tn_temp(heap, tn_object(heap));
  CHECK_OK(tn_object_set(heap, object, argv[0], object));
  tn_panic(heap, tn_int(heap, 1));
}

static void the_steps_that_a_lock_put_off_are_taken_after_a_panic(tn_heap *heap) {
  enum { ROUNDS = 50000 };
  tn_value function = tn_temp(heap, tn_function(heap, lock_make_a_cycle_and_panic, NULL));
  tn_value key = tn_temp(heap, tn_key(heap, "self"));
  for (int i = 0; i < ROUNDS; i++)
    CHECK(!tn_ok(heap, tn_call(heap, function, NO_VALUE, &key, 1)));
  CHECK(tn_heap_stat(heap, TN_STAT_VALUES) < ROUNDS / 4);
}

int main(void) {
  RUN(the_steps_that_a_lock_put_off_are_taken_after_a_panic);
  RUN(a_handler_gets_its_function_self_data_and_any_number_of_arguments);
  RUN(argv_stays_valid_however_deeply_the_handler_reenters);
  RUN(a_handler_may_release_the_references_that_it_was_called_with);
  RUN_ALONE(passing_the_call_depth_is_an_exception);
  RUN(running_out_of_stack_is_an_exception);
  RUN(a_finalizer_runs_at_the_depth_limit);
  RUN(a_protected_call_may_collect);
  RUN(an_unprotected_call_suspends_collection_even_in_calls_inside_it);
  RUN(an_unprotected_call_passes_a_failure_on_as_a_panic);
  RUN(a_panic_unwinds_to_the_nearest_call_and_no_further);
  RUN(a_root_outlasts_a_panic_and_is_the_hosts_to_remove);
  RUN(a_panic_during_unwinding_skips_no_cleanup);
  RUN(a_panic_with_no_call_goes_to_the_fatal_handler);
}
