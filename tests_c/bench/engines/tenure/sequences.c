/* Tenure: lists and arrays. */
#include "common.h"

static TN_OWNED tn_value make_integer_text(tn_heap *heap, int64_t count) {
  tn_value list = tn_list(heap, NULL, 0);
  for (int64_t i = 0; i < count; i++) {
    tn_value item = tn_int(heap, i);
    REQUIRE(tn_ok(heap, tn_list_append(heap, &list, item)));
    tn_value_free(heap, item);
  }
  tn_value text = tn_value_to_string(heap, list);
  tn_value_free(heap, list);
  return text;
}

static int64_t shimmer(tn_heap *heap, const trial *run) {
  baseline before = begin(heap, run);
  tn_value text = make_integer_text(heap, run->size);
  size_t length, count;
  const char *bytes = tn_string_bytes(heap, text, &length);
  REQUIRE(bytes != NULL);
  tn_value parsed = tn_string(heap, bytes, length);
  tn_value_free(heap, text);
  REQUIRE(tn_ok(heap, tn_list_length(heap, parsed, &count)));
  int64_t sum = (int64_t)length;
  for (size_t i = 0; i < count; i++) {
    tn_value item = tn_list_get(heap, parsed, i);
    int64_t integer;
    REQUIRE(tn_ok(heap, tn_value_to_int(heap, item, &integer)));
    sum += integer;
    tn_value_free(heap, item);
  }
  tn_value_free(heap, parsed);
  end(heap, run, before);
  return sum;
}
PROVIDE(SHIMMER, shimmer)

static int64_t tuple(tn_heap *heap, const trial *run) {
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value items[3] = {tn_int(heap, i), tn_int(heap, i + 1), tn_int(heap, i + 2)};
    tn_value list = tn_list(heap, items, 3);
    tn_value_free(heap, items[0]);
    tn_value_free(heap, items[1]);
    tn_value_free(heap, items[2]);
    sum += take_integer(heap, tn_list_get(heap, list, 1));
    tn_value_free(heap, list);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(TUPLE, tuple)

static int64_t queue(tn_heap *heap, const trial *run) {
  int64_t sum = 0;
  baseline before = begin(heap, run);
  tn_value waiting = tn_array(heap);
  for (int64_t i = 0; i < QUEUE_LENGTH + run->count; i++) {
    tn_value item = tn_int(heap, i);
    REQUIRE(tn_ok(heap, tn_array_push(heap, waiting, item)));
    tn_value_free(heap, item);
    if (i < QUEUE_LENGTH)
      continue;
    sum += take_integer(heap, tn_array_get(heap, waiting, 0));
    REQUIRE(tn_ok(heap, tn_array_replace(heap, waiting, 0, 1, NULL, 0)));
  }
  tn_value_free(heap, waiting);
  end(heap, run, before);
  return sum;
}
PROVIDE(QUEUE, queue)
