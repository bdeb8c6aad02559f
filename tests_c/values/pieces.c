/* The calls that make a value of pieces: tn_key_from_bytes, tn_string_concat and tn_array_replace.
 * Through every_call.h, misuse.c and limits.c give them bad arguments and fail each allocation. */
#include "lifetimes.h"
#include "seeded_dice.h"

#define TEMP(value) tn_temp(heap, MUST(value))
#define PARSED(json) TEMP(tn_json_parse(heap, json, strlen(json)))
#define TEXT(text) TEMP(tn_string(heap, text, sizeof text - 1))
#define CHECK_JSON(value, json) CHECK_STRING(tn_json_stringify(heap, value), json)

/* == Keys == */

static void a_key_from_bytes_is_the_key_of_that_text(tn_heap *heap) {
  tn_value key = TEMP(tn_key(heap, "a long name")), empty = TEMP(tn_key(heap, ""));
  uint64_t values = tn_heap_stat(heap, TN_STAT_VALUES);
  CHECK(tn_value_same(heap, TEMP(tn_key_from_bytes(heap, "a long name, and more", 11)), key));
  CHECK(tn_value_same(heap, TEMP(tn_key_from_bytes(heap, NULL, 0)), empty));
  CHECK_EQ(tn_heap_stat(heap, TN_STAT_VALUES), values);
}

static void a_key_may_hold_nuls_and_ends_in_one(tn_heap *heap) {
  tn_value object = TEMP(tn_object(heap)), key = TEMP(tn_key_from_bytes(heap, "a\0\xffz", 3));
  size_t length;
  CHECK(memcmp(tn_string_bytes(heap, key, &length), "a\0\xff", 4) == 0 && length == 3);
  CHECK_OK(tn_object_set(heap, object, key, key));
  CHECK_KIND(get_named(heap, object, "a"), TN_KIND_UNDEFINED);
  CHECK_SAME(tn_object_get(heap, object, TEXT("a\0\xff")), key);
}

static void a_key_is_copied_by_a_mutator_and_dies_with_its_references(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_value key = tn_key_from_bytes(heap, "stem", 4), changed = tn_key_from_bytes(heap, "stem", 4);
  CHECK_OK(tn_string_append(heap, &changed, "s", 1));
  CHECK_STRING(tn_key_from_bytes(heap, tn_string_bytes(heap, key, NULL) + 1, 2), "te");
  CHECK_STRING(changed, "stems");
  CHECK_STRING(key, "stem");
  CHECK_HOLDINGS(before);
}

static void a_key_too_long_fails_as_a_string_does(tn_heap *heap) {
  const size_t lengths[] = {(size_t)1 << 32, SIZE_MAX};
  for (size_t i = 0; i < COUNT(lengths); i++) {
    tn_value failure = tn_temp(heap, tn_string(heap, "", lengths[i]));
    CHECK_THROWS(tn_key_from_bytes(heap, "", lengths[i]), tn_error_kind(heap, failure), "");
    last_report.unclaimed = 0;
  }
}

/* == Concatenation == */

static void any_two_texts_are_joined_into_a_string(tn_heap *heap) {
  tn_value items[] = {TEXT("a b"), TEXT("c")};
  const struct {
    tn_value value;
    const char *text;
  } parts[] = {{TEXT(""), ""},
               {TEXT("gr\xc3\xbc\xc3\x9f"), "gr\xc3\xbc\xc3\x9f"},
               {TEMP(tn_key(heap, "a key that is too long for a cell")),
                "a key that is too long for a cell"},
               {TEMP(tn_int(heap, -12)), "-12"},
               {TEMP(tn_int(heap, 345)), "345"},
               {TEMP(tn_int(heap, INT64_MIN)), "-9223372036854775808"},
               {TEMP(tn_number(heap, 2.5)), "2.5"},
               {TEMP(tn_boolean(heap, true)), "1"},
               {TEMP(tn_bytes(heap, "\xe9", 1)), "\xc3\xa9"},
               {TEMP(tn_list(heap, items, 2)), "{a b} c"}};
  for (size_t i = 0; i < COUNT(parts); i++)
    for (size_t j = 0; j < COUNT(parts); j++) {
      char want[100];
      snprintf(want, sizeof want, "%s%s", parts[i].text, parts[j].text);
      tn_value joined = tn_string_concat(heap, parts[i].value, parts[j].value);
      CHECK_EQ(tn_value_kind(heap, joined), TN_KIND_STRING);
      CHECK_OK(tn_string_append(heap, &joined, "!", 1)); /* no part sees that */
      CHECK_STRING(joined, strcat(want, "!"));
    }
}

static void bytes_are_joined_whatever_characters_they_make(tn_heap *heap) {
  tn_value first = TEXT("\0\xe2\x82"), second = TEXT("\xac\0");
  size_t length;
  CHECK_OK(tn_string_length(heap, first, &length));
  CHECK_OK(tn_string_length(heap, second, &length));
  tn_value joined = TEMP(tn_string_concat(heap, first, second));
  CHECK_SAME(tn_value_copy(heap, joined), TEXT("\0\xe2\x82\xac\0"));
  CHECK_OK(tn_string_length(heap, joined, &length));
  CHECK_EQ(length, 3);
}

static void a_value_without_text_cannot_be_joined(tn_heap *heap) {
  tn_value object = TEMP(tn_object(heap)), text = TEXT("text");
  tn_value others[] = {object, NO_VALUE, TEMP(tn_list(heap, &object, 1))};
  for (size_t i = 0; i < COUNT(others); i++) {
    CHECK_THROWS(tn_string_concat(heap, text, others[i]), TN_ERROR_TYPE, "");
    CHECK_THROWS(tn_string_concat(heap, others[i], text), TN_ERROR_TYPE, "");
  }
}

static void a_string_doubles_until_the_limit(tn_heap *heap) {
  tn_value text = string_of(heap, "ab"), longer;
  size_t length;
  tn_heap_set_limit(heap, tn_heap_stat(heap, TN_STAT_BYTES) + (1 << 20));
  while (!tn_value_is_exception(heap, longer = tn_string_concat(heap, text, text))) {
    tn_value_free(heap, text);
    text = longer;
  }
  CHECK_THROWS(longer, TN_ERROR_MEMORY, "");
  const char *bytes = tn_string_bytes(heap, text, &length);
  CHECK_EQ(length, 1 << 19);
  CHECK_TEXT(bytes + length - 4, "abab");
  tn_value_free(heap, text);
}

static tn_value free_the_first_part(void *first, tn_heap *heap) {
  tn_value_free(heap, *(tn_value *)first);
  CHECK_OK(string_of(heap, "this may take the first's place"));
  return string_of(heap, "!");
}

static void the_first_part_outlasts_a_callback_of_the_second(tn_heap *heap) {
  tn_form_info info = {sizeof info, "freeing", .update_string = free_the_first_part};
  static tn_value first;
  first = string_of(heap, "a text that has its own block");
  tn_value second = TEMP(tn_custom(heap, tn_form_register(heap, &info), &first));
  CHECK_STRING(tn_string_concat(heap, first, second), "a text that has its own block!");
}

/* == Replacing items == */

static void a_range_is_fitted_to_the_array(tn_heap *heap) {
  const struct {
    size_t first, removed, count;
    const char *want;
  } cases[] = {
      {0, 0, 0, "[1,2,3]"},   {0, 0, 2, "[8,9,1,2,3]"}, {1, 1, 0, "[1,3]"},
      {1, 1, 1, "[1,8,3]"},   {1, SIZE_MAX, 0, "[1]"},  {0, 3, 0, "[]"},
      {2, 5, 2, "[1,2,8,9]"}, {9, 0, 1, "[1,2,3,8]"},   {SIZE_MAX, SIZE_MAX, 1, "[1,2,3,8]"}};
  tn_value items[] = {TEMP(tn_int(heap, 8)), TEMP(tn_int(heap, 9))};
  for (size_t i = 0; i < COUNT(cases); i++) {
    tn_value array = PARSED("[1,2,3]"), alias = TEMP(tn_value_copy(heap, array));
    CHECK_BOOLEAN(
        tn_array_replace(heap, array, cases[i].first, cases[i].removed, items, cases[i].count),
        true);
    CHECK_JSON(alias, cases[i].want);
  }
}

static void a_truncated_array_grows_again_with_undefined(tn_heap *heap) {
  tn_value array = PARSED("[1,[2],[3],4]");
  CHECK_OK(tn_array_replace(heap, array, 1, SIZE_MAX, NULL, 0));
  CHECK_OK(tn_array_set(heap, array, 3, TEMP(tn_int(heap, 5))));
  CHECK_JSON(array, "[1,null,null,5]");
}

static void an_array_may_be_put_into_itself(tn_heap *heap) {
  fate f = {0};
  tn_value array = tn_array(heap), items[] = {array, array};
  CHECK_OK(tn_object_set_native(heap, array, &FATE, &f));
  CHECK_OK(tn_array_replace(heap, array, 0, 0, items, 2));
  CHECK_SAME(tn_array_get(heap, array, 1), array);
  tn_value_free(heap, array);
  CHECK_FATE(f, 0, 0);
  tn_gc_collect(heap);
  CHECK_FATE(f, 0, 1);
}

HANDLER(empty_the_array) {
  tn_value array = *(tn_value *)info->data;
  CHECK_JSON(array, "[0,\"new\",2]");
  return tn_array_replace(heap, array, 0, SIZE_MAX, NULL, 0);
}

static void a_removed_item_is_finalized_once_the_array_is_whole(tn_heap *heap) {
  tn_value array = PARSED("[0,1,1,2]"), item = TEXT("new");
  tn_value doomed = finalized_by(heap, empty_the_array, &array);
  CHECK_OK(tn_array_set(heap, array, 1, doomed));
  tn_value_free(heap, doomed);
  CHECK_OK(tn_array_replace(heap, array, 1, 2, &item, 1));
  CHECK_JSON(array, "[]");
}

static void a_failure_leaves_the_array_as_it_was(tn_heap *heap) {
  tn_value array = PARSED("[1,2]"), items[100] = {TEXT("fine")};
  tn_value list = TEMP(tn_list(heap, items, 1));
  CHECK_REFUSED(tn_array_replace(heap, list, 0, 1, NULL, 0), TN_REPORT_TYPE, "an array");
  items[99] = tn_temp(heap, tn_throw(heap, "the last"));
  CHECK_THROWS(tn_array_replace(heap, array, 0, 2, items, 100), TN_ERROR_GENERAL, "the last");
  tn_heap_set_limit(heap, 1);
  CHECK_THROWS(tn_array_replace(heap, array, 0, 2, items, 99), TN_ERROR_MEMORY, "");
  CHECK_OK(tn_array_replace(heap, array, 0, 1, NULL, 0)); /* removing needs no room */
  tn_heap_set_limit(heap, 0);
  CHECK_JSON(array, "[2]");
}

/* The items are cycles that only the array keeps alive, and they move while the collector is part
 * of the way through it. */
static void items_that_move_during_a_round_stay_alive(tn_heap *heap) {
  enum { TURNS = 3000 };
  static fate fates[3 * TURNS];
  static fate *model[3 * TURNS];
  size_t made = 0, length = 0;
  dice d = {1};
  tn_value array = TEMP(tn_array(heap));
  tn_gc_tune(heap, TN_GC_YOUNG_BYTES, 1024);
  tn_gc_tune(heap, TN_GC_STEP_WORK, 16);
  for (int turn = 0; turn < TURNS; turn++) {
    size_t first = roll(&d, length + 1), removed = roll(&d, 3), count = roll(&d, 4);
    removed = removed < length - first ? removed : length - first;
    memmove(model + first + count, model + first + removed,
            (length - first - removed) * sizeof *model);
    length += count - removed;
    tn_scope scope = tn_scope_open(heap);
    tn_value items[3] = {0};
    for (size_t i = 0; i < count; i++) {
      items[i] = TEMP(watched(heap, model[first + i] = &fates[made++]));
      set_named(heap, items[i], "self", items[i]);
    }
    CHECK_OK(tn_array_replace(heap, array, first, removed, items, count));
    tn_scope_close(heap, scope);
  }
  CHECK(tn_heap_stat(heap, TN_STAT_ROUNDS) > 0);
  CHECK_EQ(tn_array_length(heap, array), length);
  for (size_t i = 0; i < length; i++)
    CHECK(tn_object_get_native(heap, TEMP(tn_array_get(heap, array, i)), &FATE) == model[i]);
}

int main(void) {
  RUN(a_key_from_bytes_is_the_key_of_that_text);
  RUN(a_key_may_hold_nuls_and_ends_in_one);
  RUN(a_key_is_copied_by_a_mutator_and_dies_with_its_references);
  RUN(a_key_too_long_fails_as_a_string_does);
  RUN(any_two_texts_are_joined_into_a_string);
  RUN(bytes_are_joined_whatever_characters_they_make);
  RUN(a_value_without_text_cannot_be_joined);
  RUN(a_string_doubles_until_the_limit);
  RUN(the_first_part_outlasts_a_callback_of_the_second);
  RUN(a_range_is_fitted_to_the_array);
  RUN(a_truncated_array_grows_again_with_undefined);
  RUN(an_array_may_be_put_into_itself);
  RUN(a_removed_item_is_finalized_once_the_array_is_whole);
  RUN(a_failure_leaves_the_array_as_it_was);
  RUN(items_that_move_during_a_round_stay_alive);
}
