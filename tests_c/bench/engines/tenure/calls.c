/* Tenure: calls of native functions. */
#include "common.h"

static tn_value add(tn_heap *heap, const tn_call_info *info, const tn_value *argv, size_t argc) {
  (void)info, (void)argc;
  return tn_int(heap, tn_value_as_int(heap, argv[0]) + tn_value_as_int(heap, argv[1]));
}

static int64_t call(tn_heap *heap, const trial *run) {
  tn_value function = tn_function(heap, add, NULL), self = tn_undefined(heap);
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value argv[2] = {tn_int(heap, i), tn_int(heap, 1)};
    sum += take_integer(heap, tn_call(heap, function, self, argv, 2));
    tn_value_free(heap, argv[0]);
    tn_value_free(heap, argv[1]);
  }
  end(heap, run, before);
  tn_value_free(heap, self);
  tn_value_free(heap, function);
  return sum;
}
PROVIDE(CALL, call)

static tn_value successor(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                          size_t argc) {
  (void)info, (void)argc;
  return tn_int(heap, tn_value_as_int(heap, argv[0]) + 1);
}

static int64_t method(tn_heap *heap, const trial *run) {
  tn_value name = tn_temp(heap, tn_key(heap, "next")), self = tn_temp(heap, tn_object(heap));
  set(heap, self, name, tn_temp(heap, tn_function(heap, successor, NULL)));
  for (int level = 0; level < CHAIN_LENGTH; level++) {
    tn_value heir = tn_temp(heap, tn_object(heap));
    set_integer(heap, heir, tn_temp(heap, tn_key(heap, field_names[level])), level);
    REQUIRE(tn_ok(heap, tn_object_set_proto(heap, heir, self)));
    self = heir;
  }
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value function = tn_object_get(heap, self, name), argument = tn_int(heap, i);
    sum += take_integer(heap, tn_call(heap, function, self, &argument, 1));
    tn_value_free(heap, argument);
    tn_value_free(heap, function);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(METHOD, method)

static tn_value to_capitals(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                            size_t argc) {
  (void)info, (void)argc;
  size_t length;
  const char *bytes = tn_string_bytes(heap, argv[0], &length);
  char *capitals = tn_scratch_alloc(heap, length);
  REQUIRE(bytes != NULL && capitals != NULL);
  copy_in_capitals(capitals, bytes, length);
  return tn_string(heap, capitals, length);
}

static int64_t upper(tn_heap *heap, const trial *run) {
  tn_value function = tn_temp(heap, tn_function(heap, to_capitals, NULL)), self = {0};
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value text = tn_string(heap, prose + piece_start(i), string_length(i));
    sum += take_string_digest(heap, tn_call(heap, function, self, &text, 1));
    tn_value_free(heap, text);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(UPPER, upper)
