/* Tenure: strings and byte arrays. */
#include "common.h"

static int64_t string(tn_heap *heap, const trial *run) {
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++)
    sum += take_string_digest(heap, tn_string(heap, string_start(i), string_length(i)));
  end(heap, run, before);
  return sum;
}
PROVIDE(STRING, string)

static int64_t slice(tn_heap *heap, const trial *run) {
  tn_value whole = tn_temp(heap, tn_string(heap, prose, PROSE_BYTES));
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value first = tn_string_range(heap, whole, piece_start(2 * i), piece_length(2 * i));
    tn_value second = tn_string_range(heap, whole, piece_start(2 * i + 1), piece_length(2 * i + 1));
    tn_value joined = tn_string_concat(heap, first, second);
    size_t length;
    const char *bytes = tn_string_bytes(heap, joined, &length);
    REQUIRE(bytes != NULL);
    sum += joined_digest(bytes, length);
    tn_value_free(heap, joined);
    tn_value_free(heap, second);
    tn_value_free(heap, first);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(SLICE, slice)

static int64_t format(tn_heap *heap, const trial *run) {
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value integer = tn_int(heap, formatted_integer(i));
    sum += take_string_digest(heap, tn_value_to_string(heap, integer));
    tn_value_free(heap, integer);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(FORMAT, format)

static int64_t clip(tn_heap *heap, const trial *run) {
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    label text = labels[i % LABEL_COUNT];
    tn_value whole = tn_string(heap, text.bytes, text.length);
    size_t characters;
    REQUIRE(tn_ok(heap, tn_string_length(heap, whole, &characters)));
    sum += (int64_t)characters +
           take_string_digest(heap, tn_string_range(heap, whole, 0, CLIP_LENGTH));
    tn_value_free(heap, whole);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(CLIP, clip)

static int64_t packet(tn_heap *heap, const trial *run) {
  int64_t sum = 0;
  baseline before = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value bytes = tn_bytes(heap, prose + piece_start(i), PACKET_BYTES);
    uint32_t stamp = (uint32_t)i, read;
    REQUIRE(tn_ok(heap, tn_bytes_write(heap, &bytes, STAMP_OFFSET, &stamp, sizeof stamp)));
    REQUIRE(tn_ok(heap, tn_bytes_read(heap, bytes, READ_OFFSET, &read, sizeof read)));
    sum += read;
    tn_value_free(heap, bytes);
  }
  end(heap, run, before);
  return sum;
}
PROVIDE(PACKET, packet)
