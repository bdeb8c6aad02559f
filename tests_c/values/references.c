/* The one rule: results are owned, arguments are borrowed, and each reference stands alone. */
#include "lifetimes.h"

static void the_realm_outlives_the_hosts_reference(void) {
  fate f = {0};
  tn_heap *heap = recorded_heap(0);
  tn_value realm = tn_heap_realm(heap);
  CHECK_OK(tn_object_set_native(heap, realm, &FATE, &f));
  give_named(heap, realm, "answer", tn_int(heap, 42));
  tn_value_free(heap, realm);
  tn_gc_collect(heap);
  CHECK_EQ(f.freed, 0);

  realm = tn_heap_realm(heap);
  CHECK_INT(get_named(heap, realm, "answer"), 42);
  CHECK_SAME(tn_heap_realm(heap), realm);
  tn_value_free(heap, realm);
  CHECK_REFUSED(get_named(heap, realm, "answer"), TN_REPORT_FREED, // tenure-check: ignore
                "tn_object_get");
  CHECK_DESTROY(heap);
  CHECK_EQ(f.freed, 1);
}

static void a_realm_that_the_host_keeps_is_a_leak(void) {
  tn_heap *heap = recorded_heap(0);
  tn_value realm = tn_heap_realm(heap); // tenure-check: ignore[leak]
  CHECK(tn_value_is_object(heap, realm));
  CHECK_EQ(tn_heap_destroy(heap), 1);
  CHECK_REPORTS(1, TN_REPORT_LEAK, "leaked");
}

static void a_copy_is_the_same_value_and_is_released_apart(tn_heap *heap) {
  holdings before = holdings_of(heap);
  const double numbers[] = {3.14, 1e-300};
  for (size_t i = 0; i < COUNT(numbers); i++) {
    tn_value first = tn_number(heap, numbers[i]), second = tn_value_copy(heap, first);
    CHECK(tn_value_same(heap, first, second));
    tn_value_free(heap, first);
    CHECK(tn_value_as_number(heap, second) == numbers[i]);
    tn_value_free(heap, second);
  }
  CHECK_HOLDINGS(before);
}

static void a_value_lives_until_its_last_reference_goes(tn_heap *heap) {
  fate f = {0};
  tn_value first = watched(heap, &f), second = tn_value_copy(heap, first);
  CHECK(first.bits != second.bits);
  tn_value_free(heap, first);
  CHECK_EQ(f.freed, 0);
  tn_value_free(heap, second);
  CHECK_EQ(f.freed, 1);
}

static void releasing_one_reference_twice_does_not_release_its_copy(tn_heap *heap) {
  tn_value first = string_of(heap, "3.14"), second = tn_value_copy(heap, first);
  tn_value_free(heap, first);
  // tenure-check: ignore[double-free]
  CHECK_MISUSE(tn_value_free(heap, first), TN_REPORT_FREED, "tn_value_free");
  CHECK_STRING(second, "3.14");
}

static void a_property_value_outlives_its_object(tn_heap *heap) {
  fate outer = {0}, inner = {0};
  tn_value object = watched(heap, &outer);
  give_named(heap, object, "part", watched(heap, &inner));
  tn_value part = get_named(heap, object, "part");
  tn_value_free(heap, object);
  tn_gc_collect(heap);
  CHECK_EQ(outer.freed, 1);
  CHECK(tn_object_get_native(heap, part, &FATE) == &inner);
  tn_value_free(heap, part);
  CHECK_EQ(inner.freed, 1);
}

HANDLER(refuse) { return tn_throw(heap, "refused"); }

static TN_OWNED tn_value refusing_object(tn_heap *heap) {
  tn_value traps = tn_object(heap);
  give_named(heap, traps, "get", tn_function(heap, refuse, NULL));
  give_named(heap, traps, "set", tn_function(heap, refuse, NULL));
  tn_value proxy = tn_proxy(heap, traps, traps);
  tn_value_free(heap, traps);
  return proxy;
}

static void a_failed_get_is_owned_too(void) {
  tn_heap *heap = recorded_heap(0);
  tn_value object = refusing_object(heap);
  holdings before = holdings_of(heap);
  tn_value failure = get_named(heap, object, "x");
  CHECK_EQ(holdings_of(heap).references, before.references + 1);
  CHECK_THROWS(failure, TN_ERROR_GENERAL, "refused");
  CHECK_HOLDINGS(before);

  failure = get_named(heap, object, "x"); // tenure-check: ignore[leak]
  tn_value_free(heap, object);
  CHECK_EQ(tn_heap_destroy(heap), 1);
  CHECK_REPORTS(1, TN_REPORT_LEAK, "leaked");
}

static void a_set_borrows_the_value_and_gives_true(tn_heap *heap) {
  fate f = {0};
  tn_value object = tn_object(heap), key = tn_key(heap, "k"), value = watched(heap, &f);
  CHECK_BOOLEAN(tn_object_set(heap, object, key, value), true);
  CHECK(tn_object_get_native(heap, value, &FATE) == &f);
  tn_value_free(heap, value);
  tn_value_free(heap, key);
  CHECK_EQ(f.freed, 0);
  tn_value_free(heap, object);
  CHECK_EQ(f.freed, 1);
}

static void a_failed_set_borrows_the_value_too(tn_heap *heap) {
  fate f = {0};
  tn_value object = refusing_object(heap), key = tn_key(heap, "k"), value = watched(heap, &f);
  CHECK_THROWS(tn_object_set(heap, object, key, value), TN_ERROR_GENERAL, "refused");
  CHECK_EQ(f.freed, 0);
  tn_value_free(heap, value);
  CHECK_EQ(f.freed, 1);
  tn_value_free(heap, key);
  tn_value_free(heap, object);
}

static void a_result_can_be_released_unseen(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_value objects[] = {tn_object(heap), refusing_object(heap)};
  tn_value key = tn_key(heap, "e"), value = tn_number(heap, 2.718);
  for (int i = 0; i < 2; i++) {
    tn_value_free(heap, tn_object_set(heap, objects[i], key, value));
    CHECK_EQ(tn_ok(heap, tn_object_set(heap, objects[i], key, value)), i == 0);
    tn_value_free(heap, objects[i]);
  }
  tn_value_free(heap, value);
  tn_value_free(heap, key);
  CHECK_HOLDINGS(before);
}

HANDLER(make_watched) { return watched(heap, info->data); }

static void a_handlers_result_is_taken_over(tn_heap *heap) {
  fate f = {0};
  tn_value result = call_once(heap, make_watched, &f);
  tn_gc_collect(heap);
  CHECK_EQ(f.freed, 0);
  tn_value_free(heap, result);
  CHECK_EQ(f.freed, 1);
}

HANDLER(keep_and_return) {
  *(tn_value *)info->data = tn_value_copy(heap, argv[0]);
  return tn_value_copy(heap, argv[0]);
}

static void a_handler_keeps_an_argument_by_copying_it(tn_heap *heap) {
  fate self_fate = {0}, argument_fate = {0};
  tn_value kept = NO_VALUE, function = tn_function(heap, keep_and_return, &kept);
  tn_value self = watched(heap, &self_fate), argument = watched(heap, &argument_fate);
  CHECK_SAME(tn_call(heap, function, self, &argument, 1), argument);
  tn_value_free(heap, function);
  tn_value_free(heap, self);
  tn_value_free(heap, argument);
  CHECK_EQ(self_fate.freed, 1);
  CHECK_EQ(argument_fate.freed, 0);
  tn_value_free(heap, kept);
  CHECK_EQ(argument_fate.freed, 1);
}

/* In checked mode even undefined is a reference, so the mistake shows. */
static void assignment_makes_no_reference(tn_heap *heap) {
  tn_value original = tn_undefined(heap), alias = original;
  tn_value_free(heap, alias);
  // tenure-check: ignore[double-free]
  CHECK_MISUSE(tn_value_free(heap, original), TN_REPORT_FREED, "already freed");
  original = tn_boolean(heap, true);
  CHECK_BOOLEAN(original, true);
}

static void any_one_alias_releases_the_reference(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_value a = tn_boolean(heap, true), b = a, c = a;
  a = tn_boolean(heap, false);
  CHECK_BOOLEAN(a, false);
  CHECK(tn_value_is_true(heap, b));
  tn_value_free(heap, c);
  // tenure-check: ignore[use-after-free]
  CHECK_MISUSE(CHECK(!tn_value_is_true(heap, b)), TN_REPORT_FREED, "tn_value_is_true");
  CHECK_HOLDINGS(before);
}

static void all_zero_is_undefined_and_needs_no_release(tn_heap *heap) {
  CHECK(tn_value_is_undefined(heap, NO_VALUE));
  CHECK_SAME(tn_undefined(heap), NO_VALUE);
  for (int i = 0; i < 2; i++)
    tn_value_free(heap, (tn_value){0});
}

static void cycles_are_collected_on_request(tn_heap *heap) {
  fate f = {0};
  holdings before = holdings_of(heap);
  tn_value object = watched(heap, &f), array = tn_array(heap), error = tn_error(heap, 1, "e");
  CHECK_OK(tn_array_push(heap, array, error));
  CHECK_OK(tn_object_set_proto(heap, error, object));
  give_named(heap, object, "proxy", tn_proxy(heap, array, array));
  tn_value_free(heap, object);
  tn_value_free(heap, error);
  tn_gc_collect(heap);
  CHECK_EQ(f.freed, 0);
  tn_value_free(heap, array);
  tn_gc_collect(heap);
  CHECK_EQ(f.freed, 1);
  CHECK_HOLDINGS(before);
}

static void cycles_are_collected_unasked(tn_heap *heap) {
  enum { CYCLES = 20000 };
  for (int i = 0; i < CYCLES; i++)
    drop_as_cycle(heap, tn_object(heap));
  CHECK(holdings_of(heap).values < CYCLES / 2);
}

static void destroy_frees_leaks_and_counts_them(void) {
  fate f = {0};
  tn_heap *heap = recorded_heap(0);
  tn_value object = watched(heap, &f);
  set_named(heap, object, "self", object);
  for (int i = 0; i < 7; i++)
    CHECK(tn_value_is_object(heap, tn_value_copy(heap, object))); // tenure-check: ignore
  tn_value_free(heap, object);
  CHECK_EQ(tn_heap_destroy(heap), 7);
  CHECK_REPORTS(1, TN_REPORT_LEAK, "7 references");
  CHECK_EQ(last_report.count, 7);
  CHECK_EQ(f.freed, 1);
  CHECK_EQ(tn_heap_destroy(NULL), 0);
}

int main(void) {
  RUN_ALONE(the_realm_outlives_the_hosts_reference);
  RUN_ALONE(a_realm_that_the_host_keeps_is_a_leak);
  RUN(a_copy_is_the_same_value_and_is_released_apart);
  RUN(a_value_lives_until_its_last_reference_goes);
  RUN(releasing_one_reference_twice_does_not_release_its_copy);
  RUN(a_property_value_outlives_its_object);
  RUN_ALONE(a_failed_get_is_owned_too);
  RUN(a_set_borrows_the_value_and_gives_true);
  RUN(a_failed_set_borrows_the_value_too);
  RUN(a_result_can_be_released_unseen);
  RUN(a_handlers_result_is_taken_over);
  RUN(a_handler_keeps_an_argument_by_copying_it);
  RUN_WITH(assignment_makes_no_reference, TN_OPTION_CHECK);
  RUN_WITH(any_one_alias_releases_the_reference, TN_OPTION_CHECK);
  RUN(all_zero_is_undefined_and_needs_no_release);
  RUN(cycles_are_collected_on_request);
  RUN(cycles_are_collected_unasked);
  RUN_ALONE(destroy_frees_leaks_and_counts_them);
}
