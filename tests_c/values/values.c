/* Primitives, errors and exceptions, objects, arrays and proxies. */
#include "lifetimes.h"
#include <math.h>

static uint64_t next_random(uint64_t *state) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return *state ^ *state >> 32;
}

static void undefined_null_and_the_booleans_are_all_different(tn_heap *heap) {
  tn_value values[] = {tn_undefined(heap),    tn_null(heap),      tn_boolean(heap, false),
                       tn_int(heap, 0),       tn_number(heap, 0), string_of(heap, ""),
                       tn_boolean(heap, true)};
  const int kinds[] = {TN_KIND_UNDEFINED, TN_KIND_NULL,   TN_KIND_BOOLEAN, TN_KIND_INT,
                       TN_KIND_NUMBER,    TN_KIND_STRING, TN_KIND_BOOLEAN};
  for (size_t i = 0; i < COUNT(values); i++) {
    for (size_t j = 0; j < COUNT(values); j++)
      CHECK_EQ(tn_value_same(heap, values[i], values[j]), i == j);
    CHECK_EQ(tn_value_is_undefined(heap, values[i]), i == 0);
    CHECK_EQ(tn_value_is_true(heap, values[i]), i == 6);
    CHECK(!tn_value_is_object(heap, values[i]));
  }
  for (size_t i = 0; i < COUNT(values); i++)
    CHECK_KIND(values[i], kinds[i]);
}

static void integers_keep_all_64_bits(tn_heap *heap) {
  for (int bit = 0; bit < 64; bit++)
    for (int variant = 0; variant < 6; variant++) {
      uint64_t near = ((uint64_t)1 << bit) + variant / 2 - 1;
      int64_t integer = (int64_t)(variant % 2 ? -near : near);
      tn_value value = tn_int(heap, integer);
      CHECK_SAME(tn_int(heap, integer), value);
      CHECK(tn_value_as_number(heap, value) == (double)integer);
      CHECK_INT(value, integer);
    }
}

static void every_double_is_kept_bit_for_bit(tn_heap *heap) {
  uint64_t random = 2;
  for (uint64_t sign_and_exponent = 0; sign_and_exponent < 4096; sign_and_exponent++) {
    const uint64_t fractions[] = {0, 1, (1ull << 52) - 1, next_random(&random) >> 12};
    for (size_t i = 0; i < COUNT(fractions); i++) {
      union {
        uint64_t bits;
        double number;
      } in = {sign_and_exponent << 52 | fractions[i]}, back;
      tn_value value = tn_number(heap, in.number);
      back.number = tn_value_as_number(heap, value);
      CHECK_EQ(back.bits, in.bits);
      CHECK_KIND(value, TN_KIND_NUMBER);
    }
  }
}

static void nan_is_the_same_as_nan_and_zero_is_not_minus_zero(tn_heap *heap) {
  tn_value nan = tn_temp(heap, tn_number(heap, NAN)), zero = tn_temp(heap, tn_number(heap, 0.0));
  CHECK_SAME(tn_number(heap, -NAN), nan);
  CHECK(!tn_value_same(heap, zero, tn_temp(heap, tn_number(heap, -0.0))));
}

static void strings_of_any_length_keep_their_bytes_and_nuls(tn_heap *heap) {
  static char bytes[200000];
  for (size_t i = 0; i < sizeof bytes; i++)
    bytes[i] = (char)(i * 32);
  holdings before = holdings_of(heap);
  for (size_t length = 0, got; length < sizeof bytes; length += 1 + length / 64) {
    tn_value string = tn_string(heap, length ? bytes : NULL, length);
    const char *kept = tn_string_bytes(heap, string, &got);
    CHECK(got == length && memcmp(kept, bytes, length) == 0 && kept[length] == 0);
    CHECK_SAME(tn_string(heap, bytes, length), string);
    tn_value_free(heap, string);
  }
  CHECK_HOLDINGS(before);
}

static void keys_are_interned_and_collectable(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_value first = tn_key(heap, "name"), second = tn_key(heap, "name"), object = tn_object(heap);
  CHECK(tn_string_bytes(heap, first, NULL) == tn_string_bytes(heap, second, NULL));
  CHECK_OK(tn_object_set(heap, object, first, second));
  tn_value_free(heap, first);
  tn_value_free(heap, second);
  CHECK_STRING(get_named(heap, object, "name"), "name");
  tn_value_free(heap, object);
  CHECK_HOLDINGS(before);
}

static void a_key_goes_by_all_of_its_text(tn_heap *heap) {
  tn_value object = tn_temp(heap, tn_object(heap));
  tn_value keys[] = {tn_string(heap, "a\0b", 3), tn_string(heap, "a\0c", 3), tn_int(heap, 12),
                     string_of(heap, ""), string_of(heap, "a")};
  for (size_t i = 0; i < COUNT(keys); i++) {
    CHECK_OK(tn_object_set(heap, object, keys[i], tn_temp(heap, tn_int(heap, (int64_t)i))));
    tn_value_free(heap, keys[i]);
  }
  CHECK_STRING(tn_json_stringify(heap, object),
               "{\"a\\u0000b\":0,\"a\\u0000c\":1,\"12\":2,\"\":3,\"a\":4}");
  CHECK_INT(get_named(heap, object, "12"), 2);
}

static void errors_have_a_kind_and_a_message_and_are_no_exceptions(tn_heap *heap) {
  for (int kind = TN_ERROR_GENERAL; kind <= TN_ERROR_MISUSE; kind++) {
    tn_value error = MUST(tn_error(heap, kind, "what went wrong"));
    CHECK_EQ(tn_error_kind(heap, error), kind);
    CHECK_TEXT(tn_error_message(heap, error), "what went wrong");
    give_named(heap, error, "code", tn_int(heap, 7));
    CHECK_INT(get_named(heap, error, "code"), 7);
    CHECK_THROWS(tn_throw_value(heap, error), kind, "what went wrong");
    CHECK_KIND(error, TN_KIND_ERROR);
  }
  CHECK_EQ(tn_error_kind(heap, NO_VALUE), TN_ERROR_NONE);
  CHECK_TEXT(tn_error_message(heap, NO_VALUE), "");
}

static void any_value_can_be_thrown_and_taken_back_out(tn_heap *heap) {
  tn_value values[] = {tn_undefined(heap),    tn_null(heap),   tn_int(heap, 3), tn_number(heap, .5),
                       string_of(heap, "ow"), tn_object(heap), tn_dict(heap)};
  for (size_t i = 0; i < COUNT(values); i++) {
    tn_value exception = tn_throw_value(heap, values[i]);
    CHECK_SAME(tn_exception_value(heap, exception), values[i]);
    tn_value_free(heap, values[i]);
    CHECK_THROWS(tn_value_copy(heap, exception), TN_ERROR_GENERAL, i == 4 ? "ow" : "");
    CHECK_KIND(exception, TN_KIND_EXCEPTION);
  }
  tn_heap_interrupt(heap);
  tn_value error = tn_exception_value(heap, tn_temp(heap, tn_heap_poll(heap)));
  CHECK_EQ(tn_error_kind(heap, error), TN_ERROR_TIMEOUT);
  CHECK_KIND(error, TN_KIND_ERROR);
}

/* Random edits against a list of the keys in order, across each change of the table's size. */
static void keys_stay_in_insertion_order(tn_heap *heap) {
  uint64_t random = 3;
  for (int range = 2; range <= 128; range *= 2) {
    tn_scope scope = tn_scope_open(heap);
    tn_value object = tn_temp(heap, tn_object(heap)), keys[128];
    int order[128], held[128], count = 0;
    for (int i = 0; i < range; i++)
      keys[i] = tn_temp(heap, tn_int(heap, i));
    for (int edit = 0; edit < 20 * range; edit++) {
      int k = (int)(next_random(&random) % (unsigned)range), at = 0;
      while (at < count && order[at] != k)
        at++;
      CHECK_BOOLEAN(tn_object_has(heap, object, keys[k]), at < count);
      if (at < count)
        CHECK_SAME(tn_object_get(heap, object, keys[k]), keys[held[k]]);
      if (next_random(&random) % 3) {
        CHECK_OK(tn_object_set(heap, object, keys[k], keys[held[k] = edit % range]));
        order[at] = k, count += at == count;
      } else {
        CHECK_BOOLEAN(tn_object_delete(heap, object, keys[k]), true);
        if (at < count)
          memmove(&order[at], &order[at + 1], (size_t)(--count - at) * sizeof *order);
      }
    }
    tn_value listed = tn_temp(heap, tn_object_keys(heap, object));
    CHECK_EQ(tn_array_length(heap, listed), count);
    for (int i = 0; i < count; i++) {
      char name[16];
      snprintf(name, sizeof name, "%d", order[i]);
      CHECK_STRING(tn_array_get(heap, listed, (size_t)i), name);
    }
    tn_scope_close(heap, scope);
  }
}

static void get_and_has_follow_the_prototypes_and_set_and_delete_do_not(tn_heap *heap) {
  tn_value base = tn_temp(heap, tn_json_parse(heap, "{\"k\":1}", 7));
  tn_value middle = tn_temp(heap, tn_array(heap)), heir = tn_temp(heap, tn_object(heap));
  tn_value key = tn_temp(heap, tn_key(heap, "k"));
  CHECK_KIND(tn_object_get_proto(heap, heir), TN_KIND_NULL);
  CHECK_OK(tn_object_set_proto(heap, middle, base));
  CHECK_OK(tn_object_set_proto(heap, heir, middle));
  CHECK_SAME(tn_object_get_proto(heap, heir), middle);
  CHECK_BOOLEAN(tn_object_has(heap, heir, key), true);
  CHECK_EQ(tn_array_length(heap, tn_temp(heap, tn_object_keys(heap, heir))), 0);
  set_named(heap, heir, "k", NO_VALUE);
  CHECK_KIND(tn_object_get(heap, heir, key), TN_KIND_UNDEFINED);
  for (int i = 0; i < 2; i++) {
    CHECK_OK(tn_object_delete(heap, heir, key));
    CHECK_INT(tn_object_get(heap, heir, key), 1);
  }
  CHECK_OK(tn_object_set_proto(heap, middle, tn_temp(heap, tn_null(heap))));
  CHECK_BOOLEAN(tn_object_has(heap, heir, key), false);
}

static void a_prototype_loop_is_refused(tn_heap *heap) {
  tn_value first = tn_temp(heap, tn_object(heap)), last = first;
  for (int length = 1; length < 40; length++) {
    CHECK_THROWS(tn_object_set_proto(heap, first, last), TN_ERROR_TYPE, "");
    CHECK_KIND(tn_object_get_proto(heap, first), TN_KIND_NULL);
    tn_value next = tn_temp(heap, tn_object(heap));
    CHECK_OK(tn_object_set_proto(heap, next, last));
    last = next;
  }
  tn_value proxy = tn_temp(heap, tn_proxy(heap, first, first));
  CHECK_THROWS(tn_object_set_proto(heap, proxy, last), TN_ERROR_TYPE, "");
  CHECK_THROWS(tn_object_set_proto(heap, last, proxy), TN_ERROR_TYPE, "proxy");
}

static void arrays_grow_shrink_and_keep_items_apart_from_properties(tn_heap *heap) {
  tn_value array = tn_temp(heap, tn_array(heap)), item = tn_temp(heap, string_of(heap, "x"));
  CHECK_KIND(tn_array_pop(heap, array), TN_KIND_UNDEFINED);
  CHECK_BOOLEAN(tn_array_push(heap, array, item), true);
  CHECK_BOOLEAN(tn_array_set(heap, array, 3, item), true);
  give_named(heap, array, "0", tn_int(heap, 9));
  CHECK_STRING(tn_json_stringify(heap, array), "[\"x\",null,null,\"x\"]");
  CHECK_KIND(tn_array_get(heap, array, 1), TN_KIND_UNDEFINED);
  CHECK_KIND(tn_array_get(heap, array, SIZE_MAX), TN_KIND_UNDEFINED);
  CHECK_SAME(tn_array_pop(heap, array), item);
  CHECK_EQ(tn_array_length(heap, array), 3);
  CHECK_OK(tn_array_set(heap, array, 5000, item));
  CHECK_KIND(tn_array_get(heap, array, 3), TN_KIND_UNDEFINED);
  CHECK_INT(get_named(heap, array, "0"), 9);
}

/* Gives [self, arguments...]. */
HANDLER(list_what_was_given) {
  tn_value given = tn_array(heap);
  CHECK_OK(tn_array_push(heap, given, info->self));
  for (size_t i = 0; i < argc; i++)
    CHECK_OK(tn_array_push(heap, given, argv[i]));
  return given;
}

static TN_OWNED tn_value operate(tn_heap *heap, int operation, tn_value object, tn_value key) {
  return operation == 0   ? tn_object_keys(heap, object)
         : operation == 1 ? tn_object_get(heap, object, key)
         : operation == 2 ? tn_object_has(heap, object, key)
         : operation == 3 ? tn_object_delete(heap, object, key)
                          : tn_object_set(heap, object, key, object);
}

static void each_trap_stands_in_for_its_call(tn_heap *heap) {
  const char *const names[] = {"keys", "get", "has", "delete", "set"};
  tn_value target = tn_temp(heap, tn_json_parse(heap, "{\"k\":1}", 7));
  tn_value traps = tn_temp(heap, tn_object(heap)), key = tn_temp(heap, tn_key(heap, "k"));
  tn_value proxy = tn_temp(heap, tn_proxy(heap, target, traps));
  tn_value outer = tn_temp(heap, tn_proxy(heap, proxy, target));
  for (int i = 0; i < 5; i++) {
    give_named(heap, traps, names[i], tn_function(heap, list_what_was_given, NULL));
    tn_value given = tn_temp(heap, operate(heap, i, outer, key));
    const tn_value wanted[] = {traps, target, key, outer};
    size_t count = i == 0 ? 2 : i == 4 ? 4 : 3;
    CHECK_EQ(tn_array_length(heap, given), count);
    for (size_t j = 0; j < count; j++)
      CHECK_SAME(tn_array_get(heap, given, j), wanted[j]);
    set_named(heap, traps, names[i], key);
    CHECK_THROWS(operate(heap, i, proxy, key), TN_ERROR_TYPE, "not a function");
    delete_named(heap, traps, names[i]);
  }
  CHECK_STRING(tn_json_stringify(heap, target), "{\"k\":1}");
}

static void without_a_trap_a_call_goes_to_the_target(tn_heap *heap) {
  tn_value target = tn_temp(heap, tn_object(heap)), key = tn_temp(heap, tn_key(heap, "k"));
  tn_value proxy = tn_temp(heap, tn_proxy(heap, target, tn_temp(heap, tn_object(heap))));
  CHECK_OK(tn_object_set(heap, proxy, key, key));
  CHECK_SAME(tn_object_get(heap, target, key), key);
  CHECK_SAME(tn_object_get(heap, proxy, key), key);
  CHECK_BOOLEAN(tn_object_has(heap, proxy, key), true);
  CHECK_SAME(tn_array_get(heap, tn_temp(heap, tn_object_keys(heap, proxy)), 0), key);
  CHECK_OK(tn_object_delete(heap, proxy, key));
  CHECK_BOOLEAN(tn_object_has(heap, target, key), false);
}

HANDLER(ask_the_proxy_again) { return tn_object_get(heap, *(tn_value *)info->data, argv[1]); }

static void a_trap_that_springs_itself_meets_the_depth_limit(tn_heap *heap) {
  tn_value traps = tn_temp(heap, tn_object(heap));
  tn_value proxy = tn_temp(heap, tn_proxy(heap, traps, traps));
  give_named(heap, traps, "get", tn_function(heap, ask_the_proxy_again, &proxy));
  CHECK_THROWS(get_named(heap, proxy, "k"), TN_ERROR_RANGE, "nested");
}

/* Pops leave stale items in the array's block, and each length leaves some in the blocks that it
 * frees. The far ends lie within that block, in a larger one, and in a mapping of its own. */
static void the_gap_of_a_sparse_set_is_undefined_also_after_pops(tn_heap *heap) {
  const size_t lengths[] = {0, 3, 100, 1000, 5000}, gaps[] = {1, 50, 900, 4000, 20000};
  tn_value item = tn_object(heap);
  for (size_t i = 0; i < COUNT(lengths) * COUNT(gaps); i++) {
    size_t filled = lengths[i / COUNT(gaps)], kept = filled / 3, far = kept + gaps[i % COUNT(gaps)];
    tn_value array = tn_array(heap);
    for (size_t n = 0; n < filled; n++)
      CHECK_OK(tn_array_push(heap, array, item));
    for (size_t n = filled; n > kept; n--)
      CHECK_SAME(tn_array_pop(heap, array), item);
    CHECK_OK(tn_array_set(heap, array, far, item));
    CHECK_EQ(tn_array_length(heap, array), far + 1);
    for (size_t n = 0; n <= far; n++)
      CHECK_SAME(tn_array_get(heap, array, n), n < kept || n == far ? item : NO_VALUE);
    tn_value_free(heap, array);
  }
  tn_value_free(heap, item);
}

int main(void) {
  RUN(undefined_null_and_the_booleans_are_all_different);
  RUN(integers_keep_all_64_bits);
  RUN(every_double_is_kept_bit_for_bit);
  RUN(nan_is_the_same_as_nan_and_zero_is_not_minus_zero);
  RUN(strings_of_any_length_keep_their_bytes_and_nuls);
  RUN(keys_are_interned_and_collectable);
  RUN(a_key_goes_by_all_of_its_text);
  RUN(errors_have_a_kind_and_a_message_and_are_no_exceptions);
  RUN(any_value_can_be_thrown_and_taken_back_out);
  RUN(keys_stay_in_insertion_order);
  RUN(get_and_has_follow_the_prototypes_and_set_and_delete_do_not);
  RUN(a_prototype_loop_is_refused);
  RUN(arrays_grow_shrink_and_keep_items_apart_from_properties);
  RUN(each_trap_stands_in_for_its_call);
  RUN(without_a_trap_a_call_goes_to_the_target);
  RUN(a_trap_that_springs_itself_meets_the_depth_limit);
  RUN(the_gap_of_a_sparse_set_is_undefined_also_after_pops);
}
