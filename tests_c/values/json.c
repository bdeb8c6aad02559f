/* JSON in and out. */
#include "lifetimes.h"
#include <math.h>

static TN_OWNED tn_value parse(tn_heap *heap, const char *text) {
  return tn_json_parse(heap, text, strlen(text));
}

static TN_OWNED tn_value written(tn_heap *heap, TN_TAKES tn_value value) {
  tn_value text = tn_json_stringify(heap, value);
  tn_value_free(heap, value);
  return text;
}

static void a_document_comes_back_with_its_keys_in_order(tn_heap *heap) {
  static const char *const cases[][2] = {
      {"{\"z\":1,\"a\":[true,false,null],\"10\":{},\"2\":[],\"\":\"\"}"},
      {" \t\r\n[ 1 , 2 ]\r\n", "[1,2]"},
      {"{\"a\":1,\"b\":2,\"\\u0061\":[3]}", "{\"a\":[3],\"b\":2}"},
      {"\"\\ud83d\\ude00\\u00e9\\/\"", "\"\xf0\x9f\x98\x80\xc3\xa9/\""},
      {"\"\\u0000\\b\\f\\n\\r\\t\\\"\\\\\\u001f<&>\""},
      {"[9223372036854775807,-9223372036854775808,9007199254740993]"},
      {"[0.1,-0.0,1.0,1e+300,5e-324,1.7976931348623157e+308]"},
      {"[1E2,1e-400]", "[100.0,0.0]"},
      {"null"},
      {"7"}};
  for (size_t i = 0; i < COUNT(cases); i++)
    CHECK_STRING(written(heap, parse(heap, cases[i][0])), cases[i][cases[i][1] != NULL]);
}

static void integers_keep_64_bits_and_larger_ones_become_doubles(tn_heap *heap) {
  CHECK_INT(parse(heap, "9223372036854775807"), INT64_MAX);
  CHECK_INT(parse(heap, "-9223372036854775808"), INT64_MIN);
  CHECK_SAME(parse(heap, "9223372036854775808"), tn_temp(heap, tn_number(heap, 0x1p63)));
  CHECK_SAME(parse(heap, "-0"), tn_temp(heap, tn_number(heap, -0.0)));
  CHECK_KIND(parse(heap, "1.0"), TN_KIND_NUMBER);
}

static void doubles_survive_a_round_trip(tn_heap *heap) {
  uint64_t bits = 4;
  for (int i = 0; i < 2000; i++) {
    double number;
    bits = bits * 6364136223846793005u + 1442695040888963407u;
    memcpy(&number, &bits, sizeof number);
    if (!isfinite(number))
      continue;
    tn_value value = tn_number(heap, number), text = tn_json_stringify(heap, value);
    CHECK_SAME(parse(heap, tn_string_bytes(heap, text, NULL)), value);
    tn_value_free(heap, text);
    tn_value_free(heap, value);
  }
}

static size_t put_unit(char *bytes, wchar_t unit, bool big) {
  bytes[big] = (char)unit;
  bytes[!big] = (char)(unit >> 8);
  return 2;
}

static TN_OWNED tn_value parse_utf16(tn_heap *heap, const wchar_t *text, bool big, bool mark) {
  char bytes[256];
  size_t length = mark ? put_unit(bytes, 0xfeff, big) : 0;
  for (; *text; text++) {
    if (*text > 0xffff)
      length += put_unit(bytes + length, 0xd800 + ((*text - 0x10000) >> 10), big);
    length += put_unit(bytes + length, *text > 0xffff ? 0xdc00 + (*text & 0x3ff) : *text, big);
  }
  return tn_json_parse(heap, bytes, length);
}

static void every_encoding_gives_what_clean_utf8_does(tn_heap *heap) {
#define ENCODINGS(text, compact)                                                                   \
  { text, "\xef\xbb\xbf" text, L##text, compact }
  static const struct {
    const char *utf8, *marked;
    const wchar_t *wide;
    const char *compact;
  } cases[] = {ENCODINGS("{\r\n \"\u00e9\": [\"\u20ac\U0001f600\",\r\n 2]\r\n}\r\n",
                         "{\"\u00e9\":[\"\u20ac\U0001f600\",2]}"),
               ENCODINGS("7", "7"), ENCODINGS("12", "12"), ENCODINGS("\"\u4e00\"", "\"\u4e00\""),
               ENCODINGS("\"\u0100\ufffd\"", "\"\u0100\ufffd\"")};
  for (size_t i = 0; i < COUNT(cases); i++) {
    CHECK_STRING(written(heap, parse(heap, cases[i].utf8)), cases[i].compact);
    CHECK_STRING(written(heap, parse(heap, cases[i].marked)), cases[i].compact);
    for (int form = 0; form < 4; form++)
      CHECK_STRING(written(heap, parse_utf16(heap, cases[i].wide, form & 1, form & 2)),
                   cases[i].compact);
  }
}

static void bad_text_names_line_column_and_cause_and_leaves_nothing(tn_heap *heap) {
  static const char *const cases[][3] = {
      {"", "line 1, column 1:", "no document"},
      {" \n ", "line 2, column 2:", "no document"},
      {"[\"a\",\n {\"b\": x}]", "line 2, column 8:", "'x'"},
      {"[\"a\",\r\n {\"b\": x}]", "line 2, column 8:", "'x'"},
      {"\xef\xbb\xbf[\"\xc3\xa9\xc3\xa9\" 1]", "line 1, column 7:", "'1'"},
      {"[1,]", "line 1, column 3:", "','"},
      {"{\"a\":1,}", "line 1, column 7:", "','"},
      {"{\"a\" 1}", "line 1, column 6:", "':'"},
      {"{\"a\":}", "line 1, column 6:", ""},
      {"{a:1}", "line 1, column 2:", "'a'"},
      {"{1:1}", "line 1, column 2:", "string"},
      {"[1}", "line 1, column 3:", "'}'"},
      {"]", "line 1, column 1:", "']'"},
      {"[\"open", "line 1, column 7:", "ends"},
      {"[01]", "line 1, column 3:", "'1'"},
      {"[NaN]", "line 1, column 2:", "'N'"},
      {"[1] // note", "line 1, column 5:", "after the end"},
      {"[\"\\q\"]", "line 1, column 3:", "escape"},
      {"[\"a\tb\"]", "line 1, column 4:", "\\t"},
      {"[\"caf\xe9\"]", "line 1, column 6:", "UTF-8"},
      {"[\"\\ud800\"]", "line 1, column 3:", "surrogate"}};
  holdings before = holdings_of(heap);
  for (size_t i = 0; i < COUNT(cases); i++) {
    check_test_name = cases[i][0];
    CHECK_THROWS(parse(heap, cases[i][0]), TN_ERROR_SYNTAX, cases[i][1]);
    CHECK_THROWS(parse(heap, cases[i][0]), TN_ERROR_SYNTAX, cases[i][2]);
    CHECK_HOLDINGS(before);
  }
  CHECK_THROWS(parse(heap, "[\"a\",\n1e999]"), TN_ERROR_RANGE, "line 2, column 1:");
  const wchar_t *stray_letter = L"[\n\"\u20ac\" x]", *half_a_pair = L"\"\xd800\"";
  CHECK_THROWS(parse_utf16(heap, stray_letter, true, true), TN_ERROR_SYNTAX, "line 2, column 5:");
  CHECK_THROWS(parse_utf16(heap, half_a_pair, false, true), TN_ERROR_SYNTAX, "surrogate");
  CHECK_THROWS(tn_json_parse(heap, "\xff\xfe[\0]", 5), TN_ERROR_SYNTAX, "half a character");
  CHECK_THROWS(tn_json_parse(heap, "\xff\xfe\0\0007\0\0\0", 8), TN_ERROR_SYNTAX, "UTF-32");
  CHECK_HOLDINGS(before);
}

static void a_cut_or_damaged_document_leaves_nothing(tn_heap *heap) {
  char text[] = "{\"a\":[1,-2.5e3,\"x\\n\xc3\xa9\",{\"b\":null,\"b\":[true]}],\"c\":{}}";
  holdings before = holdings_of(heap);
  for (size_t at = 0; at < sizeof text - 1; at++) {
    CHECK_THROWS(tn_json_parse(heap, text, at), TN_ERROR_SYNTAX, "line 1, column ");
    const char was = text[at], damage[] = "{}[]\",:\\0e\xff";
    for (size_t i = 0; i < sizeof damage; i++) {
      text[at] = damage[i];
      tn_value result = tn_json_parse(heap, text, sizeof text - 1);
      int kind = tn_error_kind(heap, result);
      CHECK(kind == TN_ERROR_NONE || kind == TN_ERROR_SYNTAX || kind == TN_ERROR_RANGE);
      tn_value_free(heap, result);
    }
    text[at] = was;
    CHECK_HOLDINGS(before);
  }
}

static void nest_to_the_limit(tn_heap *heap) {
  enum { LIMIT = 10000 };
  static char text[2 * LIMIT + 3];
  memset(text, '[', LIMIT + 1);
  memset(text + LIMIT + 1, ']', LIMIT + 1);
  holdings before = holdings_of(heap);
  CHECK_THROWS(parse(heap, text), TN_ERROR_RANGE, "column 10001: nesting is deeper than 10000");
  text[2 * LIMIT + 1] = 0;
  tn_value deepest = MUST(parse(heap, text + 1)), deeper = tn_array(heap);
  CHECK_OK(tn_array_push(heap, deeper, deepest));
  CHECK_STRING(written(heap, deepest), text + 1);
  CHECK_THROWS(written(heap, deeper), TN_ERROR_RANGE, "10000");
  CHECK_EQ(holdings_of(heap).values, before.values);
  tn_gc_collect(heap); /* a round that is under way keeps the bytes of the cells it has met */
  CHECK_HOLDINGS(before);
}

static void nesting_has_a_limit_and_takes_no_stack(tn_heap *heap) {
  on_stack_of(128, nest_to_the_limit, heap);
}

static void a_shared_part_is_written_twice_and_a_cycle_is_refused(tn_heap *heap) {
  tn_value root = tn_object(heap), part = tn_array(heap);
  set_named(heap, root, "a", part);
  set_named(heap, root, "gone", NO_VALUE);
  set_named(heap, root, "b", part);
  CHECK_STRING(tn_json_stringify(heap, root), "{\"a\":[],\"b\":[]}");
  CHECK_OK(tn_array_push(heap, part, root));
  tn_value_free(heap, part);
  CHECK_THROWS(written(heap, root), TN_ERROR_TYPE, "cycle");
}

static void what_json_cannot_hold_is_an_exception(tn_heap *heap) {
  tn_value object = tn_temp(heap, tn_object(heap));
  CHECK_THROWS(written(heap, tn_number(heap, NAN)), TN_ERROR_RANGE, "NaN");
  CHECK_THROWS(written(heap, tn_number(heap, -INFINITY)), TN_ERROR_RANGE, "Inf");
  CHECK_THROWS(written(heap, string_of(heap, "\xff")), TN_ERROR_TYPE, "UTF-8");
  CHECK_THROWS(written(heap, tn_function(heap, record_finalizer, NULL)), TN_ERROR_TYPE, "function");
  CHECK_THROWS(written(heap, tn_proxy(heap, object, object)), TN_ERROR_TYPE, "proxy");
  CHECK_THROWS(written(heap, tn_weak(heap, object)), TN_ERROR_TYPE, "weak");
}

static void a_long_string_is_written_whole(tn_heap *heap) {
  static char text[200000] = "\"";
  size_t length = 1;
  for (; length < sizeof text - 16; length += 9)
    memcpy(text + length, "\xf0\x9f\x98\x80\\n\xe2\x82\xac", 9);
  text[length] = '"';
  CHECK_STRING(written(heap, parse(heap, text)), text);
}

int main(void) {
  RUN(a_document_comes_back_with_its_keys_in_order);
  RUN(integers_keep_64_bits_and_larger_ones_become_doubles);
  RUN(doubles_survive_a_round_trip);
  RUN(every_encoding_gives_what_clean_utf8_does);
  RUN(bad_text_names_line_column_and_cause_and_leaves_nothing);
  RUN(a_cut_or_damaged_document_leaves_nothing);
  RUN(nesting_has_a_limit_and_takes_no_stack);
  RUN(a_shared_part_is_written_twice_and_a_cycle_is_refused);
  RUN(what_json_cannot_hold_is_an_exception);
  RUN(a_long_string_is_written_whole);
}
