#include "engine.h"
#include "lifetimes.h"

static tn_heap *heap;
static tn_value variables[128];
static const tn_native_info NAME = {sizeof NAME, "name", NULL, NULL};

#define VARIABLE(letter) variables[(int)(letter)]

static void assign(char variable, TN_TAKES tn_value value) {
  tn_value old = VARIABLE(variable);
  VARIABLE(variable) = value;
  tn_value_free(heap, old);
}

HANDLER(finalizer) {
  char name = (char)((tn_value *)tn_object_get_native(heap, argv[0], &NAME) - variables);
  reaction what = on_finalize(name, tn_value_is_true(heap, argv[1]));
  if (what == RESCUE)
    assign(name, tn_value_copy(heap, argv[0]));
  return what == THROW ? tn_throw(heap, "ignored") : NO_VALUE;
}

static void open_heap(void) {
  heap = recorded_heap(0);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
}

/* Variables are left as they are, so the heap's reports must name just those as leaks. */
static void destroy(void) {
  size_t leaked = tn_heap_destroy(heap), held = 0;
  for (size_t i = 0; i < COUNT(variables); i++)
    held += variables[i].bits != 0;
  CHECK_EQ(leaked, held);
  last_report.unclaimed = 0;
  memset(variables, 0, sizeof variables);
}

static void make(char variable) { assign(variable, hooked_by(heap, &NAME, &VARIABLE(variable))); }
static void drop(char variable) { assign(variable, NO_VALUE); }
static void link(char from, char to) {
  set_named(heap, VARIABLE(from), (char[]){to, 0}, VARIABLE(to));
}
static void unlink(char from, char to) { delete_named(heap, VARIABLE(from), (char[]){to, 0}); }

static void inherit(char heir, char prototype) {
  CHECK_OK(tn_object_set_proto(heap, VARIABLE(heir), VARIABLE(prototype)));
}

static void proxy(char variable, char target) {
  tn_value traps = tn_object(heap);
  assign(variable, MUST(tn_proxy(heap, VARIABLE(target), traps)));
  tn_value_free(heap, traps);
}

static void set_finalizer(char variable, bool present) {
  if (present)
    finalize_with(heap, VARIABLE(variable), finalizer, NULL);
  else
    CHECK_OK(tn_object_set_finalizer(heap, VARIABLE(variable), NO_VALUE));
}

static void collect(void) { tn_gc_collect(heap); }
static void starve(bool starved) { tn_heap_set_limit(heap, starved); }

const engine TENURE = {open_heap, destroy, make,          drop,    link,  unlink,
                       inherit,   proxy,   set_finalizer, collect, starve};
