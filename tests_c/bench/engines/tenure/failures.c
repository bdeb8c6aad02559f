/* Tenure: calls that fail. */
#include "common.h"

static tn_value refuse(tn_heap *heap, const tn_call_info *info, const tn_value *argv, size_t argc) {
  (void)info, (void)argv, (void)argc;
  return tn_throw(heap, FAILURE_MESSAGE);
}

static int64_t throw_message(tn_heap *heap, const trial *run) {
  tn_value function = tn_temp(heap, tn_function(heap, refuse, NULL)), self = {0};
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value result = tn_call(heap, function, self, NULL, 0);
    REQUIRE(tn_value_is_exception(heap, result));
    sum += message_digest(tn_error_message(heap, result));
    tn_value_free(heap, result);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(THROW, throw_message)

static tn_value give_up(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                        size_t argc) {
  (void)info, (void)argc;
  tn_panic(heap, tn_int(heap, tn_value_as_int(heap, argv[0]) + 1));
}

/* Holds an object while it calls the function in its data. */
static tn_value delegate(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                         size_t argc) {
  tn_temp(heap, tn_object(heap));
  return tn_call_unprotected(heap, *(tn_value *)info->data, info->self, argv, argc);
}

static int64_t panic(tn_heap *heap, const trial *run) {
  tn_value inner = tn_temp(heap, tn_function(heap, give_up, NULL));
  tn_value outer = tn_temp(heap, tn_function(heap, delegate, &inner)), self = {0};
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value argument = tn_int(heap, i), result = tn_call(heap, outer, self, &argument, 1);
    REQUIRE(tn_value_is_exception(heap, result));
    sum += take_integer(heap, tn_exception_value(heap, result));
    tn_value_free(heap, result);
    tn_value_free(heap, argument);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(PANIC, panic)
