// Owned references that are lost, and the sound form of each.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

int error_path(tn_heap *h, int bad) {
  tn_value v = tn_object(h); // want: leak
  if (bad)
    return -1;
  tn_value_free(h, v);
  return 0;
}

int error_path_sound(tn_heap *h, int bad) {
  tn_value v = tn_object(h);
  if (bad) {
    tn_value_free(h, v);
    return -1;
  }
  tn_value_free(h, v);
  return 0;
}

void exception_is_owned_too(tn_heap *h) {
  tn_value v = tn_json_parse(h, "1", 1); // want: leak
  if (tn_value_is_exception(h, v))
    return;
  tn_value_free(h, v);
}

void undefined_needs_no_release(tn_heap *h, tn_value o, tn_value k, int c) {
  tn_value none = {0}, maybe = {0};
  tn_ok(h, tn_object_set(h, o, k, none));
  if (c)
    maybe = tn_object(h);
  if (!tn_value_is_undefined(h, maybe))
    tn_value_free(h, maybe);
  tn_ok(h, tn_call(h, o, none, NULL, 0));
}

// Checked mode reports these too: only the value that is all zero needs no release.
void undefined_from_a_call(tn_heap *h, tn_value o, tn_value k) {
  tn_value absent = tn_object_get(h, o, k); // want: leak
  if (!tn_value_is_undefined(h, absent))
    tn_value_free(h, absent);
  tn_ok(h, tn_call(h, o, tn_undefined(h), NULL, 0)); // want: owned-argument
}

void sentinel_guards_another(tn_heap *h, int c) {
  tn_value a = {0}, b = {0};
  if (c) {
    a = tn_object(h);
    b = tn_array(h);
  }
  if (!tn_value_is_undefined(h, a)) {
    tn_value_free(h, a);
    tn_value_free(h, b);
  }
}

void bits_as_sentinel(tn_heap *h, int c) {
  tn_value a = {0};
  if (c)
    a = tn_object(h);
  if (a.bits)
    tn_value_free(h, a);
}

void discarded(tn_heap *h, tn_value o) {
  tn_array_push(h, o, o);       // want: discarded
  (void)tn_array_push(h, o, o); // want: discarded
  tn_ok(h, tn_array_push(h, o, o));
}

void overwritten(tn_heap *h) {
  tn_value v = tn_object(h); // want: overwritten
  v = tn_array(h);
  tn_value_free(h, v);
}

void overwritten_sound(tn_heap *h) {
  tn_value v = tn_object(h), old = v;
  v = tn_array(h);
  tn_value_free(h, old);
  tn_value_free(h, v);
}

void overwritten_by_its_conversion(tn_heap *h) {
  tn_value v = tn_int(h, 1); // want: overwritten
  v = tn_value_to_string(h, v);
  tn_value_free(h, v);
}

tn_value argument(tn_heap *h, tn_value o) {
  return tn_object_get(h, o, tn_key(h, "x")); // want: owned-argument
}

tn_value argument_sound(tn_heap *h, tn_value o) {
  return tn_object_get(h, o, tn_temp(h, tn_key(h, "x")));
}

void copy_is_its_own_reference(tn_heap *h) {
  tn_value a = tn_object(h);
  tn_value b = tn_value_copy(h, a); // want: leak
  tn_value_free(h, a);
  tn_value_is_true(h, b);
}

void mutator_keeps_it_owned(tn_heap *h, tn_value item, int bad) {
  tn_value list = tn_list(h, NULL, 0); // want: leak
  if (!tn_ok(h, tn_list_append(h, &list, item)) || bad)
    return;
  tn_value_free(h, list);
}

void mutator_sound(tn_heap *h, tn_value item) {
  tn_value list = tn_list(h, NULL, 0);
  tn_ok(h, tn_list_append(h, &list, item));
  tn_value_free_later(h, list);
}

typedef tn_value my_value;
void host_typedef(tn_heap *h, int c) {
  my_value v = tn_object(h); // want: leak
  if (c)
    tn_value_free(h, v);
}
