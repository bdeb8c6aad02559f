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
