// Headers and extensions that hosts use must not keep a file from being checked.
#define _GNU_SOURCE
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <tenure.h>
#include <tgmath.h>

[[noreturn]] void die(void);
static atomic_int count;

int extensions(tn_heap *h, double x, ...) {
  [[maybe_unused]] int spare;
  __auto_type v = tn_number(h, sqrt(x)); // want: leak
  typeof(v) alias = v;
  va_list rest;
  va_start(rest, x);
  tn_value_is_true(h, va_arg(rest, tn_value));
  va_end(rest);
  __asm__ volatile("" : "+r"(spare));
  if (atomic_fetch_add(&count, 1))
    return _Generic(x, double : 1, default : 2);
  if (isnan(x)) {
    tn_value_free(h, v);
    die();
  }
  tn_value_free(h, alias);
  return 0;
}

void verify(int, const char *);
int length(const void *);
#define VERIFY(x) verify(x, #x)

void wide_literal_in_an_assertion(void) { VERIFY(length(u"a \"b\"")); }

#define WIDE(text) u##text
const void *pasted = WIDE("a");
