/* Scheme's data as Tenure's values, and errors as panics. */
#include "scheme.h"
#include <stdarg.h>
#include <string.h>

tn_value keep(Scheme *s, TN_TAKES tn_value result) {
  if (tn_value_is_exception(s->heap, result))
    tn_panic(s->heap, result);
  return tn_temp(s->heap, result);
}

void must(Scheme *s, TN_TAKES tn_value result) {
  if (tn_value_is_exception(s->heap, result))
    tn_panic(s->heap, result);
  tn_value_free(s->heap, result);
}

void fail(Scheme *s, int kind, const char *format, ...) {
  char message[512];
  va_list arguments;
  va_start(arguments, format);
  if (vsnprintf(message, sizeof message, format, arguments) >= (int)sizeof message)
    strcpy(message + sizeof message - sizeof "...", "...");
  va_end(arguments);
  tn_panic(s->heap, tn_error(s->heap, kind, message));
}

tn_value call_with(Scheme *s, tn_value function, tn_value first, tn_value second) {
  tn_value arguments[] = {first, second};
  return keep(s, tn_call(s->heap, function, NOTHING, arguments, 2));
}

tn_value get(Scheme *s, tn_value object, tn_value key) {
  return keep(s, tn_object_get(s->heap, object, key));
}

void set(Scheme *s, tn_value object, tn_value key, tn_value value) {
  must(s, tn_object_set(s->heap, object, key, value));
}

tn_value instance_of(Scheme *s, tn_value prototype) {
  tn_value object = keep(s, tn_object(s->heap));
  must(s, tn_object_set_proto(s->heap, object, prototype));
  return object;
}

bool is_instance(Scheme *s, tn_value value, tn_value prototype) {
  return tn_value_is_object(s->heap, value) &&
         tn_value_same(s->heap, keep(s, tn_object_get_proto(s->heap, value)), prototype);
}

void define_native(Scheme *s, const char *name, const tn_native_info *sort, const void *data) {
  tn_value object = keep(s, tn_object(s->heap)), symbol = keep(s, tn_key(s->heap, name));
  must(s, tn_object_set_native(s->heap, object, sort, (void *)data));
  set(s, object, s->keys.name, symbol);
  set(s, s->globals, symbol, object);
}

const void *native_of(Scheme *s, tn_value value, const tn_native_info *sort) {
  return tn_value_is_object(s->heap, value) ? tn_object_get_native(s->heap, value, sort) : NULL;
}

tn_value integer(Scheme *s, int64_t number) { return keep(s, tn_int(s->heap, number)); }

tn_value boolean(Scheme *s, bool truth) { return keep(s, tn_boolean(s->heap, truth)); }

tn_value string(Scheme *s, tn_value text) {
  tn_value object = instance_of(s, s->string_type);
  set(s, object, s->keys.text, text);
  return object;
}

tn_value text_of(Scheme *s, tn_value string) {
  if (!is_instance(s, string, s->string_type))
    fail(s, TN_ERROR_TYPE, "not a string: %s", show(s, string));
  return get(s, string, s->keys.text);
}

tn_value new_text(Scheme *s, const char *characters) {
  return keep(s, tn_string(s->heap, characters, strlen(characters)));
}

void append(Scheme *s, tn_value *text, tn_value more) {
  size_t length;
  const char *bytes = tn_string_bytes(s->heap, more, &length);
  must(s, tn_string_append(s->heap, text, bytes, length));
}

void append_byte(Scheme *s, tn_value *text, int byte) {
  char character = (char)byte;
  must(s, tn_string_append(s->heap, text, &character, 1));
}

const char *characters(Scheme *s, tn_value text) { return tn_string_bytes(s->heap, text, NULL); }

bool is_false(Scheme *s, tn_value value) {
  return tn_value_kind(s->heap, value) == TN_KIND_BOOLEAN && !tn_value_is_true(s->heap, value);
}

bool is_symbol(Scheme *s, tn_value value) {
  return tn_value_kind(s->heap, value) == TN_KIND_STRING;
}

bool is_pair(Scheme *s, tn_value value) { return tn_value_kind(s->heap, value) == TN_KIND_ARRAY; }

bool is_nil(Scheme *s, tn_value value) { return tn_value_kind(s->heap, value) == TN_KIND_NULL; }

tn_value cons(Scheme *s, tn_value first, tn_value rest) {
  tn_value pair = keep(s, tn_array(s->heap));
  must(s, tn_array_push(s->heap, pair, first));
  must(s, tn_array_push(s->heap, pair, rest));
  return pair;
}

tn_value item(Scheme *s, tn_value array, size_t index) {
  return keep(s, tn_array_get(s->heap, array, index));
}

static void need_pair(Scheme *s, tn_value value) {
  if (!is_pair(s, value))
    fail(s, TN_ERROR_TYPE, "not a pair: %s", show(s, value));
}

tn_value car(Scheme *s, tn_value pair) {
  need_pair(s, pair);
  return item(s, pair, 0);
}

tn_value cdr(Scheme *s, tn_value pair) {
  need_pair(s, pair);
  return item(s, pair, 1);
}

void set_part(Scheme *s, tn_value pair, size_t part, tn_value value) {
  need_pair(s, pair);
  must(s, tn_array_set(s->heap, pair, part, value));
}

tn_value list_of(Scheme *s, tn_value array, size_t first, tn_value tail) {
  for (size_t i = tn_array_length(s->heap, array); i > first; i--)
    tail = cons(s, item(s, array, i - 1), tail);
  return tail;
}

/* A second walker at half the speed meets the first only in a circle. */
tn_value push_all(Scheme *s, tn_value array, tn_value list) {
  tn_value slow = list;
  for (size_t steps = 1; is_pair(s, list); steps++) {
    must(s, tn_array_push(s->heap, array, car(s, list)));
    list = cdr(s, list);
    if (steps % 2 == 0 && tn_value_same(s->heap, slow = cdr(s, slow), list))
      fail(s, TN_ERROR_TYPE, "the list is circular");
  }
  return list;
}
