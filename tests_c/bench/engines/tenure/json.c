/* Tenure: JSON documents. */
#include <stdlib.h>
#include <string.h>

#include "common.h"

static int64_t json(tn_heap *heap, const trial *run) {
  size_t length, written_length;
  char *text = json_make(run->size, &length);
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value parsed = tn_json_parse(heap, text, length), written = tn_json_stringify(heap, parsed);
    const char *bytes = tn_string_bytes(heap, written, &written_length);
    REQUIRE(bytes != NULL);
    REQUIRE(!is_sampled(i) || strcmp(bytes, text) == 0);
    sum += (int64_t)written_length;
    tn_value_free(heap, written);
    tn_value_free(heap, parsed);
  }
  end_collected(heap, run, before);
  free(text);
  return sum;
}
PROVIDE(JSON, json)

static int64_t document(tn_heap *heap, const trial *run) {
  size_t length;
  char *text = json_make(run->size, &length);
  clock_start(run);
  tn_value parsed = tn_json_parse(heap, text, length);
  clock_stop(run);
  int64_t records = (int64_t)tn_array_length(heap, parsed);
  tn_value_free(heap, parsed);
  free(text);
  return records * RECORD_VALUES;
}
PROVIDE(DOCUMENT, document)
