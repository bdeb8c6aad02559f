/* Work that is done in Go, and whose results show whether it was done right. */
#ifndef WORK_H
#define WORK_H

#include "check.h"

/* Reads and writes JSON, fails to, and collects a cycle. */
static inline void work(tn_heap *heap) {
  static const char text[] =
      "{\"name\":\"a string too long for a cell\",\"list\":[1,2.5,[{},null]]}";
  tn_value document = MUST(tn_json_parse(heap, text, sizeof text - 1));
  CHECK_STRING(tn_json_stringify(heap, document), text);
  CHECK_THROWS(tn_json_parse(heap, text, 20), TN_ERROR_SYNTAX, "line 1");
  set_named(heap, document, "self", document);
  tn_value weak = MUST(tn_weak(heap, document));
  tn_value_free(heap, document);
  tn_gc_collect(heap);
  CHECK_KIND(tn_weak_get(heap, weak), TN_KIND_UNDEFINED);
  tn_value_free(heap, weak);
}

static inline void work_in_new_heap(void) {
  tn_heap *heap = tn_heap_new(NULL);
  CHECK(heap);
  work(heap);
  CHECK_EQ(tn_heap_destroy(heap), 0);
}

/* Stays in Go for long, and leaves enough garbage there to make Go's own collector run. */
static inline void heavy_work(tn_heap *heap) {
  enum { LENGTH = 1 << 20 };
  char *text = (char *)malloc(LENGTH);
  CHECK(text);
  memset(text, 'x', LENGTH);
  text[0] = text[LENGTH - 1] = '"';
  for (int i = 0; i < 8; i++) {
    size_t length;
    tn_value string = MUST(tn_json_parse(heap, text, LENGTH));
    tn_value json = MUST(tn_json_stringify(heap, string));
    CHECK(memcmp(tn_string_bytes(heap, json, &length), text, LENGTH) == 0 && length == LENGTH);
    tn_value_free(heap, json);
    tn_value_free(heap, string);
  }
  free(text);
}

#endif
