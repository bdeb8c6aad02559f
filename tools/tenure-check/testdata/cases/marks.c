// The marks on a host's own functions, pointers and members.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

TN_OWNED tn_value make(tn_heap *);
TN_BORROWED tn_value peek(tn_heap *, tn_value);
void consume(tn_heap *, TN_TAKES tn_value);
void unmarked(tn_heap *, tn_value);
tn_value unmarked_result(tn_heap *);
typedef TN_OWNED tn_value (*factory)(tn_heap *);
struct methods {
  TN_OWNED tn_value (*create)(tn_heap *);
  void (*drop)(tn_heap *, TN_TAKES tn_value);
};

void callers(tn_heap *h, tn_value v) {
  make(h); // want: discarded
  consume(h, make(h));
  consume(h, peek(h, v)); // want: free-borrowed
  peek(h, make(h));       // want: owned-argument
}

void nothing_is_said_of_unmarked_prototypes(tn_heap *h) {
  unmarked(h, tn_object(h));
  unmarked_result(h);
  tn_value v = unmarked_result(h);
  unmarked(h, v);
  tn_value_free(h, v);
}

void pointers(tn_heap *h, factory f, struct methods *m) {
  f(h);         // want: discarded
  (*f)(h);      // want: discarded
  m->create(h); // want: discarded
  tn_value v = m->create(h);
  m->drop(h, v);
  m->drop(h, v); // want: double-free
}

void forgets_what_it_takes(tn_heap *h, TN_TAKES tn_value v, int c) { // want: leak
  if (c)
    tn_value_free(h, v);
}

TN_OWNED tn_value promises_owned(tn_heap *h, tn_value v) {
  return v; // want: return-borrowed
}

TN_OWNED tn_value frees_unmarked_parameter(tn_heap *h, tn_value v) {
  tn_value_free(h, v); // want: free-borrowed
  return tn_null(h);
}

TN_BORROWED tn_value promises_borrowed(tn_heap *h) {
  tn_value v = tn_object(h); // want: leak
  return v;
}

TN_BORROWED tn_value key(tn_heap *h, const char *s) { return tn_temp(h, tn_key(h, s)); }

TN_OWNED tn_value passes_on(tn_heap *h, TN_TAKES tn_value v) { return v; }

static tn_value cache;
static void keep(TN_TAKES tn_value v) { cache = v; }

void what_is_kept_stays_usable(tn_heap *h) {
  tn_value v = tn_object(h);
  keep(v);
  tn_value_is_object(h, v);
}

static tn_value cached(tn_heap *h) {
  return cache; // want: return-borrowed
}
factory bound = cached;
