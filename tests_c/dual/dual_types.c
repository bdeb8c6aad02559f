/* The two forms of a dual-ported value, and each built-in type. */
#include "dual_values.h"
#include <math.h>

static void set_x_123_and_incr_x_go_through_the_forms_in_order(tn_heap *heap) {
  tn_value x = string_of(heap, "123");
  CHECK_FORMS(x, "123", NULL);
  CHECK_READS(x, "123");
  CHECK_FORMS(x, "123", NULL);
  CHECK_EQ(read_int(heap, x), 123);
  CHECK_FORMS(x, "123", "int");
  CHECK_OK(tn_int_add(heap, &x, 1));
  CHECK_FORMS(x, NULL, "int");
  CHECK_EQ(tn_value_as_int(heap, x), 124);
  CHECK_READS(x, "124");
  CHECK_FORMS(x, "124", "int");
  tn_value_free(heap, x);
}

/* linsert LIST INDEX ITEM... */
static tn_value linsert(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                        size_t argc) {
  (void)info;
  CHECK(tn_value_is_shared(heap, argv[0]));
  tn_value list = tn_value_duplicate(heap, argv[0]);
  CHECK(!tn_value_is_shared(heap, list));
  CHECK_FORMS(list, "a  b c", tn_value_form_name(heap, argv[0]));
  CHECK_OK(tn_list_replace(heap, &list, (size_t)read_int(heap, argv[1]), 0, argv + 2, argc - 2));
  CHECK_FORMS(list, NULL, "list");
  return list;
}

static void linsert_copies_a_shared_list_and_edits_an_unshared_one(tn_heap *heap) {
  tn_value command = TEMP(tn_function(heap, linsert, NULL));
  tn_value argv[] = {TEXT("a  b c"), TEXT("1"), TEXT("x"), TEXT("y z")};
  for (int converted = 0; converted < 2; converted++) {
    CHECK_FORMS(argv[0], "a  b c", converted ? "list" : NULL);
    tn_value result = MUST(tn_call(heap, command, NO_VALUE, argv, COUNT(argv)));
    CHECK_FORMS(argv[0], "a  b c", converted ? "list" : NULL);
    CHECK_EQ(measure(heap, tn_list_length, argv[0]), 3);
    CHECK_FORMS(result, NULL, "list");
    CHECK_READS(result, "a x {y z} b c");
    CHECK_FORMS(result, "a x {y z} b c", "list");

    CHECK(!tn_value_is_shared(heap, result));
    uint64_t made = values_made(heap);
    CHECK_OK(tn_list_replace(heap, &result, 0, 0, &argv[3], 1));
    CHECK_EQ(values_made(heap), made);
    CHECK_FORMS(result, NULL, "list");
    CHECK_STRING(result, "{y z} a x {y z} b c");
  }
}

static void a_form_is_made_once_and_then_kept(tn_heap *heap) {
  tn_value text = TEXT("a b c"), list = TEMP(LIST(INT(1), INT(2)));
  CHECK_EQ(measure(heap, tn_list_length, text), 3);
  CHECK_READS(list, "1 2");
  const char *bytes = tn_string_bytes(heap, list, NULL);
  uint64_t made = values_made(heap);
  CHECK_STRING(tn_list_get(heap, text, 2), "c");
  CHECK(tn_string_bytes(heap, TEMP(tn_value_to_string(heap, list)), NULL) == bytes);
  CHECK_EQ(values_made(heap), made);
  CHECK_EQ(tn_value_kind(heap, text), TN_KIND_STRING);
}

static void reading_keeps_the_text_until_it_is_invalidated(tn_heap *heap) {
  tn_value hex = TEXT("0x10"), spaced = TEXT(" a   {b} "), plain = TEXT("plain");
  CHECK_EQ(read_int(heap, hex), 16);
  CHECK_FORMS(hex, "0x10", "int");
  CHECK_OK(tn_value_invalidate_string(heap, &hex));
  CHECK_FORMS(hex, NULL, "int");
  CHECK_READS(hex, "16");
  CHECK_EQ(measure(heap, tn_list_length, spaced), 2);
  CHECK_OK(tn_value_invalidate_string(heap, &spaced));
  CHECK_READS(spaced, "a b");
  CHECK_OK(tn_value_invalidate_string(heap, &plain));
  CHECK_FORMS(plain, "plain", NULL);
}

static void a_change_to_the_text_drops_the_internal_form(tn_heap *heap) {
  tn_value number = TEXT("12"), list = TEMP(LIST(TEXT("a")));
  CHECK_EQ(read_int(heap, number), 12);
  CHECK_OK(tn_string_append(heap, &number, "3", 1));
  CHECK_FORMS(number, "123", NULL);
  CHECK_EQ(read_int(heap, number), 123);
  CHECK_OK(tn_string_append(heap, &list, " b", 2));
  CHECK_FORMS(list, "a b", NULL);
  CHECK_EQ(measure(heap, tn_list_length, list), 2);
}

/* What was read before must not colour what is read next. */
static void a_reading_depends_on_the_text_alone(tn_heap *heap) {
  double number;
  bool truth;
  int64_t integer;
  tn_value two = TEXT("2"), whole = TEXT("2.0"), big = TEXT("9007199254740993"), yes = TEXT("yes");
  CHECK_OK(tn_value_to_boolean(heap, two, &truth));
  CHECK_EQ(read_int(heap, two), 2);
  CHECK_OK(tn_value_to_number(heap, whole, &number));
  CHECK_THROWS(tn_value_to_int(heap, whole, &integer), TN_ERROR_TYPE, "\"2.0\"");
  CHECK_OK(tn_value_to_number(heap, big, &number));
  CHECK_EQ(read_int(heap, big), 9007199254740993);
  CHECK_OK(tn_value_to_boolean(heap, yes, &truth));
  CHECK_THROWS(tn_value_to_int(heap, yes, &integer), TN_ERROR_TYPE, "\"yes\"");
  tn_value repeated = TEXT("k 1 k 2");
  CHECK_EQ(measure(heap, tn_dict_length, repeated), 1);
  CHECK_EQ(measure(heap, tn_list_length, repeated), 4);
}

static void integers_are_read_as_tcl_9_reads_them(tn_heap *heap) {
  static const struct {
    const char *text;
    int64_t integer;
  } cases[] = {{"010", 10},
               {"08", 8},
               {"0o17", 15},
               {"0b101", 5},
               {"0d19", 19},
               {"1_000", 1000},
               {" -0x1F\n", -31},
               {"+7", 7},
               {"9999999999999999", 9999999999999999},
               {"9223372036854775807", INT64_MAX},
               {"-9223372036854775808", INT64_MIN}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    tn_value text = TEXT(cases[i].text);
    CHECK_EQ(read_int(heap, text), cases[i].integer);
    CHECK_FORMS(text, cases[i].text, "int");
  }
}

static void integer_overflow_is_an_exception_that_changes_nothing(tn_heap *heap) {
  int64_t out = 5;
  tn_value top = INT(INT64_MAX - 1), bottom = TEXT("-0x8000000000000000");
  CHECK_OK(tn_int_add(heap, &top, 1));
  CHECK_THROWS(tn_int_add(heap, &top, 1), TN_ERROR_RANGE, "overflow");
  CHECK_READS(top, "9223372036854775807");
  CHECK_THROWS(tn_int_add(heap, &bottom, -1), TN_ERROR_RANGE, "overflow");
  CHECK_READS(bottom, "-0x8000000000000000");
  CHECK_THROWS(tn_value_to_int(heap, TEXT("9223372036854775808"), &out), TN_ERROR_RANGE,
               "9223372036854775808");
  CHECK_EQ(out, 5);
}

static void addition_is_exact_across_every_power_of_two(tn_heap *heap) {
  for (int bit = 0; bit < 63; bit++) {
    for (int sign = -1; sign <= 1; sign += 2) {
      int64_t edge = sign * ((int64_t)1 << bit);
      tn_value number = tn_int(heap, edge - 1);
      CHECK_OK(tn_int_add(heap, &number, 2));
      CHECK_EQ(tn_value_as_int(heap, number), edge + 1);
      CHECK_OK(tn_int_add(heap, &number, 0));
      CHECK_OK(tn_int_add(heap, &number, -edge));
      CHECK_INT(number, 1);
    }
  }
}

static void a_double_has_the_shortest_text_that_reads_back(tn_heap *heap) {
  static const struct {
    double number;
    const char *text;
  } cases[] = {{0.1, "0.1"},     {0.1 + 0.2, "0.30000000000000004"},
               {100, "100.0"},   {-0.0, "-0.0"},
               {1e17, "1e+17"},  {1e16, "10000000000000000.0"},
               {1e-5, "1e-5"},   {5e-324, "5e-324"},
               {1e-4, "0.0001"}, {-INFINITY, "-Inf"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    double back;
    CHECK_STRING(tn_number(heap, cases[i].number), cases[i].text);
    CHECK_OK(tn_value_to_number(heap, TEXT(cases[i].text), &back));
    CHECK(memcmp(&back, &cases[i].number, sizeof back) == 0);
  }
  CHECK_STRING(tn_number(heap, NAN), "NaN");
}

static void booleans_are_numbers_or_words(tn_heap *heap) {
  static const char *const texts[] = {"false", "true", "no", "YES", "off", "On", "0.0", "-3"};
  for (size_t i = 0; i < COUNT(texts); i++) {
    bool truth = i % 2 == 0;
    tn_value text = TEXT(texts[i]);
    CHECK_OK(tn_value_to_boolean(heap, text, &truth));
    CHECK_EQ(truth, i % 2);
    CHECK_FORMS(text, texts[i], "boolean");
  }
  CHECK_STRING(tn_boolean(heap, true), "1");
  CHECK_STRING(tn_boolean(heap, false), "0");
}

static void a_failed_conversion_names_the_text_and_leaves_both_forms(tn_heap *heap) {
  int64_t integer;
  double number;
  bool truth;
  size_t length;
  tn_value words = TEXT("a b \u20ac"), torn = TEXT("a {b");
  CHECK_EQ(measure(heap, tn_list_length, words), 3);
  holdings before = holdings_of(heap);
#define GOT " but got \"a b \u20ac\""
  CHECK_THROWS(tn_value_to_int(heap, words, &integer), TN_ERROR_TYPE, "expected integer" GOT);
  CHECK_THROWS(tn_int_add(heap, &words, 1), TN_ERROR_TYPE, "expected integer" GOT);
  CHECK_THROWS(tn_value_to_number(heap, words, &number), TN_ERROR_TYPE, "point number" GOT);
  CHECK_THROWS(tn_value_to_boolean(heap, words, &truth), TN_ERROR_TYPE, "boolean value" GOT);
  CHECK_THROWS(tn_bytes_length(heap, words, &length), TN_ERROR_TYPE, "byte array" GOT);
  CHECK_THROWS(tn_bytes_write(heap, &words, 0, "x", 1), TN_ERROR_TYPE, "byte array" GOT);
  CHECK_THROWS(tn_dict_length(heap, words, &length), TN_ERROR_SYNTAX, "expected dict" GOT);
  CHECK_THROWS(tn_dict_put(heap, &words, torn, torn), TN_ERROR_SYNTAX, "missing value");
  CHECK_THROWS(tn_list_length(heap, torn, &length), TN_ERROR_SYNTAX, "list but got \"a {b\"");
  CHECK_THROWS(tn_list_append(heap, &torn, words), TN_ERROR_SYNTAX, "unmatched open brace");
  CHECK_FORMS(words, "a b \u20ac", "list");
  CHECK_FORMS(torn, "a {b", NULL);
  CHECK_HOLDINGS(before);
}

static void a_value_with_no_text_converts_to_nothing(tn_heap *heap) {
  tn_value others[] = {NO_VALUE, TEMP(tn_null(heap)), TEMP(tn_object(heap)), TEMP(tn_array(heap))};
  for (size_t i = 0; i < COUNT(others); i++) {
    int64_t integer;
    size_t length;
    CHECK_FORMS(others[i], NULL, NULL);
    CHECK_THROWS(tn_value_to_string(heap, others[i]), TN_ERROR_TYPE, "string form");
    CHECK_THROWS(tn_value_to_int(heap, others[i], &integer), TN_ERROR_TYPE, "expected integer");
    CHECK_THROWS(tn_list_length(heap, others[i], &length), TN_ERROR_TYPE, "expected list");
    CHECK_THROWS(tn_string_append(heap, &others[i], "x", 1), TN_ERROR_TYPE, "expected string");
  }
  CHECK_REFUSED(tn_value_duplicate(heap, others[2]), TN_REPORT_TYPE, "dual-ported");
}

static void a_byte_array_has_one_character_for_each_byte(tn_heap *heap) {
  unsigned char all[256], back[256];
  for (size_t i = 0; i < sizeof all; i++)
    all[i] = (unsigned char)i;
  tn_value bytes = TEMP(tn_bytes(heap, all, sizeof all));
  CHECK_FORMS(bytes, NULL, "bytes");
  CHECK_EQ(measure(heap, tn_string_length, bytes), 256);
  CHECK_STRING(tn_string_range(heap, bytes, 0xe9, 1), "\u00e9");
  CHECK_OK(tn_bytes_read(heap, TEMP(tn_string_range(heap, bytes, 0, 256)), 0, back, 256));
  CHECK(memcmp(back, all, sizeof all) == 0);

  CHECK_OK(tn_bytes_write(heap, &bytes, 258, "ab", 2));
  CHECK_FORMS(bytes, NULL, "bytes");
  CHECK_OK(tn_bytes_read(heap, bytes, 255, back, 5));
  CHECK(memcmp(back, "\xff\0\0ab", 5) == 0);
  CHECK_OK(tn_bytes_read(heap, bytes, 260, NULL, 0));
  CHECK_THROWS(tn_bytes_read(heap, bytes, 259, back, 2), TN_ERROR_RANGE, "259");
  CHECK_THROWS(tn_bytes_read(heap, bytes, SIZE_MAX, back, 2), TN_ERROR_RANGE, "");
  CHECK_THROWS(tn_bytes_write(heap, &bytes, SIZE_MAX, "ab", 2), TN_ERROR_MEMORY, "");
  CHECK_EQ(measure(heap, tn_bytes_length, bytes), 260);
}

/* A byte at a time, so that characters are completed across appends, past any index. */
static void length_and_range_go_by_character_while_a_string_grows(tn_heap *heap) {
  static const char *const characters[] = {"a", "\u00e9", "\u20ac", "\U0001F600", "\xff"};
  tn_value text = TEXT("");
  for (size_t i = 0; i < 400; i++) {
    const char *character = characters[i % 5];
    for (size_t at = 0; character[at]; at++) {
      CHECK_OK(tn_string_append(heap, &text, character + at, 1));
      CHECK_EQ(measure(heap, tn_string_length, text), i + 1 + (character[at + 1] ? at : 0));
    }
    CHECK_STRING(tn_string_range(heap, text, i, SIZE_MAX), character);
    CHECK_STRING(tn_string_range(heap, text, i * 2 / 3, 1), characters[i * 2 / 3 % 5]);
  }
  CHECK_STRING(tn_string_range(heap, text, SIZE_MAX, SIZE_MAX), "");
}

/* Amortised constant time: the storage changes size a logarithmic number of times. */
static void appending_seldom_reallocates(tn_heap *heap) {
  enum { APPENDS = 20000 };
  tn_value text = TEXT(""), list = TEMP(tn_list(heap, NULL, 0)), item = INT(1);
  uint64_t made = values_made(heap), bytes = 0, resizes = 0;
  for (int i = 0; i < APPENDS; i++) {
    CHECK_OK(tn_string_append(heap, &text, "0123456789abcdef0123456789abcdef", 32));
    CHECK_OK(tn_list_append(heap, &list, item));
    resizes += tn_heap_stat(heap, TN_STAT_BYTES) != bytes;
    bytes = tn_heap_stat(heap, TN_STAT_BYTES);
  }
  CHECK(resizes < 64);
  CHECK_EQ(values_made(heap), made);
  CHECK_EQ(measure(heap, tn_string_length, text), 32 * APPENDS);
  CHECK_EQ(measure(heap, tn_list_length, list), APPENDS);
}

static void nul_is_c0_80_in_modified_utf8(tn_heap *heap) {
  static const char modified[] = "\xc0\x80x\xc3\xa9\xc0\x80", plain[] = "\0x\xc3\xa9\0";
  tn_value text = TEMP(tn_string_from_modified_utf8(heap, modified, sizeof modified - 1));
  CHECK_SAME(tn_string(heap, plain, sizeof plain - 1), text);
  CHECK_EQ(measure(heap, tn_string_length, text), 4);
  CHECK_STRING(tn_string_to_modified_utf8(heap, text), modified);
  CHECK_STRING(tn_string_from_modified_utf8(heap, "x\xc0\x80", 2), "x\xc0");
  CHECK_STRING(tn_string_from_modified_utf8(heap, NULL, 0), "");
}

static void list_ranges_are_clamped(tn_heap *heap) {
  tn_value list = TEXT("a {b c} \"d\" e\\ f {}"), added[] = {TEXT("#"), INT(-1)};
  CHECK_EQ(measure(heap, tn_list_length, list), 5);
  CHECK_STRING(tn_list_get(heap, list, 3), "e f");
  CHECK_KIND(tn_list_get(heap, list, 5), TN_KIND_UNDEFINED);
  CHECK_KIND(tn_list_get(heap, list, SIZE_MAX), TN_KIND_UNDEFINED);
  CHECK_STRING(tn_list_range(heap, list, 2, SIZE_MAX), "d {e f} {}");
  CHECK_STRING(tn_list_range(heap, list, SIZE_MAX, 2), "");
  CHECK_OK(tn_list_replace(heap, &list, 0, 3, added, 2));
  CHECK_READS(list, "{#} -1 {e f} {}");
  CHECK_OK(tn_list_replace(heap, &list, SIZE_MAX, SIZE_MAX, added, 1));
  CHECK_OK(tn_list_replace(heap, &list, 1, 3, NULL, 0));
  CHECK_READS(list, "{#} #");
}

static void a_dict_keeps_insertion_order_and_goes_by_the_text_of_keys(tn_heap *heap) {
  tn_value dict = TEMP(tn_dict(heap));
  CHECK_OK(tn_dict_put(heap, &dict, TEXT("z"), INT(1)));
  CHECK_OK(tn_dict_put(heap, &dict, INT(16), INT(2)));
  CHECK_OK(tn_dict_put(heap, &dict, TEXT("0x10"), INT(3)));
  CHECK_OK(tn_dict_put(heap, &dict, TEMP(LIST(INT(1), INT(2))), INT(4)));
  CHECK_OK(tn_dict_put(heap, &dict, TEXT("16"), INT(5)));
  CHECK_OK(tn_dict_remove(heap, &dict, TEXT("z")));
  CHECK_OK(tn_dict_remove(heap, &dict, TEXT("absent")));
  CHECK_OK(tn_dict_put(heap, &dict, TEXT("z"), INT(6)));
  CHECK_FORMS(dict, NULL, "dict");
  CHECK_INT(tn_dict_get(heap, dict, TEXT("1 2")), 4);
  CHECK_KIND(tn_dict_get(heap, dict, TEXT("absent")), TN_KIND_UNDEFINED);
  CHECK_STRING(tn_dict_key_at(heap, dict, 1), "0x10");
  CHECK_INT(tn_dict_value_at(heap, dict, 3), 6);
  CHECK_KIND(tn_dict_key_at(heap, dict, 4), TN_KIND_UNDEFINED);
  CHECK_READS(dict, "16 5 0x10 3 {1 2} 4 z 6");
  CHECK_THROWS(tn_dict_put(heap, &dict, TEMP(tn_object(heap)), dict), TN_ERROR_TYPE, "key");
  CHECK_EQ(measure(heap, tn_dict_length, dict), 4);
}

static void json_writes_each_value_by_its_kind(tn_heap *heap) {
  const tn_form *form = point_form(heap);
  tn_value dict = TEMP(tn_dict(heap)), read_as_list = TEXT("1 2"), object = TEMP(tn_object(heap));
  CHECK_EQ(measure(heap, tn_list_length, read_as_list), 2);
  set_named(heap, object, "in", TEMP(tn_list(heap, NULL, 0)));
  tn_value list = TEMP(LIST(INT(1), TEMP(tn_number(heap, 2)), TEMP(tn_boolean(heap, true)),
                            NO_VALUE, read_as_list, object));
  CHECK_OK(tn_dict_put(heap, &dict, TEXT("gone"), list));
  CHECK_OK(tn_dict_put(heap, &dict, INT(7), list));
  CHECK_OK(tn_dict_put(heap, &dict, TEXT("b"), TEMP(tn_bytes(heap, "\0\xe9", 2))));
  CHECK_OK(tn_dict_put(heap, &dict, TEXT("p"), TEMP(tn_custom(heap, form, new_point(3, 4)))));
  CHECK_OK(tn_dict_remove(heap, &dict, TEXT("gone")));
  CHECK_STRING(
      tn_json_stringify(heap, dict),
      "{\"7\":[1,2.0,true,null,\"1 2\",{\"in\":[]}],\"b\":\"\\u0000\u00e9\",\"p\":\"3 4\"}");
  set_named(heap, object, "in", dict);
  CHECK_THROWS(tn_json_stringify(heap, dict), TN_ERROR_TYPE, "cycle");
}

int main(void) {
  RUN(set_x_123_and_incr_x_go_through_the_forms_in_order);
  RUN(linsert_copies_a_shared_list_and_edits_an_unshared_one);
  RUN(a_form_is_made_once_and_then_kept);
  RUN(reading_keeps_the_text_until_it_is_invalidated);
  RUN(a_change_to_the_text_drops_the_internal_form);
  RUN(a_reading_depends_on_the_text_alone);
  RUN(integers_are_read_as_tcl_9_reads_them);
  RUN(integer_overflow_is_an_exception_that_changes_nothing);
  RUN(addition_is_exact_across_every_power_of_two);
  RUN(a_double_has_the_shortest_text_that_reads_back);
  RUN(booleans_are_numbers_or_words);
  RUN(a_failed_conversion_names_the_text_and_leaves_both_forms);
  RUN(a_value_with_no_text_converts_to_nothing);
  RUN(a_byte_array_has_one_character_for_each_byte);
  RUN(length_and_range_go_by_character_while_a_string_grows);
  RUN(appending_seldom_reallocates);
  RUN(nul_is_c0_80_in_modified_utf8);
  RUN(list_ranges_are_clamped);
  RUN(a_dict_keeps_insertion_order_and_goes_by_the_text_of_keys);
  RUN(json_writes_each_value_by_its_kind);
}
