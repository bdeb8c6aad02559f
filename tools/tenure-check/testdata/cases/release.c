// Mistakes with a reference after its release.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

struct holder {
  tn_value value;
  int count;
};
void refill(struct holder *);

void twice(tn_heap *h) {
  tn_value v = tn_object(h);
  tn_value_free(h, v);
  tn_value_free(h, v); // want: double-free
}

void twice_through_alias(tn_heap *h) {
  tn_value v = tn_object(h), alias = v;
  tn_ok(h, v);
  tn_value_free(h, alias); // want: double-free
}

void twice_through_pointer(tn_heap *h) {
  tn_value v = tn_object(h), *p = &v;
  tn_value_free(h, *p);
  tn_value_free(h, v); // want: double-free
}

void copies_are_released_apart(tn_heap *h) {
  tn_value v = tn_object(h), copy = tn_value_copy(h, v);
  tn_value_free(h, v);
  tn_value_is_true(h, copy);
  tn_value_free(h, copy);
}

void member_twice(tn_heap *h, struct holder *s) {
  tn_value_free(h, s->value);
  tn_value_free(h, s->value); // want: double-free
}

void member_refilled(tn_heap *h, struct holder *s) {
  tn_value_free(h, s->value);
  refill(s);
  tn_value_free(h, s->value);
  s->value = tn_object(h);
  tn_value_free(h, s->value);
}

bool used(tn_heap *h) {
  tn_value v = tn_object(h);
  tn_value_free(h, v);
  return tn_value_is_object(h, v); // want: use-after-free
}

void used_in_vector(tn_heap *h, tn_value f) {
  tn_value args[2] = {tn_int(h, 1), tn_int(h, 2)};
  tn_value_free(h, args[1]);
  tn_ok(h, tn_call(h, f, f, args, 1));
  tn_ok(h, tn_call(h, f, f, args, 2)); // want: use-after-free
  tn_value_free(h, args[0]);
}

void stored(tn_heap *h, struct holder *s) {
  tn_value v = tn_object(h);
  tn_value_free(h, v);
  s->value = v; // want: use-after-free
}

void rooted(tn_heap *h) {
  tn_value v = tn_object(h);
  tn_gc_root(h, v);
  tn_value_free(h, v);
  tn_value_is_object(h, v);
  tn_gc_unroot(h, v);
}

void temporary(tn_heap *h) {
  tn_value v = tn_object(h);
  tn_temp(h, v);
  tn_value_is_object(h, v);
}

tn_value returned(tn_heap *h) {
  tn_value v = tn_object(h);
  tn_value_free(h, v);
  return v; // want: return-after-free
}

tn_value returned_after_ok(tn_heap *h, tn_value o) {
  tn_value r = tn_array_push(h, o, o);
  if (!tn_ok(h, r))
    return r; // want: return-after-free
  return tn_null(h);
}

tn_value returned_sound(tn_heap *h) {
  tn_value v = tn_object(h);
  tn_value_free(h, v);
  v = tn_array(h);
  return v;
}
