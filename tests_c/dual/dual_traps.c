/* The traps of dual-ported values in Tcl, each of which Tenure closes. */
/* variants: linked slow asan */
#include "dual_values.h"

/* Reads the value as everything there is, whether or not that succeeds. */
static void shimmer(tn_heap *heap, tn_value value, const tn_form *form) {
  int64_t integer;
  double number;
  bool truth;
  size_t length;
  void *data;
  tn_value_free(heap, tn_value_to_int(heap, value, &integer));
  tn_value_free(heap, tn_list_length(heap, value, &length));
  tn_value_free(heap, tn_value_to_number(heap, value, &number));
  tn_value_free(heap, tn_dict_length(heap, value, &length));
  tn_value_free(heap, tn_value_to_boolean(heap, value, &truth));
  tn_value_free(heap, tn_value_to_custom(heap, value, form, &data));
  tn_value_free(heap, tn_string_length(heap, value, &length));
  tn_value_free(heap, tn_bytes_length(heap, value, &length));
}

static void bytes_stay_valid_while_their_reference_lives(tn_heap *heap) {
  const tn_form *form = point_form(heap);
  tn_value sources[] = {string_of(heap, "0x10"),
                        string_of(heap, "a b c d e f g h i j k l m n o p q r s t u v w x y z"),
                        tn_int(heap, 7),
                        tn_number(heap, 1e300),
                        tn_bytes(heap, "1 2", 3),
                        LIST(INT(1), INT(2)),
                        tn_custom(heap, form, new_point(3, 4))};
  for (size_t i = 0; i < COUNT(sources); i++) {
    char original[64];
    tn_value text = MUST(tn_value_to_string(heap, sources[i]));
    const char *bytes = tn_string_bytes(heap, text, NULL);
    snprintf(original, sizeof original, "%s", bytes);
    shimmer(heap, text, form);
    tn_value object = tn_object(heap);
    CHECK_OK(tn_object_set(heap, object, text, text));
    tn_value_free(heap, object);
    CHECK_OK(tn_value_invalidate_string(heap, &sources[i]));
    CHECK_OK(tn_string_append(heap, &sources[i], "!", 1));
    tn_value_free(heap, sources[i]);
    tn_gc_collect(heap);
    for (size_t length = 0; length < sizeof original; length++)
      CHECK_OK(tn_string(heap, (char[sizeof original]){0}, length));
    CHECK(tn_string_bytes(heap, text, NULL) == bytes);
    CHECK_TEXT(bytes, original);
    tn_value_free(heap, text);
  }
}

static void a_list_or_dict_may_be_converted_while_it_is_iterated(tn_heap *heap) {
  const tn_form *form = point_form(heap);
  tn_value text = TEXT("0 1 2 3 4 5 6 7"), dict = TEXT("x y 0 1 2 3 4 5 6 7");
  CHECK_OK(tn_dict_remove(heap, &dict, TEXT("x")));
  tn_value subjects[] = {text, dict, TEMP(tn_list_range(heap, text, 0, 8))};
  for (size_t s = 0; s < COUNT(subjects); s++) {
    for (size_t i = 0; i < 8; i++) {
      tn_value item = MUST(tn_list_get(heap, subjects[s], i));
      shimmer(heap, subjects[s], form);
      tn_value entry = MUST((i % 2 ? tn_dict_value_at : tn_dict_key_at)(heap, subjects[s], i / 2));
      shimmer(heap, subjects[s], form);
      CHECK(read_int(heap, item) == (int64_t)i && read_int(heap, entry) == (int64_t)i);
      tn_value_free(heap, item);
      tn_value_free(heap, entry);
    }
  }
}

static void a_list_or_dict_never_loses_its_objects_to_a_conversion(tn_heap *heap) {
  const tn_form *form = point_form(heap);
  tn_value object = TEMP(tn_object(heap)), key = TEXT("k"), list = TEMP(LIST(key, object));
  tn_value nested = TEMP(LIST(key, list)), repeated = TEMP(LIST(key, object, key, INT(1)));
  CHECK_THROWS(tn_value_to_string(heap, nested), TN_ERROR_TYPE, "holds an object");
  CHECK_THROWS(tn_string_append(heap, &list, "x", 1), TN_ERROR_TYPE, "holds an object");
  CHECK_THROWS(tn_bytes_write(heap, &list, 0, "x", 1), TN_ERROR_TYPE, "holds an object");
  shimmer(heap, repeated, form);
  CHECK_SAME(tn_list_get(heap, repeated, 1), object);

  shimmer(heap, list, form);
  CHECK_SAME(tn_dict_get(heap, list, key), object);
  CHECK_OK(tn_dict_put(heap, &list, TEXT("other"), object));
  CHECK_EQ(tn_value_kind(heap, list), TN_KIND_DICT);
  shimmer(heap, list, form);
  CHECK_OK(tn_value_invalidate_string(heap, &list));
  CHECK_OK(tn_list_append(heap, &list, object));
  CHECK_SAME(tn_list_get(heap, list, 1), object);
  CHECK_SAME(tn_list_get(heap, list, 3), object);
}

static void cycles_through_lists_dicts_and_custom_values_are_collected(tn_heap *heap) {
  const tn_form *form = point_form(heap);
  tn_value key = tn_key(heap, "key");
  holdings before = holdings_of(heap);
  for (int way = 0; way < 6; way++) {
    tn_value object = tn_object(heap), value = string_of(heap, "1 2");
    if (way == 0 || way == 1)
      CHECK_OK(tn_list_replace(heap, &value, 1, 1, &object, 1));
    if (way == 1)
      CHECK_EQ(measure(heap, tn_dict_length, value), 1);
    if (way == 2)
      CHECK_OK(tn_dict_put(heap, &value, key, object));
    if (way == 3)
      modify_point(heap, &value, form)->label = tn_value_copy(heap, object);
    if (way == 4)
      read_point(heap, value, form)->label = tn_value_copy(heap, object);
    if (way == 5) { /* through the cached form of an item of the cached form */
      tn_value item = MUST(tn_list_get(heap, value, 0));
      read_point(heap, item, form)->label = tn_value_copy(heap, object);
      tn_value_free(heap, item);
    }
    CHECK_OK(tn_object_set(heap, object, key, value));
    tn_value weak = MUST(tn_weak(heap, object));
    tn_value_free(heap, object);
    tn_gc_collect(heap);
    CHECK_KIND(tn_weak_get(heap, weak), TN_KIND_OBJECT);
    tn_value_free(heap, value);
    CHECK_KIND(tn_weak_get(heap, weak), TN_KIND_OBJECT);
    tn_gc_collect(heap);
    CHECK_KIND(tn_weak_get(heap, weak), TN_KIND_UNDEFINED);
    tn_value_free(heap, weak);
    CHECK_EQ(points.live, 0);
    CHECK_HOLDINGS(before);
  }
  tn_value_free(heap, key);
}

static void a_string_whose_cached_form_holds_it_is_collected(tn_heap *heap) {
  const tn_form *form = point_form(heap);
  holdings before = holdings_of(heap);
  for (int interned = 0; interned < 2; interned++) {
    tn_value text = interned ? tn_key(heap, "1 2") : string_of(heap, "1 2");
    read_point(heap, text, form)->label = tn_value_copy(heap, text);
    tn_value_free(heap, text);
    tn_gc_collect(heap);
    CHECK_EQ(points.live, 0);
    CHECK_HOLDINGS(before);
  }
}

static TN_OWNED tn_value nest(tn_heap *heap, TN_TAKES tn_value core, int depth, size_t width) {
  for (int i = 0; i < depth; i++) {
    tn_value outer = MUST(tn_list(heap, (tn_value[]){core, core}, width));
    tn_value_free(heap, core);
    core = outer;
  }
  return core;
}

static void handle_a_deep_list(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_value deep = nest(heap, string_of(heap, "core"), 1000000, 1);
  tn_value twin = MUST(tn_value_duplicate(heap, deep)), copy = tn_value_copy(heap, deep);
  CHECK_OK(tn_list_append(heap, &copy, twin));
  CHECK_EQ(measure(heap, tn_list_length, deep), 1);
  CHECK_THROWS(tn_value_to_string(heap, deep), TN_ERROR_RANGE, "10000 deep");
  CHECK_THROWS(tn_json_stringify(heap, deep), TN_ERROR_RANGE, "10000 levels");
  tn_value_free(heap, deep);
  tn_value_free(heap, twin);
  tn_gc_collect(heap);
  CHECK(tn_heap_stat(heap, TN_STAT_VALUES) > 1000000);
  tn_value_free(heap, copy);
  CHECK_HOLDINGS(before);
}

static void a_list_a_million_deep_is_copied_and_freed_on_a_small_stack(tn_heap *heap) {
  on_stack_of(256, handle_a_deep_list, heap);
}

static void text_comes_out_up_to_the_stated_depth(tn_heap *heap) {
  tn_value fits = TEMP(nest(heap, string_of(heap, "x"), 10000, 1));
  CHECK_THROWS(tn_value_to_string(heap, TEMP(LIST(fits))), TN_ERROR_RANGE, "10000 deep");
  CHECK_READS(fits, "x");
  CHECK_EQ(measure(heap, tn_string_length, TEMP(tn_json_stringify(heap, fits))), 2 * 10000 + 3);
}

static void deeply_braced_text_is_read_one_level_at_a_time(tn_heap *heap) {
  enum { DEPTH = 1000000 };
  char *braces = malloc(2 * DEPTH);
  CHECK(braces);
  memset(braces, '{', DEPTH);
  memset(braces + DEPTH, '}', DEPTH);
  tn_value item = TEMP(tn_list_get(heap, TEMP(tn_string(heap, braces, 2 * DEPTH)), 0));
  CHECK_SAME(tn_string(heap, braces + 1, 2 * DEPTH - 2), item);
  free(braces);
}

/* The limit on the heap is far below that on text, so a refusal that came late would show as a
 * TN_ERROR_MEMORY. */
static void the_text_of_a_sublist_shared_over_and_over_is_refused_at_once(tn_heap *heap) {
  tn_heap_set_limit(heap, 16 << 20);
  for (int depth = 31; depth < 1000; depth *= 3) {
    tn_value bomb = TEMP(nest(heap, string_of(heap, "x"), depth, 2)), dict = TEMP(tn_dict(heap));
    holdings before = holdings_of(heap);
    CHECK_THROWS(tn_value_to_string(heap, bomb), TN_ERROR_RANGE, "1 GiB");
    CHECK_THROWS(tn_dict_put(heap, &dict, bomb, bomb), TN_ERROR_RANGE, "1 GiB");
    CHECK_HOLDINGS(before);
    CHECK_EQ(measure(heap, tn_list_length, bomb), 2);
  }
  CHECK_STRING(nest(heap, string_of(heap, "x"), 3, 2), "{{x x} {x x}} {{x x} {x x}}");
}

static void json_of_a_sublist_shared_over_and_over_is_refused(tn_heap *heap) {
  tn_heap_set_limit(heap, 1 << 20);
  tn_value bomb = nest(heap, string_of(heap, "x"), 60, 2), json = tn_json_stringify(heap, bomb);
  int kind = tn_error_kind(heap, json);
  CHECK(kind == TN_ERROR_MEMORY || kind == TN_ERROR_RANGE);
  tn_value_free(heap, json);
  CHECK(tn_heap_stat(heap, TN_STAT_BYTES) < 64 << 10);
  tn_value_free(heap, bomb);
}

int main(void) {
  RUN(bytes_stay_valid_while_their_reference_lives);
  RUN(a_list_or_dict_may_be_converted_while_it_is_iterated);
  RUN(a_list_or_dict_never_loses_its_objects_to_a_conversion);
  RUN(cycles_through_lists_dicts_and_custom_values_are_collected);
  RUN(a_string_whose_cached_form_holds_it_is_collected);
  RUN(a_list_a_million_deep_is_copied_and_freed_on_a_small_stack);
  RUN(text_comes_out_up_to_the_stated_depth);
  RUN(deeply_braced_text_is_read_one_level_at_a_time);
  RUN(the_text_of_a_sublist_shared_over_and_over_is_refused_at_once);
  RUN(json_of_a_sublist_shared_over_and_over_is_refused);
}
