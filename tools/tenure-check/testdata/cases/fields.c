// References that live in structs and globals, judged across functions.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

#define HANDLER(name) tn_value name(tn_heap *h, const tn_call_info *info, const tn_value *argv, size_t argc)
void enlist(void *);

struct timer { tn_value callback; };

struct timer *timer_new(tn_heap *h, tn_value f) {
  struct timer *t = malloc(sizeof *t);
  if (t)
    t->callback = tn_value_copy(h, f);
  return t;
}
void timer_init(tn_heap *h, struct timer *t, tn_value f) { t->callback = tn_value_copy(h, f); }
void timer_change(tn_heap *h, struct timer *t, tn_value f) {
  t->callback = tn_value_copy(h, f); // want: field-overwritten
}
void timer_free(struct timer *t) {
  free(t); // want: field-leak
}

// The same, done right.
struct watch { tn_value callback, data; int armed; };

static void watch_fill(tn_heap *h, struct watch *w, tn_value f) {
  w->callback = tn_value_copy(h, f);
  w->data = tn_object(h);
}
struct watch *watch_new(tn_heap *h, tn_value f) {
  struct watch *w = malloc(sizeof *w);
  if (w && !tn_value_is_true(h, f)) {
    free(w);
    return NULL;
  } else if (w)
    watch_fill(h, w, f);
  return w;
}
void watch_set(tn_heap *h, struct watch *w, tn_value f) {
  tn_value old = w->callback;
  w->callback = tn_value_copy(h, f);
  tn_value_free(h, old);
}
void watch_arm(tn_heap *h, struct watch *w, tn_value f) {
  if (!w->armed)
    w->callback = tn_value_copy(h, f);
}
void watch_cache(tn_heap *h, struct watch *w) {
  if (!w->data.bits)
    w->data = tn_object(h);
}
TN_OWNED tn_value watch_take(struct watch *w) {
  tn_value data = w->data;
  w->data = (tn_value){0};
  return data;
}
static void watch_empty(tn_heap *h, struct watch *w) {
  tn_value_free(h, w->callback);
  tn_value_free(h, w->data);
}
static void dispose(void *memory) { free(memory); }
void watch_free(tn_heap *h, struct watch *w) {
  watch_empty(h, w);
  dispose(w);
}

// And wrong, one way at a time.
void watch_swap(tn_heap *h, struct watch *w, tn_value f) {
  tn_value old = w->callback;
  w->callback = tn_value_copy(h, f); // want: field-overwritten
  tn_value_is_true(h, old);
}
void watch_forget(struct watch *w) {
  w->data = (tn_value){0}; // want: field-overwritten
}
void watch_cancel(tn_heap *h, struct watch *w) {
  tn_value_free(h, w->callback); // want: field-dangling
}

struct pair { tn_value first, second, ends[2]; };

void pair_init(tn_heap *h, struct pair *p) {
  p->first = tn_object(h);
  p->second = tn_object(h);
  p->ends[0] = tn_object(h);
}
void hook_forgets_a_member(void *data, tn_heap *h) {
  tn_value_free(h, ((struct pair *)data)->first);
  tn_value_free(h, ((struct pair *)data)->ends[0]);
  tn_value_free(h, ((struct pair *)data)->ends[1]);
  dispose(data); // want: field-leak
}
void unlinks_and_forgets_an_element(tn_heap *h, struct pair *p) {
  enlist(p);
  tn_value_free(h, p->first);
  tn_value_free(h, p->second);
  tn_value_free(h, p->ends[0]);
  free(p); // want: field-leak
}

// One function lets go, and a later callback frees.
struct handle { tn_value object; };

void handle_open(tn_heap *h, struct handle *p) { p->object = tn_object(h); }
void handle_close(tn_heap *h, struct handle *p) {
  tn_value_free(h, p->object);
  p->object = (tn_value){0};
  enlist(p);
}
void handle_closed(struct handle *p) { free(p); }

typedef struct { tn_value never, by_address, *items; } cache;
void release_at(tn_value *);

void cache_init(tn_heap *h, cache *c) {
  c->never = tn_object(h); // want: field-leak
  c->by_address = tn_object(h);
  c->items[0] = tn_object(h);
}
void cache_done(cache *c) {
  release_at(&c->by_address);
  free(c->items); // want: field-leak
}
void cache_free(tn_heap *h, cache *c, int n) {
  while (n--)
    tn_value_free(h, c->items[n]);
  free(c->items);
}

struct table { struct entry { tn_value key, value; } *entries; int count; };

void table_add(tn_heap *h, struct table *t, tn_value key) {
  t->entries[t->count].key = tn_value_copy(h, key);
  t->entries[t->count++].value = tn_object(h);
}
void table_destroy(tn_heap *h, struct table *t) {
  for (int i = 0; i < t->count; i++)
    tn_value_free(h, t->entries[i].key);
  free(t->entries); // want: field-leak
}

struct result { tn_value value; };

void result_fill(tn_heap *h, struct result *r) { r->value = tn_object(h); }
void uses_a_result(tn_heap *h) {
  struct result r;
  result_fill(h, &r);
  tn_value_free(h, r.value);
}

static tn_value latest; // only a record, to compare with

HANDLER(makes_the_next) {
  if (tn_value_same(h, latest, argv[0]))
    return tn_null(h);
  latest = tn_object(h);
  return latest;
}

static tn_value listener;

HANDLER(listen) {
  listener = tn_value_copy(h, argv[0]); // want: field-overwritten
  return tn_null(h);
}
HANDLER(listen_instead) {
  tn_value_free(h, listener);
  listener = tn_value_copy(h, argv[0]);
  return tn_null(h);
}
HANDLER(stop_listening) {
  tn_value_free(h, listener); // want: field-dangling
  return tn_null(h);
}
void shutdown_all(tn_heap *h) { tn_value_free(h, listener); }

struct sock { tn_value self; };

static tn_value sock_make(tn_heap *h) {
  struct sock *s = malloc(sizeof *s);
  tn_value object = tn_object(h);
  s->self = object; // want: store-borrowed
  enlist(s);
  return object;
}
void accepts(tn_heap *h) { tn_value_free(h, sock_make(h)); }
void only_looks(tn_heap *h) { tn_value_is_true(h, sock_make(h)); }
void sock_close(tn_heap *h, struct sock *s) {
  tn_value_free(h, s->self);
  free(s);
}

struct child { TN_BORROWED tn_value parent; };

void adopts(tn_heap *h, struct child *c) {
  tn_value parent = tn_object(h);
  c->parent = parent;
  tn_value_free(h, parent);
}
HANDLER(points_back) {
  ((struct child *)info->data)->parent = argv[0];
  return tn_null(h);
}
void gives_to_the_weak(tn_heap *h, struct child *c) {
  c->parent = tn_object(h); // want: leak
}
void releases_the_weak(tn_heap *h, struct child *c) {
  tn_value_free(h, c->parent); // want: free-borrowed
}

struct stack { tn_value slots[64]; int top; };

void push(struct stack *s, TN_TAKES tn_value v) { s->slots[s->top++] = v; }
static tn_value pop(struct stack *s) { return s->slots[--s->top]; } // want: field-leak
void drops_the_top(tn_heap *h, struct stack *s) { tn_value_free(h, pop(s)); }
void loses_the_top(struct stack *s) { pop(s); }
void steps_over_the_top(struct stack *s) {
  s->top--; // want: field-leak
}

static tn_value remembered, shared_empty;

void remembers(tn_heap *h) {
  remembered = tn_object(h); // want: field-leak
}
void shared_empty_init(tn_heap *h) { shared_empty = tn_object(h); }
void shared_empty_cleanup(tn_heap *h) { tn_value_free(h, shared_empty); }
