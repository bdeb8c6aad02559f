// Mistakes with references that are only borrowed.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

#define HANDLER(name)                                                                              \
  tn_value name(tn_heap *h, const tn_call_info *info, const tn_value *argv, size_t argc)

struct widget {
  tn_value callback;
  int armed;
};
static tn_value saved;
void run(struct widget *);

HANDLER(frees_argument) {
  tn_value_free(h, argv[0]);    // want: free-borrowed
  tn_value_free(h, info->self); // want: free-borrowed
  return tn_null(h);
}

HANDLER(frees_any_argument) {
  tn_value_free(h, argv[argc - 1]); // want: free-borrowed
  return tn_null(h);
}

HANDLER(mutates_argument) {
  tn_value list = argv[0];
  return tn_list_append(h, &list, argv[1]); // want: free-borrowed
}

HANDLER(mutates_copy) {
  tn_value list = tn_value_copy(h, argv[0]);
  tn_ok(h, tn_list_append(h, &list, argv[1]));
  return list;
}

void frees_temporary(tn_heap *h) {
  tn_value v = tn_temp(h, tn_object(h));
  tn_value_free(h, v); // want: free-borrowed
}

HANDLER(returns_argument) {
  if (argc == 0)
    return info->self; // want: return-borrowed
  return argv[0];      // want: return-borrowed
}

HANDLER(returns_copy) { return argc ? tn_value_copy(h, argv[0]) : (tn_value){0}; }

HANDLER(returns_temporary) {
  return tn_temp(h, tn_object(h)); // want: return-borrowed
}

HANDLER(returns_member) {
  struct widget *w = info->data;
  return w->callback; // want: return-borrowed
}

HANDLER(returns_global) {
  return saved; // want: return-borrowed
}

HANDLER(returns_what_it_stored) {
  struct widget *w = info->data;
  w->callback = tn_object(h); // want: field-overwritten
  return w->callback; // want: return-borrowed
}

HANDLER(moves_member_out) {
  struct widget *w = info->data;
  tn_value v = w->callback;
  w->armed = 0;
  return v;
}

HANDLER(stores_in_global) {
  saved = argv[0]; // want: store-borrowed
  return tn_null(h);
}

HANDLER(stores_in_member) {
  struct widget *w = malloc(sizeof *w);
  w->callback = argv[0]; // want: store-borrowed
  run(w);
  return tn_null(h);
}

HANDLER(stores_copy) {
  struct widget *w = info->data;
  tn_value_free(h, w->callback);
  w->callback = tn_value_copy(h, argv[0]);
  return tn_null(h);
}

HANDLER(stores_for_the_call_only) {
  struct widget local = {argv[0], 1}, *w = malloc(sizeof *w);
  tn_value before = saved;
  saved = w->callback = argv[0];
  run(w);
  run(&local);
  saved = before;
  free(w);
  return tn_null(h);
}

HANDLER(builds_a_vector) {
  tn_value *args = malloc(argc * sizeof *args);
  for (size_t i = 0; i < argc; i++)
    args[i] = argv[argc - 1 - i];
  tn_value r = tn_call(h, info->function, info->self, args, argc);
  free(args);
  return r;
}

void setter(struct widget *w, tn_value callback) {
  w->callback = callback; // want: store-borrowed
}

void setter_that_takes(struct widget *w, TN_TAKES tn_value callback) { w->callback = callback; }

void stores_then_releases(tn_heap *h, struct widget *w) {
  tn_value v = tn_object(h);
  w->callback = v; // want: store-borrowed
  tn_value_free(h, v);
}

void stores_runs_and_releases(tn_heap *h, struct widget *w) {
  tn_value v = tn_object(h);
  w->callback = v;
  run(w);
  tn_value_free(h, v);
}

static tn_value convert(tn_value value, tn_heap *h, void **data) {
  return value; // want: return-borrowed
}
const tn_form_info form = {.size = sizeof form, .set_from_any = convert};

static void deallocate(void *p) {
  if (p)
    free(p);
}

HANDLER(stores_in_what_a_wrapper_frees) {
  struct widget *w = malloc(sizeof *w);
  w->callback = argv[0];
  run(w);
  deallocate(w);
  return tn_null(h);
}

void mutates_temporary(tn_heap *h) {
  tn_value n = tn_temp(h, tn_int(h, 1));
  tn_ok(h, tn_int_add(h, &n, 1));
}

static const tn_value NONE = {0}, NAMED_NONE = {.bits = 0}, IMPLICIT_NONE, FORGED = {8};
static tn_value cached = {0};

HANDLER(returns_a_constant_that_is_all_zero) {
  static const tn_value local_none = (tn_value){0};
  if (argc > 2)
    return local_none;
  return argc > 1 ? NONE : argc ? NAMED_NONE : IMPLICIT_NONE;
}

HANDLER(returns_a_global_that_only_starts_as_zero) {
  return cached; // want: return-borrowed
}

HANDLER(returns_another_constant) {
  return FORGED; // want: return-borrowed
}

static const tn_value DEFINED_LATER;

HANDLER(returns_a_constant_that_is_defined_later) {
  return DEFINED_LATER; // want: return-borrowed
}

static const tn_value DEFINED_LATER = {8};
