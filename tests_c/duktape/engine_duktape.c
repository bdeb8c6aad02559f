/* The variables are the items of an array in the heap's stash. */
#include "engine.h"
#include <duktape.h>
#include <stdlib.h>

static duk_context *context;
static void *variables;
static bool starving;

static void *allocate(void *data, duk_size_t size) {
  (void)data;
  return starving ? NULL : malloc(size);
}

static void *reallocate(void *data, void *memory, duk_size_t size) {
  (void)data;
  return starving && size ? NULL : realloc(memory, size);
}

static void release(void *data, void *memory) {
  (void)data;
  free(memory);
}

static void push_variable(duk_context *c, char variable) {
  duk_push_heapptr(c, variables);
  duk_get_prop_index(c, -1, (duk_uarridx_t)variable);
  duk_remove(c, -2);
}

static void pop_into(duk_context *c, char variable) {
  duk_push_heapptr(c, variables);
  duk_swap_top(c, -2);
  duk_put_prop_index(c, -2, (duk_uarridx_t)variable);
  duk_pop(c);
}

static duk_ret_t finalizer(duk_context *c) {
  duk_get_prop_literal(c, 0, "name");
  char name = (char)duk_require_int(c, -1);
  reaction what = on_finalize(name, duk_require_boolean(c, 1));
  if (what == RESCUE) {
    duk_dup(c, 0);
    pop_into(c, name);
  }
  return what == THROW ? DUK_RET_ERROR : 0;
}

static void drop(char variable) {
  duk_push_undefined(context);
  pop_into(context, variable);
}

static void open_heap(void) {
  context = duk_create_heap(allocate, reallocate, release, NULL, NULL);
  duk_push_heap_stash(context);
  duk_push_array(context);
  variables = duk_get_heapptr(context, -1);
  duk_put_prop_literal(context, -2, "variables");
  duk_pop(context);
  for (char variable = 0; variable <= 'z'; variable++)
    drop(variable);
}

static void destroy(void) { duk_destroy_heap(context); }

static void make(char variable) {
  duk_push_bare_object(context);
  duk_push_int(context, variable);
  duk_put_prop_literal(context, -2, "name");
  pop_into(context, variable);
}

static void link(char from, char to) {
  push_variable(context, from);
  push_variable(context, to);
  duk_put_prop_lstring(context, -2, &to, 1);
  duk_pop(context);
}

static void unlink(char from, char to) {
  push_variable(context, from);
  duk_del_prop_lstring(context, -1, &to, 1);
  duk_pop(context);
}

static void inherit(char heir, char prototype) {
  push_variable(context, heir);
  push_variable(context, prototype);
  duk_set_prototype(context, -2);
  duk_pop(context);
}

static void proxy(char variable, char target) {
  push_variable(context, target);
  duk_push_bare_object(context);
  duk_push_proxy(context, 0);
  pop_into(context, variable);
}

static void set_finalizer(char variable, bool present) {
  push_variable(context, variable);
  if (present)
    duk_push_c_function(context, finalizer, 2);
  else
    duk_push_undefined(context);
  duk_set_finalizer(context, -2);
  duk_pop(context);
}

static void collect(void) { duk_gc(context, 0); }
static void starve(bool starved) { starving = starved; }

const engine DUKTAPE = {open_heap, destroy, make,          drop,    link,  unlink,
                        inherit,   proxy,   set_finalizer, collect, starve};
