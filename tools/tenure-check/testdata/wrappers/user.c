#include "../wrappers/host.h"
#include "host.h"

void results(tn_heap *h, tn_value o, struct slot *s) {
  get(h, o, "x"); // want: discarded
  text(h);        // want: discarded
  drop(h, get(h, o, "x"));
  drop(h, identity(tn_object(h)));
  identity(o);
  slot_peek(s);
}

void arguments(tn_heap *h, struct slot *s) {
  look(h, tn_object(h));        // want: owned-argument
  slot_set(h, s, tn_object(h)); // want: owned-argument
  tn_value v = tn_object(h), w = tn_object(h);
  drop(h, v);
  look(h, v); // want: use-after-free
  drop(h, w);
  drop(h, w); // want: double-free
}

void conditional(tn_heap *h, bool c) {
  drop_if(h, tn_object(h), true);
  drop_if(h, tn_object(h), false); // want: owned-argument
  tn_value v = tn_object(h);
  drop_if(h, v, c);
  drop_if(h, v, !c);
}

void takes_on_success(tn_heap *h, struct slot *s, struct slot *t) {
  tn_value v = tn_object(h);
  if (try_put(s, v) < 0)
    drop(h, v);
  tn_value w = tn_object(h); // want: leak
  try_put(t, w);
}

void gives_on_success(tn_heap *h, tn_value o) {
  tn_value v;
  if (try_get(h, o, &v))
    drop(h, v);
  if (try_get(h, o, &v)) // want: leak
    look(h, v);
}

void through_a_local_struct(tn_heap *h, tn_value o) {
  struct slot s, t;
  slot_set(h, &s, o);
  slot_clear(h, &s);
  slot_set(h, &t, o); // want: leak
}

void vectors(tn_heap *h) {
  tn_value two[] = {text(h), text(h)};
  drop_all(h, two, 2);
  tn_value six[] = {text(h), text(h), text(h), text(h), text(h), text(h)};
  drop_all(h, six, 6);
}

void cannot_tell(tn_heap *h, tn_value o) {
  drop_at_random(h, tn_object(h));
  sometimes_copies(h, o);
}

tn_value handler(tn_heap *h, const tn_call_info *info, const tn_value *argv, size_t argc) {
  drop(h, argv[0]);              // want: free-borrowed
  slot_put(info->data, argv[1]); // want: store-borrowed
  return identity(argv[2]);      // want: return-borrowed
}

tn_value sound_handler(tn_heap *h, const tn_call_info *info, const tn_value *argv, size_t argc) {
  slot_put(info->data, tn_value_copy(h, argv[1]));
  return get(h, argv[0], "x");
}

tn_value getter(tn_heap *h, const tn_call_info *info, const tn_value *argv, size_t argc) {
  return slot_peek(info->data); // want: return-borrowed
}
