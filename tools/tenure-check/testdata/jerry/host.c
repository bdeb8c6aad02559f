#include "jerryscript.h"

struct native {
  jerry_value_t object;
};
struct native *new_native(void);

void leaks(void) {
  jerry_value_t v = jerry_object(); // want: leak
  jerry_size(v);
  jerry_size(jerry_undefined());
}

void counts_are_on_the_same_bits(void) {
  jerry_value_t v = jerry_object();
  jerry_value_copy(v);
  jerry_value_free(v);
  jerry_value_free(v);
  jerry_value_free(v); // want: double-free
}

void released_on_request(void) {
  jerry_value_free(jerry_exception_value(jerry_throw_sz(0, ""), true));
  jerry_value_t e = jerry_throw_sz(0, ""); // want: leak
  jerry_value_free(jerry_exception_value(e, false));
}

static jerry_value_t validate(int n) { return n < 0 ? jerry_throw_sz(0, "") : jerry_undefined(); }

jerry_value_t error_or_nothing(CALL_INFO, const jerry_value_t args[], uint32_t n) {
  jerry_value_t r = validate(jerry_size(args[0]));
  if (jerry_value_is_exception(r))
    return r;
  return args[0]; // want: return-borrowed
}

jerry_value_t stores(CALL_INFO, const jerry_value_t args[], uint32_t n) {
  new_native()->object = args[0]; // want: store-borrowed
  new_native()->object = args[1]; // want: field-leak
  jerry_value_copy(args[1]);
  struct native *back = new_native();
  back->object = args[2];
  jerry_object_set_native_ptr(args[2], back, 0);
  return jerry_value_copy(args[3]);
}
