// What GCC accepts must not keep a function from being checked.
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdatomic.h>
#include <tenure.h>
#if __has_include(<immintrin.h>) && defined(__x86_64__)
#include <immintrin.h>
#endif

int say(const char *, ...);
#define NAMED(format, args...) say(format, ##args)
#define OPTIONAL(format, ...) say(format __VA_OPT__(, ) __VA_ARGS__)

void variadic_macros(tn_heap *h) {
  NAMED("a"), NAMED("b", 1), OPTIONAL("c"), OPTIONAL("d", 2);
  tn_object(h); // want: discarded
}

static const int empty[] = {};
struct nothing {};

void empty_things(tn_heap *h) {
  if (sizeof empty + sizeof(struct nothing))
    tn_object(h);
  tn_object(h); // want: discarded
}

void labels(tn_heap *h, int x) {
  switch (x) {
  case 1:
    int y = 'RIFF';
    [[fallthrough]];
  default:
  }
  tn_object(h); // want: discarded
  __asm__ goto("" : : [in] "r"(x) : "memory" : end);
end:
}

old_style(h, n) tn_heap *h; int n; {
  tn_int(h, n); // want: discarded
}

static int *_Atomic shared;
int naïve(int n, int rows[*]);

void builtins(tn_heap *h, int *p, ...) {
  va_list rest;
  va_start(rest, p);
  const __auto_type f = va_arg(rest, int (*)(int));
  for (__auto_type i = *__atomic_load_n(&p, __ATOMIC_RELAXED); i < f(*atomic_load(&shared)); i++)
    _Static_assert(__builtin_types_compatible_p(typeof(i), int), "");
  _Alignas(16) _Float128 wide = 1.0f128 + *(int *)__builtin_assume_aligned(p, 4);
  tn_number(h, wide); // want: discarded
}

[[gnu::cold]] static void drop(tn_value *v) { tn_value_free(0, *v); }

void standard_attributes(tn_heap *h) {
  [[gnu::cleanup(drop)]] tn_value v = tn_object(h);
}

#define BOTH(first, second) (second, first)

void each_argument_of_a_macro_has_its_own_line(tn_heap *h) {
  BOTH(say("a"),
       tn_object(h)); // want: discarded
  BOTH(say("a"), // tenure-check: ignore[discarded] the macro's first line counts too
       tn_object(h));
}
