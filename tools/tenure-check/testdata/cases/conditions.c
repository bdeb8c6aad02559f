// Conditions that are tested more than once.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

struct options {
  int copy;
  unsigned flags;
  unsigned a : 1, b : 1;
};
void work(struct options *);
int step(void);
static bool wants_copy(const struct options *o) { return o->copy > 0; }

void same(tn_heap *h, int c, char *p, size_t n) {
  tn_value a, b, d;
  if (c)
    a = tn_object(h);
  if (p != NULL)
    b = tn_object(h);
  if (n > 0)
    d = tn_object(h);
  if (c != 0)
    tn_value_free(h, a);
  if (p)
    tn_value_free(h, b);
  if (!(n == 0))
    tn_value_free(h, d);
}

void different(tn_heap *h, int c) {
  tn_value a;
  if (c > 1)
    a = tn_object(h); // want: leak
  if (c > 2)
    tn_value_free(h, a);
}

void changed_between(tn_heap *h, int c) {
  tn_value a;
  if (c)
    a = tn_object(h); // want: leak
  c = step();
  if (c)
    tn_value_free(h, a);
}

void flag(tn_heap *h, tn_value v) {
  bool owned = false;
  if (!tn_value_is_object(h, v)) {
    v = tn_value_to_string(h, v);
    owned = true;
  }
  if (owned)
    tn_value_free(h, v);
}

void status(tn_heap *h) {
  tn_value v;
  int error = step();
  if (error >= 0)
    v = tn_object(h);
  bool failed = error < 0;
  if (__builtin_expect(failed, 0))
    return;
  tn_value_free(h, v);
}

void members_across_calls(tn_heap *h, struct options *o) {
  tn_value a, b, c;
  if (o->copy)
    a = tn_object(h);
  if (o->flags & 4)
    b = tn_object(h);
  if (o->a)
    c = tn_object(h);
  work(o);
  if (o->copy)
    tn_value_free(h, a);
  if (o->flags & 4)
    tn_value_free(h, b);
  if (o->a)
    tn_value_free(h, c);
}

void other_bit(tn_heap *h, struct options *o) {
  tn_value c;
  if (o->a)
    c = tn_object(h); // want: leak
  if (o->b)
    tn_value_free(h, c);
}

void predicates(tn_heap *h, struct options *o, const char *s) {
  tn_value a, b;
  if (wants_copy(o))
    a = tn_object(h);
  if (strcmp(s, "b") == 0)
    b = tn_object(h);
  if (wants_copy(o))
    tn_value_free(h, a);
  if (!strcmp(s, "b"))
    tn_value_free(h, b);
}

static int calls;
void assertions_on_a_counter_do_not_end_the_path(tn_heap *h) {
  tn_value v = tn_object(h); // want: leak
  calls = 0;
  step();
  if (calls != 1)
    abort();
  step();
  if (calls != 2)
    abort();
}

#define TEST(n)                                                                                    \
  if (o->flags & 1u << (n))                                                                        \
    sum += 1 << (n);
#define TEST4(n) TEST(n) TEST(n + 1) TEST(n + 2) TEST(n + 3)
#define MANY TEST4(0) TEST4(4) TEST4(8) TEST4(12) TEST4(16) TEST4(20) TEST4(24)

int many_branches(tn_heap *h, struct options *o) {
  int sum = 0;
  tn_value v = tn_object(h); // want: leak
  MANY;
  return sum;
}

int many_branches_sound(tn_heap *h, struct options *o) {
  int sum = 0;
  tn_value v;
  MANY;
  if (o->flags & 1u << 3)
    v = tn_object(h);
  MANY;
  if (o->flags & 1u << 3)
    tn_value_free(h, v);
  return sum;
}

void not_a_number(tn_heap *h, double x) {
  if (x != x)
    tn_object(h); // want: discarded
}
