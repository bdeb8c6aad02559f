/* What the tests of looking into a heap put in it: host objects, native data and a form that hold
 * values, and a writer that keeps a file in memory. */
#ifndef INSPECTED_H
#define INSPECTED_H

#include "check.h"

/* Everything that a terminal, JSON or Graphviz would take for more than text. */
#define HOSTILE "q\"b\\N\n\x1b[31m\xff&lt;}\xc3\xa9\xe2\x80\xae"
#define HOSTILE_QUOTED "\"q\\\"b\\\\N\\n\\x1b[31m\\xff&lt;}\xc3\xa9\\u202e\""

/* A host object that can hold another and a value. */
typedef struct widget {
  tn_count count;
  tn_heap *heap;
  struct widget *next;
  tn_value value;
} widget;

static inline void widget_add_ref(void *w) { tn_count_add(&((widget *)w)->count, 1); }
static inline uint32_t widget_count(void *w) { return tn_count_get(&((widget *)w)->count); }
static inline void widget_set_flag(void *w) { tn_count_set_flag(&((widget *)w)->count); }
static inline bool widget_get_flag(void *w) { return tn_count_get_flag(&((widget *)w)->count); }
static inline void widget_release(void *object);

static inline void widget_enum_refs(void *object, tn_visitor *visitor) {
  widget *w = object;
  tn_visit_host(visitor, w->next);
  tn_visit_value(visitor, w->value);
}

static inline void widget_release_refs(void *object, tn_heap *heap) {
  widget *w = object, *next = w->next;
  tn_value value = w->value;
  w->next = NULL;
  w->value = NO_VALUE;
  tn_value_free(heap, value);
  if (next)
    widget_release(next);
}

static inline void widget_release(void *object) {
  widget *w = object;
  if (tn_count_add(&w->count, -1) == 0) {
    widget_release_refs(w, w->heap);
    free(w);
  }
}

static inline const tn_type *widget_type(tn_heap *heap, const char *name) {
  tn_behaviours behaviours = {sizeof behaviours, name,
                              TN_TYPE_GC,        widget_add_ref,
                              widget_release,    widget_count,
                              widget_set_flag,   widget_get_flag,
                              widget_enum_refs,  widget_release_refs};
  const tn_type *type = tn_type_find(heap, name);
  return type ? type : tn_type_register(heap, &behaviours);
}

/* It takes over the reference to `next` too. */
static inline widget *widget_new(tn_heap *heap, const char *type, widget *next,
                                 TN_TAKES tn_value value) {
  widget *w = malloc(sizeof *w);
  CHECK(w);
  *w = (widget){.heap = heap, .next = next, .value = value};
  tn_count_init(&w->count);
  CHECK(tn_gc_notify(heap, widget_type(heap, type), w));
  return w;
}

/* Native data, or the data of a form, that holds a host object and a value. */
typedef struct {
  widget *widget;
  tn_value value;
} pocket;

static inline void pocket_trace(void *data, tn_visitor *visitor) {
  tn_visit_host(visitor, ((pocket *)data)->widget);
  tn_visit_value(visitor, ((pocket *)data)->value);
}

static inline void pocket_free(void *data, tn_heap *heap) {
  pocket *p = data;
  tn_value_free(heap, p->value);
  if (p->widget)
    widget_release(p->widget);
  free(p);
}

static const tn_native_info pocket_info = {sizeof pocket_info, "Pocket", pocket_trace, pocket_free};

static inline pocket *pocket_new(widget *w, TN_TAKES tn_value value) {
  pocket *p = malloc(sizeof *p);
  CHECK(p);
  *p = (pocket){w, value};
  return p;
}

static inline TN_OWNED tn_value custom_pocket(tn_heap *heap, const char *form, pocket *p) {
  tn_form_info info = {
      .size = sizeof info, .name = form, .free = pocket_free, .trace = pocket_trace};
  return MUST(tn_custom(heap, tn_form_register(heap, &info), p));
}

static inline void give_item(tn_heap *heap, tn_value array, TN_TAKES tn_value item) {
  CHECK_OK(tn_array_push(heap, array, item));
  tn_value_free(heap, item);
}

static inline TN_OWNED tn_value do_nothing(tn_heap *heap, const tn_call_info *info,
                                           const tn_value *argv, size_t argc) {
  (void)info, (void)argv, (void)argc;
  return tn_undefined(heap);
}

/* A file in memory, with a NUL after it. */
typedef struct {
  char *bytes;
  size_t length;
} memory_file;

static inline bool memory_writer(const char *bytes, size_t length, void *data) {
  memory_file *file = data;
  CHECK((file->bytes = realloc(file->bytes, file->length + length + 1)));
  memcpy(file->bytes + file->length, bytes, length);
  file->bytes[file->length += length] = 0;
  return true;
}

#endif
