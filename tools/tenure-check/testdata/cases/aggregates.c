// References in arrays, structs and variables with a cleanup function.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

struct pair {
  int tag;
  tn_value first, second;
  char name[16];
};
struct nested {
  int n;
  union {
    double d;
    struct {
      int pad;
      tn_value v;
    };
  };
  struct pair pair;
};
void keep(void *);

void member(tn_heap *h) {
  struct pair p = {.first = tn_object(h)};
  p.second = tn_array(h); // want: leak
  strcpy(p.name, "x");
  tn_value_free(h, p.first);
}

void copied(tn_heap *h) {
  struct pair p = {0, tn_object(h), tn_array(h)}, q = p;
  tn_value_free(h, q.first);
  tn_value_free(h, p.second);
  tn_value_free(h, q.second); // want: double-free
}

void nested(tn_heap *h) {
  struct nested s = {1, {.v = tn_object(h)}, .pair.second = tn_array(h)};
  struct pair *p = &s.pair;
  tn_value_free(h, s.v);
  tn_value_free(h, p->second);
}

void table(tn_heap *h) {
  struct pair t[] = {{1, tn_object(h)}, {2, tn_object(h)}};
  tn_value_free(h, t[0].first);
  tn_value_free(h, t[1].first);
}

struct pair returned(tn_heap *h) {
  return (struct pair){0, tn_object(h), tn_array(h)};
}

static void drop_pair(tn_heap *h, struct pair p) {
  tn_value_free(h, p.first);
  tn_value_free(h, p.second);
}

void by_value(tn_heap *h) {
  drop_pair(h, returned(h));
  struct pair p = returned(h); // want: leak
  tn_value_free(h, p.first);
}

void literal(tn_heap *h, tn_value f) {
  tn_ok(h, tn_call(h, f, f, (tn_value[]){f, f}, 2));
  tn_ok(h, tn_call(h, f, f, (tn_value[]){tn_int(h, 1)}, 1)); // want: leak
}

void escapes(tn_heap *h, struct pair *out) {
  struct pair p = {0, tn_object(h)};
  keep(&p);
  tn_value v = tn_object(h), w = tn_object(h);
  memcpy(&out->first, &v, sizeof v);
  keep((void *)w.bits);
  out->second = tn_object(h);
}

void container_freed_first(tn_heap *h) {
  struct pair *p = malloc(sizeof *p);
  p->first = tn_object(h); // want: leak
  free(p);
}

struct pair *container_returned(tn_heap *h) {
  struct pair *p = malloc(sizeof *p);
  if (!p)
    return NULL;
  p->first = tn_object(h);
  return p;
}

static tn_heap *heap;
static void release(tn_value *v) { tn_value_free(heap, *v); }
#define AUTO __attribute__((cleanup(release)))

int cleanup_on_every_exit(int c) {
  AUTO tn_value v = tn_object(heap);
  for (int i = 0; i < c; i++) {
    tn_value w AUTO = tn_object(heap);
    if (i == 1)
      continue;
    if (i == 2)
      goto out;
    if (c == 7)
      return 1;
  }
out:
  return 0;
}

void cleanup_after_free(void) {
  AUTO tn_value v = tn_object(heap);
  tn_value_free(heap, v);
} // want: double-free

tn_value cleanup_before_return(void) {
  AUTO tn_value v = tn_object(heap);
  return v; // want: return-after-free
}

tn_value cleanup_disarmed(void) {
  AUTO tn_value v = tn_object(heap);
  tn_value result = v;
  v = (tn_value){0};
  return result;
}

void cleared_first(tn_heap *h) {
  struct pair p;
  memset(&p, 0, sizeof p);
  p.first = tn_object(h); // want: leak
}

#define FIVE(x) x, x, x, x, x

void long_table(tn_heap *h) {
  tn_value rows[] = {FIVE(FIVE(FIVE(tn_null(h))))}; // want: leak
  for (int i = 0; i < 124; i++)
    tn_value_free(h, rows[i]);
}

// The first member is owned on every path, whatever becomes of the second.
int coin(void);
TN_BORROWED tn_value lend(void);
static struct pair first_and_maybe(tn_heap *h) {
  tn_value second = tn_object(h);
  if (coin())
    return (struct pair){0, tn_object(h), second};
  tn_value_free(h, second);
  return (struct pair){0, tn_object(h), lend()};
}

void result_member_is_followed(tn_heap *h) {
  struct pair p = first_and_maybe(h); // want: leak
  tn_value_free(h, p.second);
}
