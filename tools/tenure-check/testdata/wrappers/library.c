#include "host.h"

tn_value get(tn_heap *h, tn_value object, const char *name) {
  tn_value key = tn_key(h, name), v = tn_object_get(h, object, key);
  drop(h, key);
  return v;
}

tn_value identity(tn_value v) { return v; }
tn_value slot_peek(struct slot *s) { return s->value; }

tn_value build(tn_heap *h, int depth) {
  tn_value node = tn_array(h);
  if (depth > 0) {
    tn_value child = build(h, depth - 1); // want: leak
    tn_ok(h, tn_array_push(h, node, child));
  }
  return node;
}

tn_value sometimes_copies(tn_heap *h, tn_value v) { return step() ? v : tn_value_copy(h, v); }
void drop(tn_heap *h, tn_value v) { tn_value_free(h, v); }
void drop_if(tn_heap *h, tn_value v, bool really) {
  if (really)
    drop(h, v);
}
void drop_all(tn_heap *h, tn_value *values, size_t count) {
  for (size_t i = 0; i < count; i++)
    drop(h, values[i]);
}
void drop_at_random(tn_heap *h, tn_value v) {
  if (step())
    drop(h, v);
}
void look(tn_heap *h, tn_value v) { tn_value_is_true(h, v); }
void slot_put(struct slot *s, tn_value v) { s->value = v; } // want: field-overwritten
void slot_set(tn_heap *h, struct slot *s, tn_value v) { s->value = tn_value_copy(h, v); } // want: field-overwritten
void slot_clear(tn_heap *h, struct slot *s) {
  drop(h, s->value);
  s->value = (tn_value){0};
}

int try_put(struct slot *s, tn_value v) {
  if (step())
    return -1;
  s->value = v;
  return 0;
}

bool try_get(tn_heap *h, tn_value object, tn_value *out) {
  tn_value v = get(h, object, "x");
  if (tn_value_is_exception(h, v)) {
    drop(h, v);
    return false;
  }
  *out = v;
  return true;
}

// Functions that call each other: the first pair only borrows, and the second takes.
static void walk_item(tn_heap *h, tn_value v);
static void walk_list(tn_heap *h, tn_value v) {
  if (step())
    walk_item(h, v);
}
static void walk_item(tn_heap *h, tn_value v) {
  if (tn_value_is_object(h, v))
    walk_list(h, v);
}
static void eat(tn_heap *h, tn_value v);
static void pass_on(tn_heap *h, tn_value v) { eat(h, v); }
static void eat(tn_heap *h, tn_value v) {
  if (step())
    pass_on(h, v);
  else
    drop(h, v);
}
void recursion(tn_heap *h) {
  walk_list(h, tn_object(h)); // want: owned-argument
  walk_item(h, tn_object(h)); // want: owned-argument
  pass_on(h, tn_object(h));
  eat(h, tn_object(h));
}
