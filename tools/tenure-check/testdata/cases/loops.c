// Loops, with known and unknown bounds.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

int step(void);

void on_continue(tn_heap *h, tn_value a, size_t n) {
  for (size_t i = 0; i < n; i++) {
    tn_value v = tn_array_get(h, a, i); // want: leak
    if (step())
      continue;
    tn_value_free(h, v);
  }
}

void on_break(tn_heap *h) {
  while (step()) {
    tn_value v = tn_object(h); // want: leak
    if (step())
      break;
    tn_value_free(h, v);
  }
}

void second_lap_frees_again(tn_heap *h) {
  tn_value v = tn_object(h);
  do {
    tn_value_free(h, v); // want: double-free
  } while (step());
}

void second_lap_overwrites(tn_heap *h) {
  tn_value v = {0};
  while (step())
    v = tn_object(h); // want: overwritten
  tn_value_free(h, v);
}

tn_value walk(tn_heap *h, tn_value o) {
  tn_value at = tn_value_copy(h, o);
  while (tn_value_is_object(h, at)) {
    tn_value next = tn_object_get_proto(h, at);
    tn_value_free(h, at);
    at = next;
  }
  return at;
}

void after_a_long_loop(tn_heap *h) {
  tn_value a = tn_array(h); // want: leak
  for (int i = 0; i < 100000; i++)
    for (int j = 0; j < 1000; j++)
      tn_ok(h, tn_array_push(h, a, a));
}

void freed_in_the_last_lap(tn_heap *h) {
  tn_value a = tn_array(h);
  for (int i = 0; i < 1000; i++)
    if (i == 999)
      tn_value_free(h, a);
}

void made_in_the_first_lap(tn_heap *h, int n) {
  tn_value a;
  for (int i = 0; i < n; i++)
    if (i == 0)
      a = tn_array(h);
  if (n > 0)
    tn_value_free(h, a);
}

void off_by_one(tn_heap *h) {
  tn_value v[3];
  for (int i = 0; i < 3; i++)
    v[i] = tn_int(h, i); // want: leak
  for (int i = 0; i < 2; i++)
    tn_value_free(h, v[i]);
}

void small_array(tn_heap *h) {
  tn_value v[3];
  for (size_t i = 0; i < sizeof v / sizeof *v; i++)
    v[i] = tn_int(h, 1);
  for (tn_value *p = v; p != v + 3; p++)
    tn_value_free(h, *p);
}

void large_array(tn_heap *h) {
  tn_value v[500];
  for (int i = 0; i < 500; i++)
    v[i] = tn_int(h, i);
  for (int i = 499; i >= 0; i--)
    tn_value_free(h, v[i]);
}

void unknown_count(tn_heap *h, size_t n) {
  tn_value v[n];
  for (size_t i = 0; i < n; i++)
    v[i] = tn_int(h, 1);
  for (size_t i = n; i-- > 0;)
    tn_value_free(h, v[i]);
}

void counted(tn_heap *h) {
  tn_value v[64];
  int n = 0;
  while (n < 64 && step())
    v[n++] = tn_object(h);
  while (n)
    tn_value_free(h, v[--n]);
}

void undone_on_failure(tn_heap *h, int n) {
  tn_value *v = calloc(n, sizeof *v);
  int i;
  for (i = 0; i < n; i++) {
    if (step())
      break;
    v[i] = tn_object(h);
  }
  for (int j = 0; j < i; j++)
    tn_value_free(h, v[j]);
  free(v);
}

void two_buffers(tn_heap *h, int n) {
  tn_value v[2] = {tn_object(h), tn_object(h)};
  for (int i = 0; i < n; i++) {
    tn_value_free(h, v[i % 2]);
    v[i % 2] = tn_object(h);
  }
  tn_value_free(h, v[0]);
  tn_value_free(h, v[1]);
}

uint64_t random_generator(tn_heap *h, uint64_t x) {
  tn_value v = tn_object(h); // want: leak
  for (int i = 0; i < 64; i++) {
    x ^= x << 13;
    x ^= x >> 7;
    if (x % 3 == 0)
      step();
  }
  return x;
}
