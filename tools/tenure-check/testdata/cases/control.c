// Branches, jumps and calls that do not return.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

#include <assert.h>
#include <setjmp.h>

int step(void);
_Noreturn void die(void);
static void fail(void) {
  step();
  exit(1);
}

int ladder(tn_heap *h) {
  tn_value a = tn_object(h);
  if (step())
    goto free_a;
  tn_value b = tn_object(h); // want: leak
  if (step())
    goto free_a;
  tn_value_free(h, b);
free_a:
  tn_value_free(h, a);
  return 0;
}

int ladder_sound(tn_heap *h) {
  tn_value a = tn_object(h), b;
  if (step())
    goto free_a;
  b = tn_object(h);
  if (step())
    goto free_b;
  step();
free_b:
  tn_value_free(h, b);
free_a:
  tn_value_free(h, a);
  return 0;
}

void retry(tn_heap *h) {
  tn_value v;
again:
  v = tn_object(h); // want: overwritten
  if (step())
    goto again;
  tn_value_free(h, v);
}

void fallthrough(tn_heap *h, int k) {
  tn_value v = tn_object(h);
  switch (k) {
  case 1:
    tn_value_free(h, v);
  default:
    tn_value_free(h, v); // want: double-free
  }
}

void missing_case(tn_heap *h, int k) {
  tn_value v = tn_object(h); // want: leak
  switch (k) {
  case 1:
  case 2:
    tn_value_free(h, v);
    break;
  }
}

void switch_sound(tn_heap *h, int k) {
  tn_value v = tn_object(h);
  switch (k) {
  case 1:
    tn_value_free(h, v);
    break;
  case 5 ... 7:
    tn_value_free(h, v);
    __attribute__((fallthrough));
  default:
    break;
  }
  if (k != 1 && (k < 5 || k > 7))
    tn_value_free(h, v);
}

void short_circuit(tn_heap *h) {
  tn_value v = tn_object(h); // want: leak
  if (step() && tn_ok(h, v))
    step();
}

void short_circuit_sound(tn_heap *h) {
  tn_value v = tn_object(h);
  if (tn_ok(h, v) && step())
    step();
}

tn_value ternary(tn_heap *h, int c) {
  tn_value a = tn_object(h); // want: leak
  return c ? a : tn_null(h);
}

tn_value ternary_sound(tn_heap *h, int c) {
  tn_value a = tn_object(h);
  return c ? a : (tn_value_free(h, a), tn_null(h));
}

void statement_expression(tn_heap *h) {
  tn_value_free(h, ({
                  tn_value v = tn_object(h);
                  step();
                  v;
                }));
  tn_value w = ({ tn_object(h); }); // want: leak
}

void no_return(tn_heap *h) {
  tn_value v = tn_object(h);
  assert(step());
  if (step())
    abort();
  else if (step()) {
    tn_value_free(h, v);
    die();
  } else if (step()) {
    tn_value_free(h, v);
    fail();
  }
  tn_value_free(h, v);
}

void panic_leaks(tn_heap *h) {
  tn_value v = tn_object(h); // want: leak
  if (step())
    tn_panic(h, tn_throw(h, "no"));
  tn_value_free(h, v);
}

void panic_sound(tn_heap *h) {
  tn_value v = tn_temp(h, tn_object(h)), e = tn_json_parse(h, "", 0);
  if (tn_value_is_exception(h, e))
    tn_panic(h, e);
  tn_value_is_true(h, v);
  tn_value_free(h, e);
}

void jumps_back(tn_heap *h, jmp_buf env) {
  tn_value v = tn_object(h);
  if (setjmp(env))
    return;
  tn_value_free(h, v);
  longjmp(env, 1);
}

void threaded(tn_heap *h, const int *code) {
  static void *const table[] = {&&make, &&forget, &&stop};
  tn_value top = tn_null(h);
  goto *table[*code++];
make:
  tn_value_free(h, top);
  top = tn_object(h);
  goto *table[*code++];
forget:
  tn_object(h); // want: discarded
  goto *table[*code++];
stop:
  tn_value_free(h, top);
}
