/* Usage: streamed_snapshot VALUES [FILE]. A snapshot is streamed: it comes in small pieces, and
 * takes little memory beside the heap. Prints what it measured. */
#include "inspected.h"
#include <sys/resource.h>
#include <time.h>

typedef struct {
  FILE *file;
  size_t bytes, largest_piece;
} tally;

static bool count_bytes(const char *bytes, size_t length, void *data) {
  tally *t = data;
  t->bytes += length;
  t->largest_piece = length > t->largest_piece ? length : t->largest_piece;
  return !t->file || tn_file_writer(bytes, length, t->file);
}

static size_t peak_bytes(void) {
  struct rusage usage;
  CHECK_EQ(getrusage(RUSAGE_SELF, &usage), 0);
  return (size_t)usage.ru_maxrss * 1024;
}

/* A linked list, each of whose links has a string of its own. */
static TN_OWNED tn_value make_list(tn_heap *heap, size_t values) {
  tn_value list = tn_null(heap), next = tn_key(heap, "next"), name = tn_key(heap, "name");
  for (size_t i = 0; i < values / 2; i++) {
    char digits[24];
    tn_value link = tn_object(heap);
    tn_value text = tn_string(heap, digits, (size_t)snprintf(digits, sizeof digits, "%zu", i));
    CHECK_OK(tn_object_set(heap, link, next, list));
    CHECK_OK(tn_object_set(heap, link, name, text));
    tn_value_free(heap, text);
    tn_value_free(heap, list);
    list = link;
  }
  tn_value_free(heap, name);
  tn_value_free(heap, next);
  return list;
}

int main(int argc, char **argv) {
  CHECK(argc > 1);
  size_t values = strtoul(argv[1], NULL, 10);
  tally t = {.file = argc > 2 ? fopen(argv[2], "w") : NULL};
  tn_heap *heap = recorded_heap(0);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0); /* a collection would raise the peak, and hide the rise */
  tn_value list = make_list(heap, values);

  size_t before = peak_bytes();
  clock_t start = clock();
  CHECK_OK(tn_heap_write_snapshot(heap, count_bytes, &t));
  size_t extra = peak_bytes() - before;
  printf("%zu values in %zu MiB: a file of %zu MiB, in %.1f s of CPU and %.1f MiB more memory\n",
         values, (size_t)tn_heap_stat(heap, TN_STAT_BYTES) >> 20, t.bytes >> 20,
         (double)(clock() - start) / CLOCKS_PER_SEC, (double)extra / (1 << 20));
  CHECK(t.bytes > 40 * values);
  CHECK(t.largest_piece < 128 << 10);
  CHECK(extra < values + (8 << 20));
  CHECK(!t.file || fclose(t.file) == 0);
  tn_value_free(heap, list);
  CHECK_DESTROY(heap);
}
