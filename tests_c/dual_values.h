/* Short ways to make and look at dual-ported values, and a host-defined form to try them with. */
#ifndef DUAL_VALUES_H
#define DUAL_VALUES_H

#include "check.h"

/* Temporaries. Outside a scope they last until the next tn_gc_collect, or the heap's end. */
#define TEMP(result) tn_temp(heap, MUST(result))
#define TEXT(text) TEMP(string_of(heap, text))
#define INT(integer) TEMP(tn_int(heap, integer))
#define LIST(...)                                                                                  \
  tn_list(heap, (tn_value[]){__VA_ARGS__}, sizeof((tn_value[]){__VA_ARGS__}) / sizeof(tn_value))

#define CHECK_READS(value, want) CHECK_STRING(tn_value_copy(heap, value), want)

static inline void check_forms(check_place place, tn_heap *heap, tn_value value, const char *text,
                               const char *form) {
  const char *name = tn_value_form_name(heap, value);
  check_text(place, name ? name : "none", form ? form : "none");
  check_equal(place, tn_value_has_string(heap, value), text != NULL);
  if (text)
    check_text(place, tn_string_bytes(heap, value, NULL), text);
}

/* Which forms are there, with NULL for one that is not. It converts nothing. */
#define CHECK_FORMS(value, text, form) check_forms(CHECK_HERE(#value), heap, value, text, form)

typedef tn_value (*length_call)(tn_heap *, tn_value, size_t *);

static inline size_t measure(tn_heap *heap, length_call call, tn_value value) {
  size_t length = SIZE_MAX;
  CHECK_OK(call(heap, value, &length));
  return length;
}

static inline int64_t read_int(tn_heap *heap, tn_value value) {
  int64_t integer = 0;
  CHECK_OK(tn_value_to_int(heap, value, &integer));
  return integer;
}

/* It stands still across a mutator that works in place. */
static inline uint64_t values_made(tn_heap *heap) {
  return tn_heap_stat(heap, TN_STAT_VALUES) + tn_heap_stat(heap, TN_STAT_FREED_BY_COUNT) +
         tn_heap_stat(heap, TN_STAT_FREED_AS_CYCLES);
}

/* The form "point", whose text is "X Y". */
typedef struct {
  long x, y;
  tn_value label;
} point;

typedef enum { FROM_ANY, UPDATE_STRING, DUPLICATE, FORM_CALLBACKS } form_callback;

static struct {
  int live, calls[FORM_CALLBACKS];
  /* If set, it runs first in each callback, which passes on any result but undefined. */
  tn_value (*sabotage)(tn_heap *, form_callback);
} points;

static inline point *new_point(long x, long y) {
  point *self = malloc(sizeof *self);
  CHECK(self);
  *self = (point){x, y, NO_VALUE};
  points.live++;
  return self;
}

static inline TN_OWNED tn_value enter_callback(tn_heap *heap, form_callback callback) {
  points.calls[callback]++;
  return points.sabotage ? points.sabotage(heap, callback) : tn_undefined(heap);
}

static inline void point_free(void *data, tn_heap *heap) {
  tn_value_free(heap, ((point *)data)->label);
  free(data);
  points.live--;
}

static inline tn_value point_duplicate(void *data, tn_heap *heap, void **copy) {
  tn_value failure = enter_callback(heap, DUPLICATE);
  if (!tn_value_is_undefined(heap, failure))
    return failure;
  tn_value_free(heap, failure);
  point *self = data, *twin = *copy = new_point(self->x, self->y);
  twin->label = tn_value_copy(heap, self->label);
  return tn_boolean(heap, true);
}

static inline tn_value point_update_string(void *data, tn_heap *heap) {
  tn_value failure = enter_callback(heap, UPDATE_STRING);
  if (!tn_value_is_undefined(heap, failure))
    return failure;
  tn_value_free(heap, failure);
  char text[48];
  snprintf(text, sizeof text, "%ld %ld", ((point *)data)->x, ((point *)data)->y);
  return string_of(heap, text);
}

static inline tn_value point_from_any(tn_value value, tn_heap *heap, void **data) {
  tn_value failure = enter_callback(heap, FROM_ANY);
  if (!tn_value_is_undefined(heap, failure))
    return failure;
  tn_value_free(heap, failure);
  tn_value text = tn_value_to_string(heap, value);
  if (tn_value_is_exception(heap, text))
    return text;
  long x, y = 0;
  char extra;
  int fields = sscanf(tn_string_bytes(heap, text, NULL), "%ld %ld %c", &x, &y, &extra);
  tn_value_free(heap, text);
  if (fields != 1 && fields != 2)
    return tn_throw(heap, "not a point");
  *data = new_point(x, y);
  return tn_boolean(heap, true);
}

static inline void point_trace(void *data, tn_visitor *visitor) {
  tn_visit_value(visitor, ((point *)data)->label);
}

static inline tn_form_info point_info(const char *name) {
  return (tn_form_info){sizeof(tn_form_info), name,           point_free, point_duplicate,
                        point_update_string,  point_from_any, point_trace};
}

static inline const tn_form *register_form(tn_heap *heap, tn_form_info info) {
  const tn_form *form = tn_form_register(heap, &info);
  CHECK(form);
  return form;
}

/* Registers the form. Every point of an earlier heap must have been freed. */
static inline const tn_form *point_form(tn_heap *heap) {
  CHECK_EQ(points.live, 0);
  memset(&points, 0, sizeof points);
  return register_form(heap, point_info("point"));
}

static inline point *read_point(tn_heap *heap, tn_value value, const tn_form *form) {
  void *data = NULL;
  CHECK_OK(tn_value_to_custom(heap, value, form, &data));
  return data;
}

static inline point *modify_point(tn_heap *heap, tn_value *value, const tn_form *form) {
  void *data = NULL;
  CHECK_OK(tn_custom_modify(heap, value, form, &data));
  return data;
}

#endif
