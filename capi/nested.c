/* Trampolines for the callbacks that run with Go frames beneath them. Each catches a panic, and Go
 * hands it back to the call's entry point to go on with. */
#include "frame.h"
#include <stdio.h>
#include <stdlib.h>

static __thread bool reporting;

bool is_reporting(void) { return reporting; }

extern void __asan_init(void) __attribute__((weak));

/* Whether the host's allocator is watched by AddressSanitizer or by Valgrind's Memcheck. */
bool is_watched(void) {
  const char *preloaded = getenv("LD_PRELOAD");
  return __asan_init || (preloaded && strstr(preloaded, "vgpreload_memcheck"));
}

static void call_nested(tn_heap *h, void *argument) {
  Nested *n = argument;
  tn_form_info form;
  void *in = (void *)n->in, **out = (void **)&n->out;
  switch (n->kind) {
  case NESTED_DUPLICATE:
    n->result = ((__typeof__(form.duplicate))n->fn)(in, h, out).bits;
    break;
  case NESTED_UPDATE_STRING:
    n->result = ((__typeof__(form.update_string))n->fn)(in, h).bits;
    break;
  case NESTED_SET_FROM_ANY:
    n->result = ((__typeof__(form.set_from_any))n->fn)((tn_value){n->in}, h, out).bits;
    break;
  case NESTED_REPORT:
    ((tn_report_handler)n->fn)(h, in, *out);
    break;
  case NESTED_WRITE:
    n->result = ((tn_writer)n->fn)(in, n->length, *out);
    break;
  }
}

/* The callback works on a copy, since a sanitizer knows nothing of Go's memory. */
static void run_in_frame(tn_heap *h, Nested *n) {
  Nested copy = *n;
  Call call;
  push_call(h, &call);
  protect(h, &call, call_nested, &copy);
  end_frame(h, &call);
  copy.panic = call.panic;
  *n = copy;
}

void run_nested(tn_heap *h, uintptr_t nested) {
  use_host_floats();
  run_in_frame(h, (Nested *)nested);
  use_go_floats();
}

void deliver(tn_heap *h, uintptr_t nested, const tn_report *report, bool inside) {
  Nested *n = (Nested *)nested;
  if (!n->fn || reporting) {
    fprintf(stderr, "%s\n", report->text);
    return;
  }
  n->in = (uint64_t)report;
  reporting = true;
  use_host_floats();
  if (inside) {
    run_in_frame(h, n);
  } else if (hold_as_owner(h)) {
    h->s.go_depth++;
    run_in_frame(h, n);
    h->s.go_depth--;
    unhold(h);
  } else {
    call_nested(h, n);
  }
  use_go_floats();
  reporting = false;
}
