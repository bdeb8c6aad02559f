/* Host-defined forms, also with callbacks that fail, panic or meddle. */
/* variants: linked slow check asan */
#include "dual_values.h"

static const tn_form *form;

static void a_form_is_found_by_its_name_which_must_be_free(tn_heap *heap) {
  CHECK(!tn_form_find(heap, "point"));
  form = point_form(heap);
  CHECK(tn_form_find(heap, "point") == form);
  tn_form_info taken = point_info("point"), builtin = point_info("list"), bare = point_info(NULL);
  CHECK_MISUSE(CHECK(!tn_form_register(heap, &taken)), TN_REPORT_ARGUMENT, "\"point\" is taken");
  CHECK_MISUSE(CHECK(!tn_form_register(heap, &builtin)), TN_REPORT_ARGUMENT, "\"list\" is taken");
  CHECK_MISUSE(CHECK(!tn_form_register(heap, &bare)), TN_REPORT_ARGUMENT, "name");
  CHECK_MISUSE(CHECK(!tn_form_register(heap, NULL)), TN_REPORT_ARGUMENT, "info");

  tn_heap *other = recorded_heap(0);
  void *data;
  const tn_form *foreign = register_form(other, taken);
  CHECK_REFUSED(tn_custom(heap, foreign, &data), TN_REPORT_ARGUMENT, "not registered");
  CHECK_REFUSED(tn_value_to_custom(heap, TEXT("1 2"), NULL, &data), TN_REPORT_ARGUMENT, "form");
  CHECK_DESTROY(other);
}

static void each_form_is_computed_when_asked_for_and_once(tn_heap *heap) {
  form = point_form(heap);
  tn_value text = string_of(heap, "3  4"), custom = MUST(tn_custom(heap, form, new_point(5, 6)));
  point *cached = read_point(heap, text, form);
  CHECK(cached->y == 4 && read_point(heap, text, form) == cached);
  CHECK_FORMS(text, "3  4", "point");
  CHECK_FORMS(custom, NULL, "point");
  CHECK_EQ(points.calls[UPDATE_STRING], 0);
  CHECK_READS(custom, "5 6");
  CHECK_STRING(tn_list_get(heap, custom, 1), "6");
  CHECK_EQ(read_point(heap, custom, form)->x, 5);
  CHECK(points.calls[UPDATE_STRING] == 1 && points.calls[FROM_ANY] == 1);

  CHECK(modify_point(heap, &text, form) == cached);
  cached->x = 9;
  CHECK_FORMS(text, NULL, "point");
  CHECK_STRING(text, "9 4");
  CHECK_EQ(points.live, 1);
  tn_value_free(heap, custom);
  CHECK_EQ(points.live, 0);
}

static void converting_to_another_form_frees_the_cached_data(tn_heap *heap) {
  form = point_form(heap);
  const tn_form *vector = register_form(heap, point_info("vector"));
  tn_value text = TEXT("1 2");
  read_point(heap, text, form);
  read_point(heap, text, vector);
  CHECK_FORMS(text, "1 2", "vector");
  CHECK_EQ(points.live, 1);
  CHECK_EQ(measure(heap, tn_list_length, text), 2);
  CHECK_EQ(points.live, 0);
}

/* A small integer has nowhere to cache a form, and its data must outlast the call all the same. */
static void the_data_of_a_small_value_lasts_while_it_does(tn_heap *heap) {
  form = point_form(heap);
  tn_scope scope = tn_scope_open(heap);
  tn_value seven = INT(7);
  point *data = read_point(heap, seven, form);
  tn_gc_collect(heap);
  CHECK(points.live == 1 && data->x == 7);
  tn_scope_close(heap, scope);
  CHECK_EQ(points.live, 0);
}

static void a_duplicate_has_data_of_its_own(tn_heap *heap) {
  form = point_form(heap);
  tn_value custom = TEMP(tn_custom(heap, form, new_point(1, 2)));
  CHECK_READS(custom, "1 2");
  tn_value twin = TEMP(tn_value_duplicate(heap, custom));
  CHECK_FORMS(twin, "1 2", "point");
  modify_point(heap, &twin, form)->x = 8;
  CHECK_EQ(read_point(heap, custom, form)->x, 1);
  CHECK_EQ(points.calls[DUPLICATE], 1);
}

static void what_needs_a_missing_callback_is_a_type_error(tn_heap *heap) {
  const tn_form *bare = register_form(heap, (tn_form_info){.size = sizeof(tn_form_info), "bare"});
  int payload;
  void *data;
  tn_value custom = TEMP(tn_custom(heap, bare, &payload));
  CHECK_THROWS(tn_value_to_string(heap, custom), TN_ERROR_TYPE, "\"bare\" has no update_string");
  CHECK_THROWS(tn_json_stringify(heap, custom), TN_ERROR_TYPE, "update_string");
  CHECK_THROWS(tn_value_duplicate(heap, custom), TN_ERROR_TYPE, "duplicate");
  CHECK_THROWS(tn_value_to_custom(heap, TEXT("x"), bare, &data), TN_ERROR_TYPE, "set_from_any");
  CHECK_OK(tn_custom_modify(heap, &custom, bare, &data));
  CHECK(data == &payload);

  tn_form_info cache = point_info("cache");
  cache.update_string = NULL;
  tn_value text = TEXT("1 2");
  read_point(heap, text, register_form(heap, cache));
  CHECK_THROWS(tn_value_invalidate_string(heap, &text), TN_ERROR_TYPE, "update_string");
  CHECK_FORMS(text, "1 2", "cache");
}

static form_callback victim;
static tn_value subject;

static tn_value fail(tn_heap *heap, form_callback callback) {
  return callback == victim ? tn_throw(heap, "sabotaged") : NO_VALUE;
}

static tn_value panic(tn_heap *heap, form_callback callback) {
  if (callback != victim)
    return NO_VALUE;
  CHECK(tn_scratch_alloc(heap, 100));
  tn_temp(heap, tn_object(heap));
  tn_panic(heap, tn_error(heap, TN_ERROR_GENERAL, "sabotaged"));
}

enum { USES = 3 };

/* One of the calls that reach the victim callback through `subject`. */
static TN_OWNED tn_value use_subject(tn_heap *heap, int use) {
  void *data;
  if (victim != UPDATE_STRING)
    return use > 0              ? tn_custom_modify(heap, &subject, form, &data)
           : victim == FROM_ANY ? tn_value_to_custom(heap, subject, form, &data)
                                : tn_value_duplicate(heap, subject);
  return use == 0   ? tn_value_to_string(heap, subject)
         : use == 1 ? tn_string_append(heap, &subject, "0", 1)
                    : tn_json_stringify(heap, subject);
}

static bool went_on;

static tn_value use_in_a_call(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                              size_t argc) {
  (void)argv, (void)argc;
  tn_value result = use_subject(heap, *(int *)info->data);
  went_on = true;
  return result;
}

static void sabotage_every_callback(tn_heap *heap, tn_value (*how)(tn_heap *, form_callback),
                                    bool in_a_call) {
  int use;
  tn_value function = tn_function(heap, use_in_a_call, &use);
  for (victim = 0; victim < FORM_CALLBACKS; victim++) {
    for (use = 0; use < USES; use++) {
      subject =
          victim == FROM_ANY ? string_of(heap, "1  2") : tn_custom(heap, form, new_point(1, 2));
      if (victim == FROM_ANY)
        CHECK_EQ(measure(heap, tn_list_length, subject), 2);
      tn_value sharer = use == 2 && victim == FROM_ANY ? NO_VALUE : tn_value_copy(heap, subject);
      holdings before = holdings_of(heap);
      points.sabotage = how;
      went_on = false;
      CHECK_THROWS(in_a_call ? tn_call(heap, function, NO_VALUE, NULL, 0) : use_subject(heap, use),
                   TN_ERROR_GENERAL, "sabotaged");
      CHECK_EQ(went_on, in_a_call && how == fail);
      CHECK_HOLDINGS(before);
      CHECK_FORMS(subject, victim == FROM_ANY ? "1  2" : NULL,
                  victim == FROM_ANY ? "list" : "point");
      points.sabotage = NULL;
      CHECK_EQ(read_point(heap, subject, form)->y, 2);
      CHECK_OK(use_subject(heap, use));
      tn_value_free(heap, sharer);
      tn_value_free(heap, subject);
      CHECK_EQ(points.live, 0);
    }
  }
  tn_value_free(heap, function);
}

static void a_callback_that_fails_leaves_the_value_whole(tn_heap *heap) {
  form = point_form(heap);
  sabotage_every_callback(heap, fail, false);
  sabotage_every_callback(heap, fail, true);
}

static void a_callback_that_panics_unwinds_to_the_call_and_leaves_the_value_whole(tn_heap *heap) {
  form = point_form(heap);
  sabotage_every_callback(heap, panic, true);
}

static void with_no_call_a_panic_is_the_result_of_the_conversion(tn_heap *heap) {
  form = point_form(heap);
  sabotage_every_callback(heap, panic, false);
}

static void a_list_whose_item_cannot_give_its_text_stays_a_list(tn_heap *heap) {
  form = point_form(heap);
  tn_value list = TEMP(LIST(INT(0), TEMP(LIST(TEMP(tn_custom(heap, form, new_point(1, 2)))))));
  victim = UPDATE_STRING;
  points.sabotage = panic;
  CHECK_THROWS(tn_value_to_string(heap, list), TN_ERROR_GENERAL, "sabotaged");
  CHECK_FORMS(list, NULL, "list");
  points.sabotage = NULL;
  CHECK_READS(list, "0 {{1 2}}");
}

static tn_value return_an_object(tn_heap *heap, form_callback callback) {
  (void)callback;
  return tn_object(heap);
}

static void update_string_must_return_a_string(tn_heap *heap) {
  form = point_form(heap);
  tn_value custom = TEMP(tn_custom(heap, form, new_point(1, 2)));
  points.sabotage = return_an_object;
  CHECK_REFUSED(tn_value_to_string(heap, custom), TN_REPORT_TYPE,
                "update_string of form \"point\"");
  CHECK_FORMS(custom, NULL, "point");
}

static tn_value return_false(tn_heap *heap, form_callback callback) {
  (void)callback;
  return tn_boolean(heap, false);
}

/* It has stored no data, so the form's other callbacks must never be given any. */
static void a_conversion_that_returns_false_has_not_succeeded(tn_heap *heap) {
  form = point_form(heap);
  void *data;
  tn_value text = TEXT("1 2"), custom = TEMP(tn_custom(heap, form, new_point(1, 2)));
  points.sabotage = return_false;
  CHECK_REFUSED(tn_value_to_custom(heap, text, form, &data), TN_REPORT_TYPE, "set_from_any");
  CHECK_REFUSED(tn_value_duplicate(heap, custom), TN_REPORT_TYPE, "duplicate");
  CHECK_FORMS(text, "1 2", NULL);
}

static tn_value ask_again(tn_heap *heap, form_callback callback) {
  (void)callback;
  return tn_value_to_string(heap, subject);
}

static void a_callback_that_needs_its_own_result_ends_in_a_range_error(tn_heap *heap) {
  form = point_form(heap);
  subject = MUST(tn_custom(heap, form, new_point(1, 2)));
  points.sabotage = ask_again;
  CHECK_THROWS(tn_value_to_string(heap, subject), TN_ERROR_RANGE, "");
  points.sabotage = NULL;
  CHECK_STRING(subject, "1 2");
}

static tn_value free_the_subject(tn_heap *heap, form_callback callback) {
  (void)callback;
  points.sabotage = NULL;
  tn_value_free(heap, subject);
  tn_gc_collect(heap);
  return NO_VALUE;
}

static tn_value change_the_subject(tn_heap *heap, form_callback callback) {
  (void)callback;
  points.sabotage = NULL;
  CHECK_OK(tn_list_replace(heap, &subject, 0, SIZE_MAX, NULL, 0));
  return NO_VALUE;
}

static tn_value convert_the_subject(tn_heap *heap, form_callback callback) {
  (void)callback;
  points.sabotage = NULL;
  CHECK_EQ(measure(heap, tn_dict_length, subject), 1);
  return NO_VALUE;
}

static TN_OWNED tn_value two_points(tn_heap *heap) {
  tn_scope scope = tn_scope_open(heap);
  tn_value list = LIST(TEMP(tn_custom(heap, form, new_point(1, 2))),
                       TEMP(tn_custom(heap, form, new_point(3, 4))));
  tn_scope_close(heap, scope);
  return list;
}

static void a_callback_may_free_change_or_convert_the_value_in_hand(tn_heap *heap) {
  form = point_form(heap);
  tn_value (*const meddlers[])(tn_heap *, form_callback) = {free_the_subject, change_the_subject,
                                                            convert_the_subject};
  for (size_t i = 0; i < COUNT(meddlers); i++) {
    subject = two_points(heap);
    points.sabotage = meddlers[i];
    CHECK_STRING(tn_value_to_string(heap, subject), "{1 2} {3 4}");
    if (meddlers[i] != free_the_subject)
      CHECK_STRING(subject, meddlers[i] == change_the_subject ? "" : "{1 2} {3 4}");
    CHECK_EQ(points.live, 0);
  }
}

static void a_mutator_whose_callback_frees_its_reference_is_refused(tn_heap *heap) {
  form = point_form(heap);
  subject = two_points(heap);
  points.sabotage = free_the_subject;
  CHECK_REFUSED(tn_string_append(heap, &subject, "x", 1), TN_REPORT_FREED, "tn_string_append");
  CHECK_EQ(points.live, 0);
}

static tn_value copy_made;

static tn_value copy_the_subject(tn_heap *heap, form_callback callback) {
  (void)callback;
  points.sabotage = NULL;
  copy_made = tn_value_copy(heap, subject);
  return NO_VALUE;
}

static void a_copy_that_a_callback_makes_does_not_see_the_mutator(tn_heap *heap) {
  form = point_form(heap);
  subject = string_of(heap, "1 2");
  points.sabotage = copy_the_subject;
  modify_point(heap, &subject, form)->x = 9;
  CHECK_EQ(read_point(heap, copy_made, form)->x, 1);
  CHECK_STRING(copy_made, "1 2");
  CHECK_STRING(subject, "9 2");
}

static void a_callback_that_frees_the_mutators_reference_changes_no_other_holder(tn_heap *heap) {
  form = point_form(heap);
  for (int removes = 0; removes < 2; removes++) {
    tn_value key = MUST(tn_custom(heap, form, new_point(1, 2)));
    subject = tn_dict(heap);
    CHECK_OK(tn_dict_put(heap, &subject, TEXT("1 2"), INT(3)));
    tn_value other = tn_value_copy(heap, subject);
    points.sabotage = free_the_subject;
    CHECK_REFUSED(removes ? tn_dict_remove(heap, &subject, key)
                          : tn_dict_put(heap, &subject, key, key),
                  TN_REPORT_FREED, "tn_dict_");
    CHECK_STRING(other, "{1 2} 3");
    tn_value_free(heap, key);
  }
}

/* Only garbage holds a key with cached data. After so many steps, the host asks for the key and its
 * data again. Tells whether that was before the steps ended. */
static bool revive_a_key(int steps) {
  tn_heap *heap = recorded_heap(0);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
  form = point_form(heap);
  tn_value loop = tn_object(heap), key = tn_key(heap, "1 2");
  read_point(heap, key, form);
  CHECK_OK(tn_object_set(heap, loop, key, loop));
  tn_value_free(heap, key);
  tn_value_free(heap, loop);
  bool more = true;
  while (more && steps-- > 0)
    more = tn_gc_step(heap, 0);

  key = tn_key(heap, "1 2");
  point *data = read_point(heap, key, form);
  CHECK_SAME(tn_key(heap, "1 2"), key);
  while (tn_gc_step(heap, 0))
    continue;
  CHECK_EQ(points.live, 1);
  CHECK_FORMS(key, "1 2", "point");
  CHECK(read_point(heap, key, form) == data && data->y == 2);
  tn_value_free(heap, key);
  CHECK_DESTROY(heap);
  return more;
}

static void the_data_of_a_key_that_is_revived_after_any_step_lasts_while_it_is_held(void) {
  int steps = 0;
  while (revive_a_key(steps))
    steps++;
  CHECK(steps > 2);
}

int main(void) {
  RUN(a_form_is_found_by_its_name_which_must_be_free);
  RUN(each_form_is_computed_when_asked_for_and_once);
  RUN(converting_to_another_form_frees_the_cached_data);
  RUN(the_data_of_a_small_value_lasts_while_it_does);
  RUN(a_duplicate_has_data_of_its_own);
  RUN(what_needs_a_missing_callback_is_a_type_error);
  RUN(a_callback_that_fails_leaves_the_value_whole);
  RUN(a_callback_that_panics_unwinds_to_the_call_and_leaves_the_value_whole);
  RUN(with_no_call_a_panic_is_the_result_of_the_conversion);
  RUN(a_list_whose_item_cannot_give_its_text_stays_a_list);
  RUN(update_string_must_return_a_string);
  RUN(a_conversion_that_returns_false_has_not_succeeded);
  RUN(a_callback_that_needs_its_own_result_ends_in_a_range_error);
  RUN(a_callback_may_free_change_or_convert_the_value_in_hand);
  RUN(a_mutator_whose_callback_frees_its_reference_is_refused);
  RUN(a_copy_that_a_callback_makes_does_not_see_the_mutator);
  RUN(a_callback_that_frees_the_mutators_reference_changes_no_other_holder);
  RUN_ALONE(the_data_of_a_key_that_is_revived_after_any_step_lasts_while_it_is_held);
  CHECK_EQ(points.live, 0);
}
