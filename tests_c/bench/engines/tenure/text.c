/* Tenure: strings and byte arrays. */
#include "common.h"

static int64_t string(tn_heap *heap, const trial *run) {
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value text = tn_string(heap, string_start(i), string_length(i));
    size_t length;
    const char *bytes = tn_string_bytes(heap, text, &length);
    REQUIRE(bytes != NULL);
    sum += string_digest(bytes, length);
    tn_value_free(heap, text);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(STRING, string)
